using Thalweg.Modeling;
using Thalweg.Verification;
using static Thalweg.Tests.Solving.Solves;

namespace Thalweg.Tests.Solving;

public class RandomModelTests
{
    /// <summary>The number of seeds. THALWEG_SEEDS raises it for a longer hunt.</summary>
    private static readonly int Seeds =
        int.TryParse(Environment.GetEnvironmentVariable("THALWEG_SEEDS"), out int seeds) ? seeds : 400;

    [Fact]
    public void Integer_models_match_enumeration() => AssertEachSeed(seed =>
    {
        var random = new RandomModel(seed, integerShare: 1);
        (double optimum, double[] point) = BestOnGrid(random);
        SolveResult result = random.Model.Solve(OptionsFor(seed) with { DebugSolution = point });
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.True(result.Bound <= optimum + 1e-9, $"{result} passes {optimum}");

        // A point that is feasible only within the tolerance may be better.
        Assert.InRange(
            result.Objective!.Value, BestOnGrid(random, violation: 1).Objective, optimum + (1e-4 * Math.Abs(optimum)) + 1e-6);
    });

    [Fact]
    public void No_bound_passes_the_best_point_of_a_grid() => AssertEachSeed(seed =>
    {
        var random = new RandomModel(seed, integerShare: 0.3);
        (double best, double[] point) = BestOnGrid(random);
        SolveResult result = random.Model.Solve(OptionsFor(seed) with { DebugSolution = point, NodeLimit = 300 });
        Assert.True(result.Bound <= best + (1e-5 * Math.Max(1, Math.Abs(best))), $"{result} passes {best}");
    });

    /// <summary>Without heuristics the incumbent comes late, so that a wrong cut or prune has time to show.</summary>
    private static SolveOptions OptionsFor(int seed) =>
        (seed % 3) switch
        {
            0 => Without(),
            1 => Without("heuristics", "highs"),
            _ => Without("heuristics", "highs", "presolve"),
        };

    private static void AssertEachSeed(Action<int> check)
    {
        string[] failures = [.. Enumerable.Range(0, Seeds)
            .Select(seed => Record.Exception(() => check(seed)) is { } failure ? $"seed {seed}: {failure.Message}" : null)
            .OfType<string>()];
        Assert.True(failures.Length == 0, string.Join('\n', failures));
    }

    private static (double Objective, double[] Point) BestOnGrid(RandomModel random, double violation = 1e-10)
    {
        var checker = new PointChecker(new ModelSnapshot(random.Model));
        return random.Grid(steps: 5).Append(random.Planted).Select(point => (Check: checker.Check(point, 1), Point: point))
            .Where(entry => entry.Check.IsFeasible && entry.Check.MaxViolation <= violation)
            .Select(entry => (entry.Check.Objective, entry.Point)).MinBy(entry => entry.Objective);
    }
}
