using Thalweg.Expressions;
using Thalweg.Solving;
using static Thalweg.Tests.Solving.Solves;

namespace Thalweg.Tests.Solving;

public class SemidefiniteTests
{
    private const string Trial = SemidefiniteMethod.Trial;

    [Fact]
    public void ShorRelaxationKeepsTwoSquaresTogether()
    {
        var model = new Model();
        Variable x = model.Continuous("x", 0, 1);
        model.Add(x * x >= 0.5);
        model.Minimize(x * x);

        Assert.Equal(0.5, Bound(model, RootRelaxation.Sdp), 1e-5);
    }

    [Fact]
    public void RowsTooLongToMultiplyOutAreRefused()
    {
        var model = new Model();
        Variable[] x = [.. Enumerable.Range(0, 300).Select(j => model.Continuous($"x{j}", -1, 1))];
        for (int i = 0; i < 50; i++)
        {
            model.Add(Expr.Pow(Expr.Sum(x) + x[i], 2) >= 1);
        }

        Assert.Null(SemidefiniteMethod.Recognize(Tests.Search.Lifting.ComplexModels.ProblemOf(model), long.MaxValue));
    }

    [Fact]
    public void TrianglesCloseTheGapOfTheFiveCycle()
    {
        Model model = MaxCut(5, (i, j) => j - i is 1 or 4 ? 1 : 0);

        Assert.Equal(4.52254, Bound(model, RootRelaxation.Sdp), 1e-4);
        Assert.Equal(4, Bound(model, RootRelaxation.SdpRlt), 1e-4);
        AssertOptimum(4, model, Without(Trial));
    }

    [Theory]
    [InlineData("semidefinite.triangles", "semidefinite.cliques")]
    [InlineData("semidefinite.cliques")]
    public void EachFamilyOfCliquesLowersTheRootBoundOfACut(params string[] families)
    {
        var random = new Random(3);
        Model model = MaxCut(64, (_, _) => random.NextDouble());
        double Root(IEnumerable<string> off) => model.Solve(Without([.. off]) with { NodeLimit = 1 }).Bound;

        Assert.True(Root(families[1..]) < Root(families) - 0.01);
    }

    [Fact]
    public void ProductsOfRowsAndBoundsRaiseTheRootBound()
    {
        Model model = RandomQuadratic(new(5), 12, integerShare: 0, inequalities: 3, equalities: 0, quadratics: 0);
        double Root(params string[] off) =>
            model.Solve(Without([Trial, "semidefinite.triangles", "semidefinite.cliques", .. off]) with { NodeLimit = 1 }).Bound;

        Assert.True(Root() > Root("semidefinite.rlt") + 0.1);
    }

    [Fact]
    public void ChordsOfSquaresRaiseTheRootBoundOfIntegerLeastSquares()
    {
        var model = new Model();
        Variable[] x = [.. Enumerable.Range(0, 6).Select(j => model.Integer($"x{j}", -3, 3))];
        model.Add(Expr.Sum(x, v => v * v) >= 1);
        model.Minimize(Expr.Sum(x, v => (v * v) - (1.1 * v)) + (0.01 * Expr.Pow(Expr.Sum(x), 2)));
        string[] others = [Trial, "semidefinite.triangles", "semidefinite.cliques", "semidefinite.rlt"];
        double Root(params string[] off) => model.Solve(Without([.. others, .. off]) with { NodeLimit = 1 }).Bound;

        Assert.True(Root() > Root("semidefinite.integers") + 0.5);
    }

    [Fact]
    public void RoundingFindsTheOptimumOfADenseBoxAtTheRoot()
    {
        Model model = RandomQuadratic(new(1), 30, integerShare: 0, inequalities: 0, equalities: 0, quadratics: 0);
        SolveResult with = model.Solve(Without() with { NodeLimit = 1 });

        Assert.Equal(SolveStatus.Optimal, with.Status);
        Assert.Null(model.Solve(Without("semidefinite.rounding") with { NodeLimit = 1 }).Objective);
        Assert.True(model.Solve(Without("semidefinite", "cuts") with { NodeLimit = 1 }).Bound < with.Bound - 1);
    }

