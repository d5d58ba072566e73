namespace Thalweg.Tests.Solving;

public sealed class ConvexAlgorithmTests
{
    public static TheoryData<Algorithm> Algorithms =>
        [Algorithm.NlpBb, Algorithm.Oa, Algorithm.LpNlp, Algorithm.Ecp, Algorithm.Benders];

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void SolvesTheDiscWithAndWithoutPresolveAndHighs(Algorithm algorithm)
    {
        var model = new Model();
        Variable x = model.Continuous("x", 0, 3), y = model.Integer("y", 0, 3);
        model.Add((x * x) + (y * y) <= 6.25);
        model.Maximize(x + y);
        foreach (string[] off in
            (string[][])[[], ["presolve", "propagation", "heuristics"], ["presolve", "propagation", "highs"]])
        {
            SolveResult result = Solve(model, algorithm, off);
            AssertOptimal(3.5, result);
            Assert.Equal(2, result[y]);
        }
    }

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void AgreesWithEnumerationOnRandomModels(Algorithm algorithm)
    {
        int infeasible = 0;
        for (int seed = 0; seed < 12; seed++)
        {
            (Model model, double[]? optimum, double value) = RandomModel(new(seed));
            SolveResult result = Solve(
                model, algorithm, seed % 2 == 0 ? [] : ["presolve", "propagation"], new() { DebugSolution = optimum });
            if (optimum is null)
            {
                Assert.Equal(SolveStatus.Infeasible, result.Status);
                infeasible++;
                continue;
            }

            AssertOptimal(value, result);
            Assert.True(result.Bound <= value + 1e-6, $"seed {seed}: {result}");
        }

        Assert.InRange(infeasible, 1, 6);
    }

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void ProvesNothingOfANonconvexModel(Algorithm algorithm)
    {
        var model = new Model();
        Variable x = model.Continuous("x", 0, 3), y = model.Integer("y", 0, 5);
        model.Add(x * y <= 4);
        model.Maximize(x + y);
        SolveResult result = Solve(model, algorithm, []);
        Assert.Equal((SolveStatus.Unproven, double.PositiveInfinity, true), (result.Status, result.Bound, result.HasSolution));
        Assert.Contains("not proved convex", result.Message, StringComparison.Ordinal);

        model.Add(x + y >= 5.9);
        Assert.Equal(SolveStatus.Unproven, Solve(model, algorithm, ["presolve"]).Status);
    }

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void TrustsADeclarationOfConvexity(Algorithm algorithm)
    {
        // The Hessian is at least 2 - 1 in every direction, which no rule of composition shows.
        var model = new Model();
        Variable x = model.Continuous("x", -3, 3), y = model.Integer("y", -3, 3);
        model.Minimize(Expr.Pow(x - 1, 2) + Expr.Pow(y - 1.3, 2) + (0.25 * Expr.Sin(x) * Expr.Cos(y)));
        Assert.Equal(SolveStatus.Unproven, Solve(model, algorithm, []).Status);
        AssertOptimal(
            Solve(model, Algorithm.Spatial, []).Objective!.Value,
            Solve(model, algorithm, [], new() { AssumeConvex = true }));
    }

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void MeetsOrderedSets(Algorithm algorithm)
    {
        var model = new Model();
        Variable x = model.Continuous("x", 0, 4), y = model.Continuous("y", 0, 4), z = model.Continuous("z", 0, 4);
        model.AddSos1([x, y, z]);
        model.Minimize(Expr.Pow(x - 1, 2) + Expr.Pow(y - 2, 2) + Expr.Pow(z - 1.5, 2));
        AssertOptimal(3.25, Solve(model, algorithm, []));
    }

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void StopsAtItsLimits(Algorithm algorithm)
    {
        var model = new Model();
        Variable[] y = [.. Enumerable.Range(0, 12).Select(j => model.Integer($"y{j}", 0, 3))];
        model.Minimize(
            Expr.Exp(Expr.Pow(Expr.Sum(y.Select((variable, j) => Math.Sqrt(2 + j) * variable)) - 30.123, 2) / 100) * 1e6 - 1e6);
        SolveResult result = Solve(model, algorithm, [], new() { NodeLimit = 1 });
        Assert.Equal((SolveStatus.NodeLimit, 1), (result.Status, result.Nodes));
        Assert.Equal(SolveStatus.TimeLimit, Solve(model, algorithm, [], new() { TimeLimit = TimeSpan.Zero }).Status);
    }

    private static void AssertOptimal(double expected, SolveResult result)
    {
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.Equal(expected, result.Objective!.Value, 2e-4 * Math.Max(1, Math.Abs(expected)));
    }

    private static SolveResult Solve(Model model, Algorithm algorithm, string[] off, SolveOptions? options = null) => model.Solve(
        (options ?? new()) with { Algorithm = algorithm, Threads = 1, Settings = off.ToDictionary(name => name, _ => "off") },
        TestContext.Current.CancellationToken);

    /// <summary>
    /// Three integers and one continuous variable in a ball. Given the integers, the best x is at the ball's surface.
    /// </summary>
    private static (Model Model, double[]? Optimum, double Value) RandomModel(Random random)
    {
        double[] Draw(double lower, double upper) =>
            [.. Enumerable.Range(0, 3).Select(_ => lower + ((upper - lower) * random.NextDouble()))];
        (double[] centre, double[] costs, double[] weights) = (Draw(0.2, 3.8), Draw(-1, 1), Draw(-0.4, 0.4));
        double squaredRadius = 3 * Math.Pow(random.NextDouble(), 2);
        var model = new Model();
        Variable[] y = [.. Enumerable.Range(0, 3).Select(j => model.Integer($"y{j}", 0, 4))];
        Variable x = model.Continuous("x", -5, 5);
        Expr Dot(double[] factors) => Expr.Sum(y.Select((variable, j) => factors[j] * variable));
        model.Add(Expr.Sum(y.Select((variable, j) => Expr.Pow(variable - centre[j], 2))) + (x * x) <= squaredRadius);
        model.Minimize(Dot(costs) + Expr.Exp(Dot(weights) + (0.5 * x)) + x);

        (double[]? best, double least) = (null, double.PositiveInfinity);
        for (int code = 0; code < 125; code++)
        {
            double[] point = [code % 5, code / 5 % 5, code / 25];
            double At(double[] factors) => point.Zip(factors, (a, b) => a * b).Sum();
            double lowest = -Math.Sqrt(squaredRadius - point.Zip(centre, (a, b) => (a - b) * (a - b)).Sum());
            double value = At(costs) + Math.Exp(At(weights) + (0.5 * lowest)) + lowest;
            (best, least) = value < least ? ([.. point, lowest], value) : (best, least);
        }

        return (model, best, least);
    }
}
