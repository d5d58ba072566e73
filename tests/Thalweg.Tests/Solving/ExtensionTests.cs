using System.Globalization;
using Thalweg.Examples.Extensions;

namespace Thalweg.Tests.Solving;

public class ExtensionTests
{
    private static readonly SolveOptions WithoutTrials = HardModels.Bare with
    {
        Settings = new Dictionary<string, string>(HardModels.Bare.Settings) { ["branching.strong"] = "off" },
    };

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public static TheoryData<string> Kinds => ["propagator", "separator", "heuristic", "branching", "lazy"];

    [Fact]
    public void A_propagator_raises_the_root_bound()
    {
        (Model model, Variable[] x) = Parity(total: 7);
        model.Minimize(x[0] + (0.01 * Expr.Sum(x[1..].Select((v, j) => j * v))));
        var odd = Extension.Propagator("odd", [x[0]], node => node.Tighten(x[0], lower: 1));

        Assert.True(Solve(model).RootBound < 1);
        Assert.True(Solve(model, odd).RootBound >= 1);
    }

    [Fact]
    public void A_propagator_prunes_a_node()
    {
        (Model model, Variable[] x) = Parity(total: 7);
        x[0].Upper = 0;
        SolveResult result = Solve(model, Extension.Propagator("odd", [x[0]], node => node.Prune()));

        Assert.Equal(SolveStatus.Infeasible, result.Status);
        Assert.True(result.Nodes < Solve(model).Nodes);
    }

    [Fact]
    public void A_propagator_that_enforces_a_lazy_constraint_gives_the_solutions_that_enumeration_finds()
    {
        for (int seed = 0; seed < 20; seed++)
        {
            // No two neighbours are both 1. Conflicts learned from these deductions must hold elsewhere in the tree too.
            var small = new SmallModel(seed, size: 12);
            (Variable First, Variable Second)[] pairs = [.. small.Integers.Zip(small.Integers[1..])];
            var apart = Extension.Propagator("apart", small.Integers, node =>
            {
                foreach ((Variable first, Variable second) in pairs)
                {
                    node.Tighten(first, upper: 1 - node.Lower(second));
                    node.Tighten(second, upper: 1 - node.Lower(first));
                }
            });
            var check = Extension.LazyConstraint("check", small.Integers, point =>
            {
                if (pairs.Any(pair => point[pair.First] + point[pair.Second] > 1))
                {
                    point.Reject();
                }
            });

            small.AssertBest(
                small.Enumerate().FindAll(entry => !entry.Values.Zip(entry.Values[1..]).Contains((1, 1))),
                1 + (seed % 3),
                small.Model.Solve(new() { Extensions = [apart, check], SolutionCount = 1 + (seed % 3) }, Token));
        }
    }

    [Fact]
    public void A_separator_closes_the_root_gap()
    {
        var model = new Model();
        Variable[] x = [.. Enumerable.Range(0, 7).Select(j => model.Binary($"x{j}"))];
        Array.ForEach(x, v => model.Add(v + x[(v.Index + 1) % 7] <= 1));
        model.Maximize(Expr.Sum(x, v => (1 + (0.001 * Math.Sqrt(v.Index))) * v));
        var cycle = Extension.Separator("cycle", x, node => node.AddCut(Expr.Sum(x) <= 3));

        Assert.True(model.Solve(WithoutTrials, Token).RootBound > 3.5);
        Assert.True(model.Solve(WithoutTrials with { Extensions = [cycle] }, Token).RootBound < 3.1);
    }

    [Fact]
    public void A_partial_proposal_is_completed_and_a_wrong_one_is_harmless()
    {
        var random = new Random(2);
        var model = new Model();
        Variable[] x = [.. Enumerable.Range(0, 30).Select(j => model.Binary($"x{j}"))];
        for (int i = 0; i < 4; i++)
        {
            int[] weights = [.. x.Select(_ => random.Next(1000))];
            model.Add(Expr.Sum(x, v => weights[v.Index] * v) == weights.Where((_, j) => j % 3 == 0).Sum());
        }

        var planted = Extension.Heuristic("planted", x, node =>
        {
            node.Propose(x.Select(v => (v, 1.0)));
            node.Propose(x[..22].Select(v => (v, v.Index % 3 == 0 ? 1.0 : 0)));
        });
        SolveOptions root = HardModels.Bare with { NodeLimit = 1 };

        Assert.False(model.Solve(root, Token).HasSolution);
        Assert.Equal(x.Select(v => v.Index % 3 == 0 ? 1.0 : 0), model.Solve(root with { Extensions = [planted] }, Token).Values);
    }