    [Fact]
    public void RandomModelsHaveTheOptimumThatLinearNodesFind()
    {
        int seeds = int.TryParse(Environment.GetEnvironmentVariable("THALWEG_SEEDS"), out int asked) ? asked : 60;
        for (int seed = 0; seed < seeds; seed++)
        {
            var random = new Random(seed);
            Model model = RandomQuadratic(
                random, random.Next(3, 10), random.Next(3) / 2.0, random.Next(3), random.Next(3), random.Next(3));
            SolveResult linear = model.Solve(Without("semidefinite"));
            SolveResult result = model.Solve(Without(Trial, seed % 2 == 0 ? "propagation" : "highs") with
            {
                DebugSolution = linear.Objective is null ? null : [.. model.Variables.Select(variable => linear[variable])],
            });

            Assert.True(result.Status == linear.Status, $"seed {seed}: {result} against {linear}");
            Assert.Equal(linear.Objective ?? 0, result.Objective ?? 0, 3e-4 * Math.Max(1, Math.Abs(linear.Objective ?? 0)));
        }
    }

    [Fact]
    public void TwoWorkersRepeatTheirSearch()
    {
        var random = new Random(8);
        Model model = MaxCut(40, (_, _) => random.NextDouble());
        SolveOptions options = Without("semidefinite.cliques", "semidefinite.triangles", "semidefinite.rlt") with { Threads = 2 };
        (SolveResult first, SolveResult second) =
            (AssertOptimum(model.Solve(Without()).Objective!.Value, model, options), model.Solve(options));

        Assert.True(first.Nodes > 10);
        Assert.Equal((first.Nodes, first.Bound), (second.Nodes, second.Bound));
    }

    [Fact]
    public void ATightMemoryLimitKeepsTheMatrixFromBeingBuilt()
    {
        Problem problem = new Translator(new(MaxCut(20, (_, _) => 1))).Problem;

        Assert.NotNull(SemidefiniteMethod.Recognize(problem, long.MaxValue));
        Assert.Null(SemidefiniteMethod.Recognize(problem, 1 << 20));
    }

    [Fact]
    public void ReflectionFixesOneSideOfACut()
    {
        var random = new Random(2);
        Model model = MaxCut(9, (_, _) => random.Next(1, 9));
        SolveResult with = AssertOptimum(model.Solve(Without("presolve.reflection")).Objective!.Value, model);

        Assert.Contains(with.Statistics, method => method is { Name: "presolve.reflection", Successes: > 0 });
    }

    private static double Bound(Model model, RootRelaxation relaxation)
    {
        SolveResult result = new RootBounds(model, Without(), default).Compute(relaxation);
        Assert.Equal(SolveStatus.Optimal, result.Status);
        return result.Bound;
    }

    private static Model MaxCut(int size, Func<int, int, double> weight)
    {
        var model = new Model();
        Variable[] x = [.. Enumerable.Range(0, size).Select(j => model.Binary($"x{j}"))];
        model.Maximize(Expr.Sum(
            from i in Enumerable.Range(0, size)
            from j in Enumerable.Range(i + 1, size - i - 1)
            select weight(i, j) * (x[i] + x[j] - (2 * x[i] * x[j]))));
        return model;
    }

    /// <summary>The rows pass near a point of the box, so most models are feasible.</summary>
    private static Model RandomQuadratic(
        Random random, int size, double integerShare, int inequalities, int equalities, int quadratics)
    {
        var model = new Model();
        Variable[] x = new Variable[size];
        double[] inside = new double[size];
        for (int j = 0; j < size; j++)
        {
            int lower = random.Next(-3, 3), upper = lower + random.Next(1, 5);
            x[j] = random.NextDouble() < integerShare
                ? model.Integer($"x{j}", lower, upper) : model.Continuous($"x{j}", lower, upper);
            inside[j] = random.Next(lower, upper + 1);
        }

        (Expr Body, double Value) Function(bool isQuadratic)
        {
            (int I, int J, double Weight)[] terms =
            [
                .. from i in Enumerable.Range(0, size)
                   from j in Enumerable.Range(-1, isQuadratic ? i + 2 : 1)
                   select (i, j, (double)random.Next(-9, 10)),
            ];
            return (
                Expr.Sum(terms, term => term.Weight * (term.J < 0 ? x[term.I] : x[term.I] * x[term.J])),
                terms.Sum(term => term.Weight * inside[term.I] * (term.J < 0 ? 1 : inside[term.J])));
        }

        model.Minimize(Function(isQuadratic: true).Body);
        for (int row = 0; row < inequalities + equalities + quadratics; row++)
        {
            (Expr body, double value) = Function(isQuadratic: row >= inequalities + equalities);
            bool isEquality = row >= inequalities && (row < inequalities + equalities || random.Next(3) == 0);
            model.Add(isEquality ? body == value + (random.Next(8) / 7) : body <= value + random.Next(-2, 5));
        }

        return model;
    }
}
