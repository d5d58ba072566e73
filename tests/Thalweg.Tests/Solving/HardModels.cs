namespace Thalweg.Tests.Solving;

/// <summary>Models that no presolve or cut settles, so that their trees have a size.</summary>
internal static class HardModels
{
    /// <summary>Switches that leave the tree to itself, so that what a test adds is all that helps it.</summary>
    public static SolveOptions Bare { get; } = new()
    {
        Algorithm = Algorithm.Spatial,
        Threads = 1,
        Settings = new Dictionary<string, string> { ["cuts"] = "off", ["heuristics"] = "off", ["restarts"] = "off" },
    };

    /// <summary>
    /// Splits random weights into halves in several ways at once, as nearly as possible (Cornuéjols and Dawande 1999).
    /// </summary>
    public static (Model Model, Variable[] Chosen) MarketSplit(int rows, int columns, int seed = 1)
    {
        var random = new Random(seed);
        var model = new Model();
        Variable[] chosen = [.. Enumerable.Range(0, columns).Select(j => model.Binary($"x{j}"))];
        List<Expr> misses = [];
        for (int i = 0; i < rows; i++)
        {
            int[] weights = [.. chosen.Select(_ => random.Next(100))];
            int half = weights.Sum() / 2;
            misses.Add(Expr.Abs(Expr.Sum(weights.Zip(chosen, (weight, x) => weight * x)) - half));
        }

        model.Minimize(Expr.Sum(misses));
        return (model, chosen);
    }

    public static long CallsOf(this SolveResult result, string method) =>
        result.Statistics.FirstOrDefault(m => m.Name == method)?.Calls ?? 0;
}
