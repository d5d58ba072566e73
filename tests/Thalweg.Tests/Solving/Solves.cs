namespace Thalweg.Tests.Solving;

/// <summary>Options and assertions that the tests of whole solves share.</summary>
internal static class Solves
{
    /// <summary>One thread, a limit that only a hang reaches, and these methods off.</summary>
    public static SolveOptions Without(params string[] methods) => new()
    {
        Threads = 1,
        TimeLimit = TimeSpan.FromSeconds(20),
        Settings = methods.ToDictionary(method => method, _ => "off"),
    };

    public static SolveResult AssertOptimum(double expected, Model model, SolveOptions? options = null)
    {
        SolveResult result = model.Solve(options ?? Without());
        double sign = model.Sense == ObjectiveSense.Minimize ? 1 : -1, size = Math.Abs(expected);
        Assert.True(result.Status == SolveStatus.Optimal, $"{result}; expected {expected}");
        Assert.Equal(expected, result.Objective!.Value, (1e-4 * size) + 1e-5);
        Assert.True(sign * (result.Bound - expected) <= 1e-6 * Math.Max(1, size), $"{result} cuts off {expected}");
        return result;
    }
}
