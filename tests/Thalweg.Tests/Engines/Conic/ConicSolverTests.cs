using Thalweg.Engines.Conic;
using Thalweg.Engines.Conic.Certificates;
using Thalweg.Numerics;

namespace Thalweg.Tests.Engines.Conic;

public sealed class ConicSolverTests
{
    private static readonly ConicKind[] Kinds = Enum.GetValues<ConicKind>();

    [Theory]
    [InlineData("SecondOrder", 3)]
    [InlineData("SecondOrder", 30)]
    [InlineData("Rotated", 5)]
    [InlineData("Exponential", 3)]
    [InlineData("Power", 3)]
    [InlineData("Semidefinite", 1)]
    [InlineData("Semidefinite", 2)]
    [InlineData("Semidefinite", 5)]
    [InlineData("Hermitian", 2)]
    [InlineData("Hermitian", 4)]
    public void Each_cone_reaches_a_planted_optimum_by_either_factorisation(string kind, int size)
    {
        for (int seed = 0; seed < 10; seed++)
        {
            PlantedProblem planted = new PlantedProblem(seed, 20, boxed: seed % 2 == 0).WithRows(12, 3 + (2 * seed));
            for (int c = 0; c < 8; c++)
            {
                planted.WithCone(Enum.Parse<ConicKind>(kind), size);
            }

            AssertSolves(planted, new() { DenseSystem = ConicChoice.Always });
            AssertSolves(planted, new() { DenseSystem = ConicChoice.Never });
        }
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(9)]
    public void A_Hermitian_matrix_of_variables_reaches_a_planted_optimum_in_complex_arithmetic(int order)
    {
        for (int seed = 0; seed < 8; seed++)
        {
            PlantedProblem planted = new PlantedProblem(seed, 4, boxed: true)
                .WithCone(ConicKind.Hermitian, order, ofVariables: true).WithCone(ConicKind.Hermitian, 3, ofVariables: true)
                .WithRows(4 * order, 5);

            Assert.Equal(order, ConeRange.Of(planted.Problem.Cones[0], 0).ComplexOrder);
            AssertSolves(
                planted, new() { Dualization = ConicChoice.Never, DenseSystem = seed % 2 == 0 ? ConicChoice.Never : default });
        }
    }

    [Fact]
    public void Mixed_cones_with_a_quadratic_objective_reach_a_planted_optimum()
    {
        for (int seed = 0; seed < 40; seed++)
        {
            AssertSolves(Mixed(seed, boxed: seed % 2 == 0), new() { DenseSystem = seed % 3 == 0 ? ConicChoice.Never : default });
        }
    }

    [Theory]
    [InlineData("Semidefinite", 45)]
    [InlineData("Hermitian", 24)]
    public void A_large_matrix_reaches_a_planted_optimum(string kind, int order) =>
        AssertSolves(new PlantedProblem(1, 25, boxed: false).WithRows(5, 4).WithCone(Enum.Parse<ConicKind>(kind), order), new());

    [Fact]
    public void The_dual_gives_the_same_optimum_point_and_duals()
    {
        ConicKind[] kinds = [ConicKind.Semidefinite, ConicKind.Hermitian, ConicKind.SecondOrder, ConicKind.Rotated];
        for (int seed = 0; seed < 24; seed++)
        {
            PlantedProblem planted = new PlantedProblem(seed, 6, boxed: seed % 2 == 0)
                .WithCone(kinds[seed % 4], 5, ofVariables: true).WithCone(kinds[seed / 4 % 4], 3).WithRows(14, 5);
            Assert.True(AssertSolves(planted, new() { Dualization = ConicChoice.Always }).IsDualized);
            Assert.False(AssertSolves(planted, new() { Dualization = ConicChoice.Never }).IsDualized);
        }
    }

