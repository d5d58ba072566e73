using Thalweg.Expressions;
using Thalweg.Modeling;
using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Solving;
using Thalweg.Structure;

namespace Thalweg.Tests.Solving;

public sealed class ComponentTests
{
    private const string Switch = "presolve.components";

    [Fact]
    public void LinearGroupsCountAsOneComponent()
    {
        Model model = Blocks(3, seed: 1);
        model.Add(model.Binary("a") + model.Binary("b") <= 1);
        model.Add(model.Binary("c") + model.Binary("d") <= 1);
        Assert.Equal([3, 3, 3, 4], new Components(ProblemOf(model)).Split().Select(part => part.Variables.Length).Order());
    }

    [Fact]
    public void SolvingApartGivesTheSameOptimumInFewerNodes()
    {
        SolveResult apart = Solve(Blocks(5, seed: 2), "on"), together = Solve(Blocks(5, seed: 2), "off");
        Assert.Equal(SolveStatus.Optimal, apart.Status);
        Assert.InRange(apart.Objective!.Value, together.Bound, together.Objective!.Value + 1e-2);
        Assert.True(apart.Nodes < together.Nodes, $"{apart.Nodes} nodes against {together.Nodes}");
    }

    [Theory]
    [InlineData(3)]
    [InlineData(12)]
    public void TheGapHoldsForTheWholeWhenTheObjectivesCancel(int count)
    {
        double optimum = Solve(Blocks(count, seed: 3), "on").Objective!.Value;
        SolveResult result = Solve(Blocks(count, seed: 3, constant: 0.5 - optimum), "on");
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.InRange(result.Objective!.Value - result.Bound, 0, 0.5e-4);
        Assert.Equal(0.5, result.Objective.Value, 1e-4 * Math.Abs(optimum));
    }

    [Fact]
    public void OneInfeasibleComponentMakesTheWholeInfeasible()
    {
        Model model = Blocks(2, seed: 4);
        Variable u = model.Continuous("u", -2, 2), v = model.Continuous("v", -2, 2);
        model.Add((u * u) + (v * v) <= 1);
        model.Add(u * v >= 0.51);
        Assert.Equal(SolveStatus.Infeasible, Solve(model, "on").Status);
    }

    [Fact]
    public void ARunThatEndsInOneComponentStillHasAPointAndABound()
    {
        Model model = Blocks(3, seed: 5);
        int calls = 0;
        SearchResult result = SolveAround(model, (problem, gate, settings, log) =>
        {
            SearchResult own = TreeMethod.Solve(problem, gate, settings, log);
            return ++calls switch
            {
                1 => own with { End = SearchEnd.WorkLimit, Bound = own.Bound - 7 },
                4 => SearchResult.Nothing with { End = SearchEnd.Deadline },
                _ => own,
            };
        });
        Assert.Equal(SearchEnd.Deadline, result.End);
        Assert.Equal(7, result.Best!.Objective - result.Bound, 0.05);
    }

    [Fact]
    public void AnUnboundedComponentLeavesTheVerdictToTheWhole()
    {
        SearchResult result = SolveAround(Blocks(2, seed: 6), (problem, _, _, _) => problem.VariableCount == 3
            ? SearchResult.Nothing with { End = SearchEnd.Unbounded }
            : SearchResult.Nothing with { Bound = double.PositiveInfinity });
        Assert.Equal((SearchEnd.Exhausted, double.PositiveInfinity), (result.End, result.Bound));
    }

    private static Model Blocks(int count, int seed, double constant = 0)
    {
        var random = new Random(seed);
        var model = new Model();
        Expr objective = constant;
        for (int k = 0; k < count; k++)
        {
            Variable x = model.Continuous($"x{k}", -3, 3), y = model.Continuous($"y{k}", -3, 3),
                z = model.Integer($"z{k}", -3, 3);
            model.Add((x * y) + (y * z) >= -2 - random.NextDouble());
            objective += (3 * Expr.Sin((x * y) + random.NextDouble())) + (x * z * random.NextDouble()) + (y * y) + (x * x);
        }

        model.Minimize(objective);
        return model;
    }

    private static Problem ProblemOf(Model model) => new Translator(new ModelSnapshot(model)).Problem;

    private static SearchResult SolveAround(Model model, SolveMethod inner)
    {
        var snapshot = new ModelSnapshot(model);
        var translator = new Translator(snapshot);
        var settings = new SearchSettings(new(1e-4, 1e-6), Deadline.None, Strategies.Spatial);
        return ComponentMethod.Around(inner)(translator.Problem, new ModelGate(snapshot, translator), settings, new());
    }

    private static SolveResult Solve(Model model, string components) => model.Solve(
        new()
        {
            Threads = 1,
            NodeLimit = 3000,
            Settings = new Dictionary<string, string> { [Switch] = components },
        },
        TestContext.Current.CancellationToken);
}
