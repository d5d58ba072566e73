using Thalweg.Engines.Conic;

namespace Thalweg.Tests.Engines.Conic;

public sealed class ConicCertificateTests
{
    private const int One = ConicEntry.One;

    public static TheoryData<string, string> Cases => new(
        from kind in Enum.GetNames<ConicKind>()
        from path in new[] { "dense", "sparse", "dual" }
        select (kind, path));

    [Theory]
    [MemberData(nameof(Cases))]
    public void An_objective_held_below_its_optimum_is_infeasible(string kind, string path)
    {
        for (int seed = 0; seed < 6; seed++)
        {
            PlantedProblem planted = new PlantedProblem(seed, 8, boxed: seed % 2 == 0).WithRows(6, 4)
                .WithCone(Enum.Parse<ConicKind>(kind), 4).WithCone(Enum.Parse<ConicKind>(kind), 3, ofVariables: true);
            ConicProblem problem = planted.Problem;
            int[] all = [.. Enumerable.Range(0, problem.VariableCount)];
            problem.AddRow(double.NegativeInfinity, planted.Optimum - 0.01, all, [.. problem.Cost]);

            ConicSolution solution = new ConicSolver().Solve(problem, OptionsFor(path));

            Assert.Equal((seed, ConicStatus.Infeasible, double.PositiveInfinity), (seed, solution.Status, solution.Bound));
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_cone_that_lets_the_objective_fall_gives_a_ray(string kind, string path)
    {
        ConicProblem problem = new PlantedProblem(1, 8, boxed: true).WithRows(4, 3).WithCone(ConicKind.SecondOrder, 3).Problem;
        int t = problem.AddVariable(cost: -1);
        problem.Cones.Add(new(Enum.Parse<ConicKind>(kind), 3, [new(0, 0, t, 1), new(1, 0, One, 1), new(2, 0, 0, 1)], 0.5));
        if (problem.Cones[^1].IsMatrix)
        {
            problem.Cones[^1] =
                problem.Cones[^1] with { Entries = [.. problem.Cones[^1].Entries, new(1, 1, One, 1), new(2, 2, One, 1)] };
        }

        ConicSolution solution = new ConicSolver().Solve(problem, OptionsFor(path));

        Assert.Equal((ConicStatus.Unbounded, double.NegativeInfinity), (solution.Status, solution.Bound));
        Assert.True(solution.Ray[t] > 0);
        Assert.All(solution.Ray[..t], step => Assert.Equal(0, step));
    }

    [Theory]
    [InlineData("dense")]
    [InlineData("sparse")]
    public void Contradictory_equations_are_infeasible(string path)
    {
        var problem = new ConicProblem();
        (int x, int y) = (problem.AddVariable(cost: 1), problem.AddVariable());
        problem.AddRow(1, 1, [x, y], [1, 1]);
        problem.AddRow(3, 3, [x, y], [2, 2]);
        problem.AddSecondOrderCone(ConicForm.Of(x), ConicForm.Of(y));

        Assert.Equal(ConicStatus.Infeasible, new ConicSolver().Solve(problem, OptionsFor(path)).Status);
    }

    [Theory]
    [InlineData("dense")]
    [InlineData("sparse")]
    public void A_cost_on_a_variable_in_no_row_gives_a_ray(string path)
    {
        ConicProblem problem = new PlantedProblem(1, 4, boxed: true).WithCone(ConicKind.SecondOrder, 3).Problem;
        problem.AddVariable(cost: 1);

        Assert.Equal(ConicStatus.Unbounded, new ConicSolver().Solve(problem, OptionsFor(path)).Status);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(30)]
    [InlineData(45)]
    public void A_remote_feasible_set_is_not_called_empty(double exponent)
    {
        var problem = new ConicProblem();
        problem.AddExponentialCone(ConicForm.Of(problem.AddVariable(cost: 1)), ConicForm.Fixed(1), ConicForm.Fixed(exponent));

        Assert.True(new ConicSolver().Solve(problem, new()).Bound <= Math.Exp(exponent) * (1 + 1e-9));
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-6)]
    [InlineData(1e-9)]
    [InlineData(1e-12)]
    public void A_remote_optimum_is_neither_called_unbounded_nor_cut_off(double cost)
    {
        var problem = new ConicProblem();
        (int x, int y) = (problem.AddVariable(cost: cost), problem.AddVariable(cost: -1));
        problem.AddRotatedCone(ConicForm.Of(x), ConicForm.Fixed(0.5), ConicForm.Of(y));

        ConicSolution solution = new ConicSolver().Solve(problem, new());

        Assert.NotEqual(ConicStatus.Unbounded, solution.Status);
        Assert.True(solution.Bound <= -(1 - 1e-9) / (4 * cost));
    }

    /// <summary>The row is tangent to the cone, and leaves only the line on which the objective is 0.</summary>
    [Theory]
    [InlineData(1, 0)]
    [InlineData(0.6, 0.8)]
    public void A_direction_that_only_grazes_a_cone_is_no_ray(double cosine, double sine)
    {
        var problem = new ConicProblem();
        (int t, int x, int y) = (problem.AddVariable(), problem.AddVariable(cost: sine), problem.AddVariable(cost: -cosine));
        problem.AddSecondOrderCone(ConicForm.Of(t), ConicForm.Of(x), ConicForm.Of(y));
        problem.AddRow(double.NegativeInfinity, 0, [t, x, y], [1, -cosine, -sine]);

        ConicSolution solution = new ConicSolver().Solve(problem, new());

        Assert.NotEqual(ConicStatus.Unbounded, solution.Status);
        Assert.True(solution.Bound <= 1e-6);
    }

    [Fact]
    public void A_slope_is_not_negligible_just_because_the_objective_is_small()
    {
        var problem = new ConicProblem();
        (int t, int x) = (problem.AddVariable(cost: 1e-8), problem.AddVariable());
        problem.AddSecondOrderCone(new ConicForm([t, x], [1, -1]), ConicForm.Fixed(0));
        problem.AddRow(-1e6, double.PositiveInfinity, ConicForm.Of(x));
        for (int iterations = 0; iterations < 20; iterations++)
        {
            Assert.True(new ConicSolver().Solve(problem, new() { IterationLimit = iterations }).Bound <= -1e-2 + 1e-9);
        }
    }

    [Fact]
    public void Infeasibility_within_the_margin_is_not_declared()
    {
        var problem = new ConicProblem();
        problem.AddSecondOrderCone(ConicForm.Fixed(1), ConicForm.Of(problem.AddVariable(1.001, 2)));

        Assert.Equal(ConicStatus.Infeasible, new ConicSolver().Solve(problem, new() { InfeasibilityMargin = 1e-4 }).Status);
        Assert.NotEqual(ConicStatus.Infeasible, new ConicSolver().Solve(problem, new() { InfeasibilityMargin = 1e-2 }).Status);
    }

    private static ConicOptions OptionsFor(string path) => new()
    {
        DenseSystem = path == "sparse" ? ConicChoice.Never : ConicChoice.Always,
        Dualization = path == "dual" ? ConicChoice.Always : ConicChoice.Never,
    };
}
