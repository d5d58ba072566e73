namespace Thalweg.Tests.Solving;

public sealed class SequentialConvexTests
{
    [Fact]
    public void RefinesItsChordsUntilTheGapCloses()
    {
        // A knapsack with sigmoid profits: the best use of 9 fills two items equally and leaves the third empty.
        var model = new Model();
        Variable[] x = [.. Enumerable.Range(0, 3).Select(j => model.Continuous($"x{j}", 0, 8))];
        model.Add(Expr.Sum(x) <= 9);
        model.Maximize(Expr.Sum(x.Select(amount => 1 / (1 + Expr.Exp(6 - (2 * amount))))));
        SolveResult result = Solve(model);
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.Equal((2 / (1 + Math.Exp(-3))) + (1 / (1 + Math.Exp(6))), result.Objective!.Value, 2e-4);
    }

    [Fact]
    public void NeedsMoreThanOneRelaxationWhereTheOptimumIsOnAConcaveSegment()
    {
        var model = new Model();
        Variable x = model.Continuous("x", 0, 4), y = model.Continuous("y", 0, 4), n = model.Integer("n", 0, 2);
        model.Add(x + y + n == 6.5);
        model.Minimize(Expr.Sqrt(x) + (1.2 * Expr.Sqrt(y)) + (0.6 * n));
        SolveResult result = Solve(model, "presolve");
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.Equal(2 + (1.2 * Math.Sqrt(2.5)), result.Objective!.Value, 4e-4);
        Assert.InRange(result.Statistics.Single(method => method.Name == "algorithm.convex-relaxations").Calls, 2, 20);
    }

    [Fact]
    public void AgreesWithSpatialBranchingOnRandomModels()
    {
        for (int seed = 0; seed < 10; seed++)
        {
            var random = new Random(seed);
            double Draw() => (2 * random.NextDouble()) - 1;
            var model = new Model();
            Variable x = model.Continuous("x", -2, 3), y = model.Continuous("y", -2, 2), n = model.Integer("n", -2, 2);
            model.Add((x * Expr.Sin(2 * x)) + (Draw() * Expr.Pow(y, 3)) + (0.3 * n) == Draw());
            model.Add(Expr.Pow(x + y, 2) - Expr.Abs(n - y) <= 2);
            model.Minimize((Draw() * x) + Expr.Cos((2 * y) + Draw()) + (Draw() * n * n));
            SolveResult expected = model.Solve(new() { Threads = 1 }, TestContext.Current.CancellationToken);
            SolveResult result = Solve(model);
            Assert.Equal(SolveStatus.Optimal, result.Status);
            Assert.Equal(expected.Objective!.Value, result.Objective!.Value, 1e-3);
        }
    }

    [Fact]
    public void SaysWhyItCannotTakeAProduct()
    {
        var model = new Model();
        Variable x = model.Continuous("x", 0, 3), y = model.Integer("y", 0, 5);
        model.Add(x * y <= 4);
        model.Maximize(x + y);
        SolveResult result = Solve(model);
        Assert.Equal((SolveStatus.Unproven, double.PositiveInfinity), (result.Status, result.Bound));
        Assert.Contains("one argument", result.Message, StringComparison.Ordinal);
    }

    private static SolveResult Solve(Model model, params string[] off) => model.Solve(
        new() { Algorithm = Algorithm.ScMinlp, Threads = 1, Settings = off.ToDictionary(name => name, _ => "off") },
        TestContext.Current.CancellationToken);
}
