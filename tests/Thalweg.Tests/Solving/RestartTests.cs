using Thalweg.Search;

namespace Thalweg.Tests.Solving;

public class RestartTests
{
    private static readonly SolveOptions Restarting = HardModels.Bare with
    {
        Settings = new Dictionary<string, string> { ["cuts"] = "off", ["heuristics"] = "off" },
    };

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void A_restart_keeps_the_optimum_the_bound_and_the_debug_solution()
    {
        int restarted = 0;
        for (int seed = 0; seed < 10; seed++)
        {
            Model model = WithCostlyOptions(seed);
            SolveResult plain = model.Solve(HardModels.Bare, Token);
            SolveResult result = model.Solve(Restarting with { DebugSolution = [.. plain.Values] }, Token);

            Assert.Equal((SolveStatus.Optimal, 0), (result.Status, plain.CallsOf(Restart.Name)));
            Assert.Equal(plain.Objective!.Value, result.Objective!.Value, 1e-6);
            Assert.InRange(result.Bound, result.RootBound, plain.Objective.Value + 1e-6);
            restarted += result.CallsOf(Restart.Name) > 0 ? 1 : 0;
        }

        Assert.InRange(restarted, 5, 10);
    }

    [Fact]
    public void Nodes_before_a_restart_count_against_the_limit()
    {
        SolveResult result = WithCostlyOptions(1, columns: 30).Solve(Restarting with { NodeLimit = 1500 }, Token);

        Assert.True(result.CallsOf(Restart.Name) > 0);
        Assert.Equal((SolveStatus.NodeLimit, 1500, true), (result.Status, result.Nodes, result.HasSolution));
    }

    [Fact]
    public void A_ranking_and_a_lazy_constraint_outlast_a_restart()
    {
        int restarted = 0;
        for (int seed = 0; seed < 5; seed++)
        {
            Model model = WithCostlyOptions(seed);
            Variable[] x = [.. model.Variables.Take(3)];
            Extension[] lazy = [Extension.LazyConstraint("some", x, point => point.Add(Expr.Sum(x) >= 1))];
            SolveResult plain = model.Solve(HardModels.Bare with { SolutionCount = 3, Extensions = lazy }, Token);
            SolveResult result = model.Solve(Restarting with { SolutionCount = 3, Extensions = lazy }, Token);

            Assert.Equal(SolveStatus.Optimal, result.Status);
            Assert.Equal(plain.Solutions.Select(s => s.Objective), result.Solutions.Select(s => s.Objective));
            restarted += result.CallsOf(Restart.Name) > 0 ? 1 : 0;
        }

        Assert.InRange(restarted, 1, 5);
    }

    [Theory]
    [InlineData(11, 10)]
    [InlineData(10, 5)]
    public void The_cut_off_keeps_the_next_step_below_a_solution_from_before_a_reduction(double known, double next)
    {
        var incumbent = new Incumbent(new(1e-4, 1e-6), step: 5);
        incumbent.TryImprove(new(known, [], [], 0, "start"));

        Assert.InRange(incumbent.Cutoff, next + 1e-6, next + 0.1);
        Assert.Equal(known, incumbent.CutoffBound);
    }

    [Fact]
    public void A_start_gives_presolve_a_cut_off()
    {
        Model model = WithCostlyOptions(0);
        SolveResult cold = model.Solve(HardModels.Bare, Token);
        model.Variables.ToList().ForEach(variable => variable.Start = cold[variable]);
        SolveResult warm = model.Solve(Restarting, Token);
        long Reductions(SolveResult result) => result.Statistics.Where(m => m.Name.Contains("presolve")).Sum(m => m.Successes);

        Assert.Equal((SolveStatus.Optimal, cold.Objective), (warm.Status, warm.Objective));
        Assert.True(Reductions(warm) >= Reductions(cold) + 8);
    }

    /// <summary>A hard core, and options that help it but cost so much that any fair solution rules them out.</summary>
    private static Model WithCostlyOptions(int seed, int columns = 13)
    {
        var random = new Random(seed);
        var model = new Model();
        Variable[] x = [.. Enumerable.Range(0, columns + 8).Select(j => model.Binary($"x{j}"))];
        Expr Miss() => Expr.Abs(Expr.Sum(x, variable => random.Next(100) * variable) - (25 * columns));
        model.Minimize(Miss() + Miss() + Miss() + Expr.Sum(x[columns..], option => (300 + random.Next(9)) * option));
        return model;
    }
}