    [Fact]
    public void A_branching_rule_shrinks_the_tree()
    {
        // Only a split on the count shows at once that no choice of binaries comes closer than 0.5.
        var model = new Model();
        Variable[] x = [.. Enumerable.Range(0, 11).Select(j => model.Binary($"x{j}"))];
        Variable count = model.Integer("count", 0, 11);
        model.Add(count == Expr.Sum(x));
        Variable miss = model.Continuous("miss", 0);
        model.Add(miss >= count - 5.5);
        model.Add(miss >= 5.5 - count);
        model.Minimize(miss);
        SolveResult SolveWith(Action<BranchingContext> rule) =>
            model.Solve(WithoutTrials with { Extensions = [Extension.BranchingRule("count", [count], rule)] }, Token);
        SolveResult result = SolveWith(node => node.Branch(count, 5.5, upFirst: true));

        Assert.Equal((SolveStatus.Optimal, 6), (result.Status, result[count]));
        Assert.InRange(result.Nodes, 2, SolveWith(_ => { }).Nodes - 1);
    }

    [Fact]
    public void Any_choice_of_splits_keeps_the_optimum()
    {
        for (int seed = 0; seed < 30; seed++)
        {
            var small = new SmallModel(seed);
            IReadOnlyList<Variable> all = small.Model.Variables;
            var widest = Extension.BranchingRule("widest", all, node =>
            {
                Variable x = all.MaxBy(v => node.Upper(v) - node.Lower(v))!;
                if (node.Upper(x) - node.Lower(x) >= 1)
                {
                    node.Branch(x, (node.Lower(x) + node.Upper(x)) / 2, upFirst: node.Depth % 2 == 0);
                }
            });
            small.AssertBest(small.Enumerate(), 1, Solve(small.Model, widest));
        }
    }

    [Fact]
    public void Declared_variables_are_answered_whether_presolve_would_substitute_dominate_or_fix_them()
    {
        (Model model, Variable[] x) = HardModels.MarketSplit(2, 8);
        Variable twin = model.Continuous("twin"), idle = model.Continuous("idle", 2, 5), set = model.Continuous("set");
        model.Add(twin == (3 * x[0]) + 1);
        model.Add(2 * set == 9);
        int calls = 0;
        Solve(model, Extension.Separator("look", [x[0], twin, idle, set], node =>
        {
            calls++;
            Assert.Equal((3 * node[x[0]]) + 1, node[twin], 1e-6);
            Assert.Equal((2, 5), (node.Lower(idle), node.Upper(idle)));
            Assert.Equal((4.5, 4.5, 4.5), (node.Lower(set), node[set], node.Upper(set)));
        }));

        Assert.True(calls > 0);
    }

