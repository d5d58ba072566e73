using Thalweg.Engines.Highs;
using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Tests.Engines.Highs;

public class HighsSolverTests
{
    private const double Infinity = double.PositiveInfinity;

    [Fact]
    public void An_lp_gives_its_point_constant_and_duals()
    {
        HighsResult result = Solve(Triangle(isInteger: false), new() { SimplexOnly = true });

        Assert.Equal((HighsStatus.Optimal, 94.0, 94.0), (result.Status, result.Objective, result.Bound));
        Assert.Equal([0, 2], result.Point!);
        Assert.Equal([-1.5], result.RowDuals!);
    }

    [Theory]
    [InlineData(3.0, 97)]
    [InlineData(4.0, 94)]
    public void A_milp_keeps_its_variables_whole(double side, double optimum)
    {
        Problem problem = Triangle(isInteger: true) with { Rows = [new(new([0, 1], [2, 2], 0), -Infinity, side)] };

        HighsResult result = Solve(problem, new());

        Assert.Equal((HighsStatus.Optimal, optimum, optimum), (result.Status, result.Objective, result.Bound));
        Assert.Null(result.RowDuals);
    }

    [Fact]
    public void Infeasible_and_unbounded_problems_are_told_apart()
    {
        Problem problem = Triangle(isInteger: false);

        Assert.Equal(HighsStatus.Infeasible, Solve(problem with { Lower = [3, 0] }, new()).Status);
        Assert.Equal(HighsStatus.Unbounded, Solve(problem with { Upper = [Infinity, Infinity], Rows = [] }, new()).Status);
    }

    [Fact]
    public void A_problem_without_variables_is_judged_by_its_rows()
    {
        var problem = new Problem(new(0, []), [], [], [], LinearForm.Of(7), [new(LinearForm.Zero, -1, 1)], []);

        Assert.Equal(7, Solve(problem, new()).Objective);
        Assert.Equal(HighsStatus.Infeasible, Solve(problem with { Rows = [new(LinearForm.Zero, 1, 2)] }, new()).Status);
    }

    [Theory]
    [InlineData(1e-10, 4, 1)]
    [InlineData(1e16, 4, 1)]
    [InlineData(1, 1e21, 1)]
    [InlineData(1, 4, 1e21)]
    public void Numbers_that_HiGHS_would_change_fail_the_solve(double entry, double side, double cost)
    {
        Problem problem = Triangle(isInteger: false) with
        {
            Objective = new([0], [cost], 0),
            Rows = [new(new([0, 1], [entry, 2], 0), -Infinity, side)],
        };

        Assert.Equal(HighsResult.Empty(HighsStatus.Failed), Solve(problem, new()));
    }

    [Fact]
    public void Cutoffs_starts_and_reported_bounds_agree_with_enumeration()
    {
        for (int seed = 0; seed < 12; seed++)
        {
            Problem problem = Knapsacks(variables: 12, rows: 3, seed);
            double optimum = Enumerable.Range(0, 1 << 12)
                .Select(bits => Enumerable.Range(0, 12).Select(j => (double)((bits >> j) & 1)).ToArray())
                .Where(point => problem.Rows.All(row => row.Body.At(point) <= row.Upper))
                .Min(point => problem.Objective.At(point));
            var options = new HighsOptions
            {
                RelativeGap = 0,
                Start = [.. Enumerable.Range(0, 12).Select(j => j < 6 ? 0 : double.NaN)],
                OnProgress = (_, bound) => Assert.True(bound <= optimum + 1e-6),
            };

            HighsResult above = Solve(problem, options with { Cutoff = optimum + 0.5 });
            HighsResult below = Solve(problem, options with { Cutoff = optimum - 0.5 });

            Assert.Equal(HighsStatus.Optimal, above.Status);
            Assert.Equal(optimum, above.Objective, 1e-6);
            Assert.Equal((HighsStatus.Infeasible, optimum - 0.5), (below.Status, below.Bound));
        }
    }

    [Fact]
    public void A_node_limit_leaves_a_point_and_a_bound()
    {
        var objectives = new List<double>();
        Problem problem = Knapsacks(variables: 40, rows: 10, seed: 1);

        HighsResult result = Solve(
            problem, new() { NodeLimit = 1, OnImprovedPoint = point => objectives.Add(problem.Objective.At(point)) });

        Assert.Equal(HighsStatus.NodeLimit, result.Status);
        Assert.Equal(objectives.Min(), result.Objective, 1e-6);
        Assert.InRange(result.Bound, double.MinValue, result.Objective - 1);
    }

    [Fact]
    public void Cancelling_ends_the_solve_and_its_callbacks()
    {
        using var cancellation = new CancellationTokenSource();
        int calls = 0;
        var options = new HighsOptions { OnImprovedPoint = _ => cancellation.Cancel(), OnProgress = (_, _) => calls++ };

        HighsResult result = HighsSolver.Solve(Knapsacks(250, 30, seed: 2), options, new(null, cancellation.Token));
        int callsAtReturn = calls;
        Thread.Sleep(50);

        Assert.Equal(HighsStatus.Interrupted, result.Status);
        Assert.NotNull(result.Point);
        Assert.Equal(callsAtReturn, calls);
    }

    [Fact]
    public void A_callback_can_stop_the_solve_or_throw_to_the_caller()
    {
        Problem problem = Knapsacks(variables: 60, rows: 10, seed: 3);

        Assert.Equal(HighsStatus.Interrupted, Solve(problem, new() { ShouldStop = () => true }).Status);
        Assert.Throws<FormatException>(() => Solve(problem, new() { OnImprovedPoint = _ => throw new FormatException() }));
    }

    [Fact]
    public void Solves_run_side_by_side_and_inside_each_other()
    {
        Problem problem = Knapsacks(variables: 15, rows: 3, seed: 4);
        var nested = new HighsOptions { OnImprovedPoint = _ => Assert.Equal(94, Solve(Triangle(false), new()).Objective) };

        double[] objectives = [.. Enumerable.Range(0, 4).AsParallel().Select(_ => Solve(problem, nested).Objective)];

        Assert.All(objectives, objective => Assert.Equal(objectives[0], objective));
    }

    private static HighsResult Solve(Problem problem, HighsOptions options) => HighsSolver.Solve(problem, options, Deadline.None);

    /// <summary>Minimise 100 - x - 3y with 2x + 2y &lt;= 4.</summary>
    private static Problem Triangle(bool isInteger) => new(
        new(2, []), [0, 0], [9, 9], [isInteger, isInteger], new([0, 1], [-1, -3], 100),
        [new(new([0, 1], [2, 2], 0), -Infinity, 4)], []);

    private static Problem Knapsacks(int variables, int rows, int seed)
    {
        var random = new Random(seed);
        int[] all = [.. Enumerable.Range(0, variables)];
        LinearForm Draw() => new(all, Array.ConvertAll(all, _ => (double)random.Next(50, 100)), 0);
        return new(
            new(variables, []), new double[variables], [.. all.Select(_ => 1.0)], [.. all.Select(_ => true)],
            Draw().Times(-1).WithConstant(1000),
            [.. Enumerable.Range(0, rows).Select(_ => new Row(Draw(), -Infinity, 37 * variables))], []);
    }
}
