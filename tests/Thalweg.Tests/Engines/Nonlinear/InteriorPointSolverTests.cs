using Thalweg.Engines.Nonlinear;
using Thalweg.Expressions;
using Thalweg.Modeling;
using Thalweg.Numerics;
using Thalweg.Solving;

namespace Thalweg.Tests.Engines.Nonlinear;

public sealed class InteriorPointSolverTests
{
    private readonly Model _model = new();

    private Problem Problem => new Translator(new ModelSnapshot(_model)).Problem;

    [Fact]
    public void Hock_Schittkowski_71_has_its_known_solution_and_duals()
    {
        AddHockSchittkowski71();
        LocalSolution solution = Converged(1, 5, 5, 1);
        Assert.Equal(17.0140173, solution.Objective, 1e-6);
        AssertNear([1, 4.7429996, 3.8211500, 1.3794083], solution.Point);
        AssertNear([0.5522937, -0.1614686], solution.RowDuals);
    }

    [Fact]
    public void A_warm_start_takes_fewer_iterations()
    {
        AddHockSchittkowski71();
        var solver = new InteriorPointSolver(Problem, Deadline.None);
        LocalSolution first = solver.Solve([1, 5, 5, 1], new()), cold = solver.Solve(first.Point, new());
        foreach (double[]? duals in new[] { null, first.RowDuals })
        {
            LocalSolution warm = solver.Solve(first.Point, new() { WarmStart = true, RowDuals = duals });
            Assert.Equal(LocalStatus.Converged, warm.Status);
            Assert.InRange(warm.Iterations, 0, cold.Iterations - 1);
        }
    }

    [Fact]
    public void Negative_curvature_leads_to_a_minimum_and_not_to_the_nearby_maximum()
    {
        (Variable x, Variable y) = (_model.Continuous("x"), _model.Continuous("y"));
        _model.Minimize(Expr.Pow((x * x) - 1, 2) + Expr.Pow((y * y) - 4, 2));
        AssertNear([1, -2], Converged(0.01, -0.01).Point);
    }

    [Fact]
    public void Restoration_solves_the_example_on_which_line_searches_jam()
    {
        // Wächter and Biegler (2000).
        (Variable x, Variable s, Variable t) = (_model.Continuous("x"), _model.Continuous("s", 0), _model.Continuous("t", 0));
        _model.Add((x * x) - s == 1);
        _model.Add(x - t == 0.5);
        _model.Minimize(x);
        AssertNear([1, 0, 0.5], Converged(-2, 3, 1).Point);
    }

    [Fact]
    public void Dependent_and_overdetermined_equalities_converge()
    {
        (Variable x, Variable y) = (_model.Continuous("x"), _model.Continuous("y"));
        _model.Add(x + y == 3);
        _model.Add((0.1 * x) + (0.1 * y) == 0.3);
        _model.Minimize((x * x) + (2 * y * y));
        AssertNear([2, 1], Converged().Point);
        _model.Add(x * y == 2);
        _model.Add((x * x) - y == 3);
        AssertNear([2, 1], Converged(3, 3).Point);
    }

    [Fact]
    public void A_start_outside_the_domains_is_moved_inside()
    {
        (Variable x, Variable y, Variable z) = (_model.Continuous("x"), _model.Continuous("y"), _model.Continuous("z"));
        _model.Minimize(x - Expr.Log(x - 50) + (y * y) + (1 / (y * y)) + (0.6 * z) - Expr.Pow(z, 0.6));
        AssertNear([51, 1, 1], Converged().Point);
    }

    [Fact]
    public void A_root_of_a_variable_fixed_at_zero_does_no_harm()
    {
        (Variable x, Variable y) = (_model.Continuous("x", 0, 9), _model.Continuous("y", 0, 0));
        _model.Minimize(Expr.Sqrt(x * y) + Expr.Pow(y, 0.6) + Expr.Pow(x - 2, 2));
        AssertNear([2, 0], Converged().Point);
    }

    [Fact]
    public void Rows_with_large_coefficients_hold_where_bounds_leave_no_interior()
    {
        (Variable x, Variable y, Variable z) =
            (_model.Continuous("x", 0), _model.Continuous("y", 0), _model.Continuous("z", 0, 5));
        _model.Add(x + y == 0);
        _model.Add(z + (1e6 * x) <= 1);
        _model.Minimize(Expr.Pow(z - 3, 2));
        AssertNear([0, 0, 1], Converged().Point);
    }

