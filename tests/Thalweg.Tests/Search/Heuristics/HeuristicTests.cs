using Thalweg.Expressions;
using Thalweg.Modeling;
using Thalweg.Search;
using Thalweg.Search.Heuristics;
using Thalweg.Solving;

namespace Thalweg.Tests.Search.Heuristics;

public class HeuristicTests
{
    private const int Units = 12;

    public static TheoryData<string> Constructive =>
        ["rounding", "locks", "diving", "nlp-diving", "rens", "milp-rounding", "pump"];

    [Theory]
    [MemberData(nameof(Constructive))]
    public void A_convex_root_without_a_solution_gains_one(string name)
    {
        Assert.Equal(double.PositiveInfinity, RootSearch.Best(HeuristicModels.Commitment(Units), null));
        Assert.True(double.IsFinite(RootSearch.Best(HeuristicModels.Commitment(Units), Create(name))));
    }

    [Theory]
    [InlineData("diving")]
    [InlineData("nlp-diving")]
    [InlineData("undercover")]
    [InlineData("milp-rounding")]
    [InlineData("pump")]
    public void A_nonconvex_root_without_a_solution_gains_one(string name)
    {
        Assert.Equal(double.PositiveInfinity, RootSearch.Best(HeuristicModels.Batches(), null));
        Assert.True(double.IsFinite(RootSearch.Best(HeuristicModels.Batches(), Create(name), calls: 8)));
    }

    [Theory]
    [InlineData("rins")]
    [InlineData("mutation")]
    [InlineData("local-branching")]
    public void A_neighbourhood_search_improves_a_dear_solution(string name)
    {
        double[] known = HeuristicModels.AllOn(Units);
        double without = RootSearch.Best(HeuristicModels.Commitment(Units), null, known: known);
        Assert.InRange(RootSearch.Best(HeuristicModels.Commitment(Units), Create(name), known: known), 0, without - 20);
    }

    [Theory]
    [InlineData(4, false)]
    [InlineData(5, true)]
    public void Local_search_reaches_the_least_of_a_binary_quadratic(int side, bool isAssignment)
    {
        (Model model, double least) = HeuristicModels.BinaryQuadratic(side, isAssignment);
        Assert.True(RootSearch.Best(model, null) > least);
        Assert.Equal(least, RootSearch.Best(model, Create("local-search"), calls: 3), 1e-9);
    }

    [Fact]
    public void Undercover_fixes_one_variable_of_a_product_and_finds_a_solution()
    {
        var model = new Model();
        (Variable x, Variable y) = (model.Continuous("x", 0, 3), model.Integer("y", 0, 5));
        model.Add(x * y <= 4);
        model.Maximize(x + y);

        Assert.Single(Cover.Find(ProblemOf(model).Graph, _ => 1));
        Assert.Equal(-5.8, RootSearch.Best(model, Create("undercover"), calls: 4), 1e-6);
        Assert.Equal(5.8, model.Solve(new(), TestContext.Current.CancellationToken).Objective!.Value, 1e-5);
    }

    [Fact]
    public void A_cover_takes_the_hub_of_a_star_and_the_arguments_of_functions()
    {
        var model = new Model();
        Variable[] x = [.. Enumerable.Range(0, 6).Select(k => model.Continuous($"x{k}", 1, 2))];
        model.Minimize((x[0] * x[2]) + (x[1] * x[2]) + (x[3] * x[2]) + (x[4] * Expr.Log(x[5])));

        Assert.Equal([2, 5], Cover.Find(ProblemOf(model).Graph, _ => 1));
    }

    [Fact]
    public void A_partial_start_is_completed_with_its_values_kept()
    {
        Model model = HeuristicModels.Commitment(Units);
        for (int k = 0; k < Units / 2; k++)
        {
            model.Variables[k].Start = k % 2;
        }

        double[] found = [];
        Assert.Equal(double.PositiveInfinity, RootSearch.Best(model, null));
        RootSearch.Best(model, Create("repair"), inspect: search => found = search.Incumbent.Best!.ModelPoint);
        Assert.Equal([0, 1, 0, 1, 0, 1], found[..(Units / 2)]);
    }

    [Fact]
    public void An_infeasible_start_is_repaired()
    {
        Model model = HeuristicModels.Commitment(Units);
        for (int k = 0; k < Units; k++)
        {
            model.Variables[k].Start = 0;
        }

        Assert.True(double.IsFinite(RootSearch.Best(model, Create("repair"))));
    }

    [Fact]
    public void A_projection_never_returns_to_an_excluded_choice()
    {
        HashSet<string> choices = [];
        RootSearch.Best(HeuristicModels.Commitment(Units), null, inspect: search =>
        {
            var projection = new MilpProjection(new());
            for (int k = 0; k < 5; k++)
            {
                double[] point = projection.Project(search, HeuristicModels.AllOn(Units), continuousWeight: 0)!;
                choices.Add(string.Concat(point[..Units].Select(value => value > 0.5 ? '1' : '0')));
                projection.Exclude(search, point);
            }
        });

        Assert.Equal(5, choices.Count);
        Assert.All(choices, choice => Assert.InRange(choice.Count(digit => digit == '0'), 0, 1));
    }

    [Fact]
    public void A_sub_solve_stops_near_its_work_limit()
    {
        const long Limit = 4_000_000;
        SubSolveResult? result = null;
        RootSearch.Best(HeuristicModels.BinaryQuadratic(6, isAssignment: true).Model, null, inspect: search =>
            result = search.Settings.SubSolver!.Solve(search.Problem, search.Gate, double.PositiveInfinity, Limit));

        Assert.InRange(result!.Work, Limit, 3 * Limit);
    }

    [Fact]
    public void Every_heuristic_has_a_switch()
    {
        string[] names = [];
        RootSearch.Best(HeuristicModels.BinaryQuadratic(4, isAssignment: true).Model, null, inspect: search =>
            names = [.. Thalweg.Solving.Heuristics.Create(search.Formulation).Select(method => method.Name), "heuristics"]);

        Assert.Equal(Thalweg.Solving.Heuristics.Methods.Select(method => method.Name).Order(), names.Order());
    }

    private static Problem ProblemOf(Model model) => new Translator(new ModelSnapshot(model)).Problem;

    private static IHeuristic Create(string name) => name switch
    {
        "rounding" => new RoundingHeuristic(),
        "locks" => new LocksHeuristic(),
        "diving" => new DivingHeuristic(new()),
        "nlp-diving" => new NonlinearDivingHeuristic(new()),
        "rens" => new RensHeuristic(),
        "rins" => new RinsHeuristic(),
        "mutation" => new MutationHeuristic(),
        "local-branching" => new LocalBranchingHeuristic(),
        "undercover" => new UndercoverHeuristic(new()),
        "milp-rounding" => new IterativeRoundingHeuristic(new()),
        "pump" => new FeasibilityPump(new()),
        "repair" => new RepairHeuristic(new()),
        "local-search" => new LocalSearchHeuristic(),
        _ => throw new ArgumentOutOfRangeException(nameof(name)),
    };
}