    [Fact]
    public void A_matrix_of_variables_with_few_rows_is_solved_through_its_dual()
    {
        const int Order = 60;
        ConicProblem sparse = PlantedProblem.MaximumCut(3, Order), problem = new();
        double[] weights = sparse.Cones[0].At(new double[Order], isRay: false);
        List<ConicEntry> entries = [];
        for (int i = 0; i < Order; i++)
        {
            entries.AddRange(Enumerable.Range(0, i + 1).Select(j =>
                new ConicEntry(i, j, problem.AddVariable(-1, 1, 2 * weights[(i * Order) + j], implied: true), 1)));
            problem.AddRow(1, 1, ConicForm.Of(entries[^1].Variable));
        }

        problem.AddSemidefiniteCone(Order, [.. entries]);
        ConicSolution solution = new ConicSolver().Solve(problem, new());

        Assert.True(solution.IsDualized);
        AssertOptimal(problem, -new ConicSolver().Solve(sparse, new()).Objective, solution);
    }

    [Theory]
    [InlineData(12)]
    [InlineData(100)]
    public void Cliques_give_the_same_optimum_and_a_completed_dual(int order)
    {
        ConicProblem problem = PlantedProblem.MaximumCut(order, order);
        ConicSolution whole = new ConicSolver().Solve(problem, new() { Decomposition = ConicChoice.Never });
        ConicSolution split = new ConicSolver().Solve(problem, new() { Decomposition = ConicChoice.Always });

        Assert.Equal((false, true), (whole.IsDecomposed, split.IsDecomposed));
        AssertOptimal(problem, whole.Objective, whole);
        AssertOptimal(problem, whole.Objective, split);
    }

    [Fact]
    public void A_long_sparse_matrix_is_split_unasked()
    {
        ConicSolution solution = new ConicSolver().Solve(PlantedProblem.MaximumCut(1, 300), new());

        Assert.Equal((ConicStatus.Optimal, true), (solution.Status, solution.IsDecomposed));
    }

    [Fact]
    public void The_bound_is_valid_at_every_iterate()
    {
        for (int seed = 0; seed < 6; seed++)
        {
            PlantedProblem planted = Mixed(seed, boxed: seed < 4);
            for (int iterations = 0; iterations < 14; iterations++)
            {
                double bound = new ConicSolver().Solve(planted.Problem, new() { IterationLimit = iterations }).Bound;
                Assert.True(bound <= planted.Optimum + 1e-12, $"seed {seed}, iterate {iterations}: {bound} > {planted.Optimum}");
                Assert.True(seed >= 4 || double.IsFinite(bound));
            }
        }
    }

    [Fact]
    public void Arbitrary_duals_give_a_valid_bound()
    {
        var random = new Random(1);
        for (int seed = 0; seed < 100; seed++)
        {
            PlantedProblem planted = new PlantedProblem(seed, 2, boxed: true).WithCone(Kinds[seed % Kinds.Length], 3);
            ConicSolution solution = new ConicSolver().Solve(planted.Problem, new());
            double noise = Math.Pow(10, -random.Next(5));
            double[] dual = [.. solution.ConeDuals[0].Select(z => z + (noise * (random.NextDouble() - 0.5)))];

            double bound =
                new DualCertificate(planted.Problem, new(new(1, Deadline.None))).Bound(new(solution.Point, [], [dual]));

            Assert.InRange(bound, planted.Optimum - (300 * noise), planted.Optimum + 1e-12);
        }
    }

    [Fact]
    public void A_cutoff_stops_the_solve_early()
    {
        PlantedProblem planted = Mixed(2, boxed: true);
        ConicSolution full = new ConicSolver().Solve(planted.Problem, new() { Cutoff = planted.Optimum + 0.1 });
        ConicSolution cut = new ConicSolver().Solve(planted.Problem, new() { Cutoff = planted.Optimum - 0.1 });

        Assert.Equal((ConicStatus.Optimal, ConicStatus.Cutoff), (full.Status, cut.Status));
        Assert.InRange(cut.Bound, planted.Optimum - 0.1, planted.Optimum);
        Assert.True(cut.Iterations < full.Iterations);
    }