    [Fact]
    public void With_two_workers_calls_never_overlap_and_the_solve_repeats()
    {
        (Model model, Variable[] x) = HardModels.MarketSplit(3, 18);
        int inside = 0, overlaps = 0;
        void Visit()
        {
            Interlocked.Add(ref overlaps, Interlocked.Increment(ref inside) - 1);
            Thread.SpinWait(20);
            Interlocked.Decrement(ref inside);
        }

        SolveOptions options =
            HardModels.Bare with { Threads = 2, Extensions = [.. Kinds.Select(kind => Create(kind.Data, x, Visit))] };
        SolveResult first = model.Solve(options, Token), second = model.Solve(options, Token);

        Assert.True(first.CallsOf("workers") > 0, "The second worker never started.");
        Assert.Equal((0, SolveStatus.Optimal, first.Nodes), (overlaps, second.Status, second.Nodes));
        Assert.Equal(first.Values, second.Values);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void An_exception_in_an_extension_reaches_the_caller(string kind)
    {
        (Model model, Variable[] x) = HardModels.MarketSplit(2, 10);
        var failure = new FormatException();

        Assert.Same(failure, Assert.Throws<FormatException>(() => Solve(model, Create(kind, x, () => throw failure))));
    }

    [Fact]
    public async Task An_exception_among_two_workers_reaches_the_caller_unwrapped()
    {
        (Model model, Variable[] x) = HardModels.MarketSplit(4, 30);
        int calls = 0;
        Extension late = Create("propagator", x, () => ArgumentOutOfRangeException.ThrowIfGreaterThan(++calls, 4000));

        await Assert.ThrowsAsync<ArgumentOutOfRangeException>(
            () => model.SolveAsync(HardModels.Bare with { Threads = 2, Extensions = [late] }, Token));
    }

    [Fact]
    public void Misuse_of_a_context_throws_at_the_call()
    {
        (Model model, Variable[] x) = HardModels.MarketSplit(2, 8);
        Variable y = model.Continuous("y", 0, 1), stranger = new Model().Binary("stranger");
        Variable[] declared = [x[0], y];
        List<ExtensionContext> contexts = [];
        Solve(
            model,
            Extension.Propagator("p", declared, node =>
            {
                contexts.Add(node);
                Assert.Contains("'x1'", Assert.Throws<ArgumentException>(() => node.Lower(x[1])).Message);
                Assert.Throws<ArgumentException>(() => node.Upper(stranger));
                Assert.Throws<ArgumentException>(() => node.Tighten(y, double.NaN));
            }),
            Extension.Separator("s", declared, node =>
            {
                contexts.Add(node);
                Assert.Throws<ArgumentException>(() => node.AddCut(x[0] * y <= 1));
                Assert.Throws<ArgumentException>(() => node.AddCut(y / 0 <= 1));
                Assert.Throws<ArgumentException>(() => node.AddCut(x[0] + x[1] <= 2));
            }),
            Extension.Heuristic("h", declared, node =>
            {
                contexts.Add(node);
                Assert.Throws<ArgumentException>(() => node.Propose([(y, double.NaN)]));
                Assert.Throws<ArgumentException>(() => node.Propose([(y, 0), (y, 1)]));
            }),
            Extension.BranchingRule("b", declared, node =>
            {
                contexts.Add(node);
                Assert.Throws<ArgumentOutOfRangeException>(() => node.Branch(x[0], 1));
                Assert.Throws<ArgumentOutOfRangeException>(() => node.Branch(y, node.Lower(y)));
                if (node.Depth == 0)
                {
                    node.Branch(y, 0.5);
                    Assert.Throws<InvalidOperationException>(() => node.Branch(y, 0.25));
                }
            }),
            Extension.LazyConstraint("l", declared, point =>
            {
                contexts.Add(point);
                Assert.Throws<InvalidOperationException>(point.Reject);
            }));

        Assert.Equal(5, contexts.DistinctBy(context => context.GetType()).Count());
        Assert.Throws<InvalidOperationException>(() => contexts.OfType<PropagatorContext>().First().Tighten(y, 1));
    }

    [Fact]
    public void An_extension_that_is_malformed_or_does_not_fit_the_solve_is_refused_before_it_starts()
    {
        var model = new Model();
        Variable x = model.Binary("x"), stranger = new Model().Binary("stranger");
        Extension idle = Create("lazy", [x], () => { });

        Assert.Throws<ArgumentException>(() => Extension.Separator(" ", [x], _ => { }));
        Assert.Throws<ArgumentException>(() => Extension.Separator("s", [], _ => { }));
        Assert.Throws<ArgumentException>(() => Extension.Separator("s", [x, stranger], _ => { }));
        Assert.Throws<ArgumentNullException>(() => new SolveOptions { Extensions = [null!] });
        Assert.Throws<ArgumentException>(() => Solve(new Model(), idle));
        Assert.Throws<ArgumentException>(() => model.Solve(new() { Extensions = [idle], Algorithm = Algorithm.Local }, Token));
    }

    [Fact]
    public void The_examples_reach_their_optima()
    {
        SolveResult[] results =
        [
            PropagatorExample.Solve(), SeparatorExample.Solve(), HeuristicExample.Solve(), BranchingRuleExample.Solve(),
            LazyConstraintExample.Solve(),
        ];
        using var output = new StringWriter(CultureInfo.InvariantCulture);
        Examples.Extensions.Program.Run(output);

        Assert.All(results, result => Assert.Equal(SolveStatus.Optimal, result.Status));
        Assert.Equal([20, 9, 66, 250, 22], results.Select(result => Math.Round(result.Objective!.Value, 1)));
        Assert.Contains("objective 15, objective 14, objective 12", output.ToString());
    }

    private static SolveResult Solve(Model model, params Extension[] extensions) =>
        model.Solve(HardModels.Bare with { Extensions = extensions }, Token);

    /// <summary>The first variable must be 1 if the total is odd, which no relaxation shows.</summary>
    private static (Model Model, Variable[] X) Parity(int total)
    {
        var model = new Model();
        Variable[] x = [.. Enumerable.Range(0, 9).Select(j => model.Binary($"x{j}"))];
        Variable rest = model.Continuous("rest", 0, 0.25);
        model.Add(x[0] + rest + (2 * Expr.Sum(x[1..])) == total);
        return (model, x);
    }

    private static Extension Create(string kind, Variable[] variables, Action action) => kind switch
    {
        "propagator" => Extension.Propagator(kind, variables, _ => action()),
        "separator" => Extension.Separator(kind, variables, _ => action()),
        "heuristic" => Extension.Heuristic(kind, variables, _ => action()),
        "branching" => Extension.BranchingRule(kind, variables, _ => action()),
        _ => Extension.LazyConstraint(kind, variables, _ => action()),
    };
}