    [Fact]
    public void One_solver_serves_different_fixings()
    {
        (Variable x, Variable open) = (_model.Continuous("x", 0, 10), _model.Binary("open"));
        _model.Add(x <= 4 * open);
        _model.Add(open <= 0.5 + x);
        _model.Minimize(Expr.Pow(x - 5, 2) + open);
        var solver = new InteriorPointSolver(Problem, Deadline.None);
        foreach (double value in new[] { 0, 1, 0 })
        {
            LocalSolution solution = solver.Solve([double.NaN, 7], [0, value], [10, value], new());
            Assert.Equal(LocalStatus.Converged, solution.Status);
            AssertNear([4 * value, value], solution.Point);
        }

        Assert.Equal(LocalStatus.Converged, solver.Solve([0, 0], [3, 1], [3, 1], new()).Status);
        Assert.Equal(LocalStatus.LocallyInfeasible, solver.Solve([0, 0], [3, 0], [3, 0], new()).Status);
    }

    [Fact]
    public void A_problem_without_variables_converges()
    {
        _model.Minimize(7);
        Assert.Equal(7, Converged().Objective);
    }

    [Fact]
    public void Empty_and_free_rows_have_zero_duals()
    {
        var body = LinearForm.OfNode(0);
        Row[] rows = [new(LinearForm.Zero, -1, 0), new(body, double.NegativeInfinity, double.PositiveInfinity), new(body, 2, 3)];
        var problem = new Problem(new(1, []), [-9], [9], [false], body.Times(5), rows, []);
        AssertNear([0, 0, 5], new InteriorPointSolver(problem, Deadline.None).Solve([0], new()).RowDuals);
    }

    [Fact]
    public void Disjoint_discs_are_locally_infeasible_and_sooner_so_if_that_is_expected()
    {
        (Variable x, Variable y) = (_model.Continuous("x"), _model.Continuous("y"));
        _model.Add((x * x) + (y * y) <= 1);
        _model.Add(Expr.Pow(x - 3, 2) + (y * y) <= 1);
        _model.Minimize(y);
        LocalSolution patient = Solve(new(), 1, 1), hasty = Solve(new() { ExpectInfeasible = true }, 1, 1);
        Assert.Equal((LocalStatus.LocallyInfeasible, LocalStatus.LocallyInfeasible), (patient.Status, hasty.Status));
        Assert.InRange(hasty.Iterations, 1, patient.Iterations - 1);
    }

    [Fact]
    public void An_unbounded_problem_diverges()
    {
        Variable x = _model.Continuous("x", 1);
        _model.Minimize(-x * x);
        Assert.Equal(LocalStatus.Diverged, Solve(new()).Status);
    }

    [Fact]
    public void Limits_end_the_solve_at_a_point_within_the_bounds()
    {
        AddHockSchittkowski71();
        LocalSolution stopped = Solve(new() { IterationLimit = 2 }, 9, 9, -9, 9);
        Assert.Equal((LocalStatus.IterationLimit, 2), (stopped.Status, stopped.Iterations));
        Assert.All(stopped.Point, value => Assert.InRange(value, 1, 5));
        Assert.Equal(LocalStatus.IterationLimit, Solve(new() { WorkLimit = 1 }).Status);
        var late = new InteriorPointSolver(Problem, new(TimeSpan.Zero, default));
        Assert.Equal(LocalStatus.Interrupted, late.Solve([], new()).Status);
    }

