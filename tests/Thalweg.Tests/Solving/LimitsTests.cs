using Thalweg.Modeling;
using Thalweg.Numerics;
using Thalweg.Solving;

namespace Thalweg.Tests.Solving;

public class LimitsTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    private static Model Endless => HardModels.MarketSplit(6, 50).Model;

    [Fact]
    public void Two_threads_repeat_their_search_and_agree_with_one()
    {
        Model model = HardModels.MarketSplit(3, 16).Model;
        SolveResult one = model.Solve(new() { Threads = 1, Algorithm = Algorithm.Spatial }, Token);
        SolveResult[] two =
            [.. Enumerable.Range(0, 3).Select(_ => model.Solve(new() { Threads = 2, Algorithm = Algorithm.Spatial }, Token))];

        Assert.True(two[0].CallsOf("workers") > 0, "The second worker never started.");
        Assert.All(two, result =>
        {
            Assert.Equal((SolveStatus.Optimal, one.Objective), (result.Status, result.Objective));
            Assert.Equal((two[0].Nodes, two[0].Bound), (result.Nodes, result.Bound));
            Assert.Equal(two[0].Values, result.Values);
        });
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 1)]
    [InlineData(37, 1)]
    [InlineData(3001, 2)]
    public void The_node_limit_is_met_exactly(long limit, int threads)
    {
        SolveResult result = Endless.Solve(HardModels.Bare with { NodeLimit = limit, Threads = threads }, Token);

        Assert.Equal((SolveStatus.NodeLimit, limit), (result.Status, result.Nodes));
        Assert.True(result.Bound <= 0);
    }

    [Fact]
    public void A_memory_limit_below_what_the_process_holds_stops_the_search() =>
        Assert.Equal(SolveStatus.MemoryLimit, Endless.Solve(HardModels.Bare with { MemoryLimitMegabytes = 1 }, Token).Status);

    [Theory]
    [InlineData(0)]
    [InlineData(200)]
    public void The_time_limit_stops_the_search_and_keeps_the_start(int milliseconds)
    {
        (Model model, Variable[] x) = HardModels.MarketSplit(6, 50);
        Array.ForEach(x, variable => variable.Start = 0);
        SolveResult result = model.Solve(new() { TimeLimit = TimeSpan.FromMilliseconds(milliseconds), Threads = 2 }, Token);

        Assert.Equal((SolveStatus.TimeLimit, true), (result.Status, result.HasSolution));
    }

    [Fact]
    public void A_deadline_that_has_passed_stops_the_copying_and_the_translation_of_a_large_model()
    {
        var model = new Model();
        Variable x = model.Continuous("x", 0, 1);
        model.Maximize(Expr.Sum(Enumerable.Range(0, 100_000), k => k * x));
        SolveResult result = model.Solve(new() { TimeLimit = TimeSpan.Zero }, Token);

        Assert.Equal((SolveStatus.TimeLimit, double.PositiveInfinity, false), (result.Status, result.Bound, result.HasSolution));
        Assert.Throws<DeadlineException>(() => new ModelSnapshot(model, new(TimeSpan.Zero, Token)));
        Assert.Throws<DeadlineException>(() => new Translator(new(model), deadline: new(TimeSpan.Zero, Token)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Progress_moves_one_way_and_cancelling_returns_the_best_so_far(int threads)
    {
        using var cancellation = new CancellationTokenSource();
        List<SolveProgress> reports = [];
        var progress = new Listener(report =>
        {
            reports.Add(report);
            if (report is { Nodes: > 2000, Objective: not null })
            {
                cancellation.Cancel();
            }
        });
        SolveResult result = Endless.Solve(HardModels.Bare with { Threads = threads, Progress = progress }, cancellation.Token);

        Assert.Equal((SolveStatus.Interrupted, reports[^1].Objective), (result.Status, result.Objective));
        Assert.Contains(reports, report => report.FoundBy is not null);
        Assert.All(reports.Zip(reports.Skip(1)), pair =>
            Assert.False(pair.Second.Nodes < pair.First.Nodes || pair.Second.Bound < pair.First.Bound
                || pair.Second.Objective > pair.First.Objective));
    }

    private sealed class Listener(Action<SolveProgress> listen) : IProgress<SolveProgress>
    {
        public void Report(SolveProgress value) => listen(value);
    }
}