    [Fact]
    public void A_pattern_is_analysed_once_and_the_answer_does_not_depend_on_that()
    {
        ConicProblem problem = Mixed(4, boxed: true).Problem;
        (var solver, var options) = (new ConicSolver(), new ConicOptions { DenseSystem = ConicChoice.Never });
        solver.Solve(problem, options);
        problem.Cost[0] += 1;

        Assert.Equal(new ConicSolver().Solve(problem, options).Point, solver.Solve(problem, options).Point);
        Assert.Equal(1, solver.Analyses);
    }

    [Fact]
    public void A_matrix_too_large_is_refused_with_its_size_before_allocating()
    {
        ConicProblem problem = PlantedProblem.MaximumCut(1, 20_000);
        long before = GC.GetAllocatedBytesForCurrentThread();
        ConicSolution solution = new ConicSolver().Solve(problem, new() { MemoryLimit = 100 << 20 });

        Assert.Equal(ConicStatus.TooLarge, solution.Status);
        Assert.True(solution.Bytes > 8L * 20_000 * 20_000);
        Assert.True(GC.GetAllocatedBytesForCurrentThread() - before < 1 << 20);
    }

    [Fact]
    public void Limits_stop_the_solve()
    {
        ConicProblem problem = Mixed(1, boxed: true).Problem;

        Assert.Equal(ConicStatus.WorkLimit, new ConicSolver().Solve(problem, new() { WorkLimit = 1 }).Status);
        Assert.Equal(
            ConicStatus.Interrupted, new ConicSolver().Solve(problem, new() { Deadline = new(TimeSpan.Zero, default) }).Status);
    }

    [Fact]
    public void A_problem_with_every_variable_fixed_is_solved()
    {
        var problem = new ConicProblem();
        problem.AddSecondOrderCone(ConicForm.Of(problem.AddVariable(2, 2, 3)), ConicForm.Fixed(1));

        AssertOptimal(problem, 6, new ConicSolver().Solve(problem, new()));
        AssertOptimal(new(), 0, new ConicSolver().Solve(new(), new()));
    }

    private static PlantedProblem Mixed(int seed, bool boxed)
    {
        PlantedProblem planted = new PlantedProblem(seed, 15, boxed).WithRows(8, 4).WithSquares(seed % 5);
        Array.ForEach(Kinds, kind => planted.WithCone(kind, 3 + (seed % 2)));
        return planted;
    }

    private static ConicSolution AssertSolves(PlantedProblem planted, ConicOptions options)
    {
        ConicSolution solution = new ConicSolver().Solve(planted.Problem, options);
        AssertOptimal(planted.Problem, planted.Optimum, solution);
        return solution;
    }

    private static void AssertOptimal(ConicProblem problem, double optimum, ConicSolution solution)
    {
        const double Slack = 1e-6;
        double scale = Math.Max(1, Math.Abs(optimum));
        Assert.True(solution.Status == ConicStatus.Optimal, $"{solution.Status} with error {solution.Error}");
        Assert.Equal(optimum, solution.Objective, Slack * scale);
        Assert.InRange(solution.Bound, optimum - (2 * Slack * scale), optimum + (1e-8 * scale));
        foreach ((int i, ConicForm row) in problem.Rows.Index())
        {
            double value = row.Constant + row.Variables.Select((j, k) => row.Coefficients[k] * solution.Point[j]).Sum();
            Assert.InRange(value, problem.RowLower[i] - Slack, problem.RowUpper[i] + Slack);
        }

        foreach (ConicBlock block in problem.Cones)
        {
            double[] value = block.At(solution.Point, isRay: false);
            foreach (int place in ConeMembership.Heads(block))
            {
                value[place] += Slack;
            }

            Assert.True(new ConeMembership(new(1, Deadline.None)).Contains(block, value));
        }
    }
}