    [Fact]
    public void Random_convex_problems_reach_their_planted_solution_and_duals()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 100; trial++)
        {
            // Rows a'(x - p) + |x - p|^2 <= 0 are active at p, and the objective's gradient there is the sum of dual x a.
            var model = new Model();
            double[] planted = [.. Enumerable.Range(0, random.Next(8, 20)).Select(_ => 10 * random.NextDouble())];
            Expr[] offsets = [.. planted.Select((p, j) => model.Continuous($"x{j}", -1, 50) - p)];
            double[] duals = [.. Enumerable.Range(0, random.Next(0, 4)).Select(_ => -0.5 - random.NextDouble())];
            Expr objective = Expr.Sum(offsets, d => Expr.Cosh(0.3 * d) + (d * d));
            foreach (double dual in duals)
            {
                Expr linear = Expr.Sum(offsets, d => (random.NextDouble() - 0.5) * d);
                model.Add(linear + Expr.Sum(offsets, d => d * d) <= 0);
                objective += dual * linear;
            }

            model.Minimize(objective);
            LocalSolution solution = new InteriorPointSolver(new Translator(new(model)).Problem, Deadline.None).Solve([], new());
            Assert.Equal(LocalStatus.Converged, solution.Status);
            AssertNear(planted, solution.Point);
            AssertNear(duals, solution.RowDuals, 1e-4);
        }
    }

    [Fact]
    public void Hostile_problems_end_within_the_bounds_and_claim_only_what_holds()
    {
        var random = new Random(2);
        Func<Expr, Expr>[] functions =
        [
            Expr.Log, Expr.Sqrt, Expr.Exp, Expr.Abs, Expr.Tan, Expr.Asin, Expr.XLogX, x => 1 / x, x => x * x, x => Expr.Max(x, 0),
        ];
        int converged = 0;
        for (int trial = 0; trial < 400; trial++)
        {
            var model = new Model();
            Variable[] x = [.. Enumerable.Range(0, random.Next(1, 6)).Select(j => model.Continuous($"x{j}", -Width(), Width()))];
            model.Minimize(Draw(2));
            for (int rows = random.Next(4); rows > 0; rows--)
            {
                model.Add(Draw(2).Between(-Width(), Width()));
            }

            Problem problem = new Translator(new(model)).Problem;
            var options = new LocalOptions
            {
                IterationLimit = 200,
                WarmStart = trial % 3 == 0,
                ExpectInfeasible =
                trial % 2 == 0
            };
            LocalSolution solution = new InteriorPointSolver(problem, Deadline.None).Solve([], options);
            Assert.All(x, v => Assert.InRange(solution.Point[v.Index], v.Lower, v.Upper));
            Assert.InRange(solution.Iterations, 0, 200);
            if (solution.Status == LocalStatus.Converged)
            {
                converged++;
                double[] values = [.. solution.Point, .. new double[problem.Graph.Count - problem.VariableCount]];
                problem.Graph.Evaluate(values);
                Assert.Equal(problem.Objective.At(values), solution.Objective);
                Assert.All(problem.Rows, row => Assert.InRange(row.Body.At(values), row.Lower - 1e-7, row.Upper + 1e-7));
            }

            Expr Draw(int depth) => random.Next(depth == 0 ? 1 : 4) switch
            {
                0 => (Math.Pow(10, random.Next(-3, 4)) * (random.NextDouble() - 0.5) * x[random.Next(x.Length)]) + random.Next(2),
                1 => Draw(depth - 1) + Draw(depth - 1),
                2 => Draw(depth - 1) * Draw(depth - 1),
                _ => functions[random.Next(functions.Length)](Draw(depth - 1)),
            };
        }

        Assert.InRange(converged, 100, 400);

        double Width() => random.Next(5) switch { 0 => 0, 1 => double.PositiveInfinity, _ => Math.Pow(10, random.Next(-12, 12)) };
    }

    private static void AssertNear(double[] expected, double[] actual, double tolerance = 1e-5) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance);

    private void AddHockSchittkowski71()
    {
        Variable[] x = [.. Enumerable.Range(0, 4).Select(j => _model.Continuous($"x{j}", 1, 5))];
        _model.Add(x[0] * x[1] * x[2] * x[3] >= 25);
        _model.Add(Expr.Sum(x, v => v * v) == 40);
        _model.Minimize((x[0] * x[3] * (x[0] + x[1] + x[2])) + x[2]);
    }

    private LocalSolution Solve(LocalOptions options, params double[] start) =>
        new InteriorPointSolver(Problem, Deadline.None).Solve(start, options);

    private LocalSolution Converged(params double[] start)
    {
        LocalSolution solution = Solve(new(), start);
        Assert.Equal(LocalStatus.Converged, solution.Status);
        Assert.InRange(solution.KktError, 0, 1e-8);
        Assert.InRange(solution.Violation, 0, 1e-7);
        Assert.All(_model.Variables, v => Assert.InRange(solution.Point[v.Index], v.Lower, v.Upper));
        return solution;
    }
}
