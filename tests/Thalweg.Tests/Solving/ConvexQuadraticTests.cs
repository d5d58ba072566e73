using Thalweg.Expressions;
using Thalweg.Modeling;
using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Search.ConvexQuadratic;
using Thalweg.Solving;

namespace Thalweg.Tests.Solving;

public sealed class ConvexQuadraticTests
{
    private static readonly SearchSettings Exact =
        new(new(1e-7, 1e-6), Deadline.None, (_, _) => throw new NotSupportedException());

    [Fact]
    public void Reformulated_integer_programs_match_enumeration()
    {
        int infeasible = 0;
        for (int seed = 0; seed < 60; seed++)
        {
            var (random, model) = (new Random(seed), new Model());
            Variable[] x = [.. Enumerable.Range(0, 5).Select(j => model.Integer($"x{j}", -random.Next(2), 1 + random.Next(3)))];
            model.Minimize(seed % 2 == 0 ? Squares(random, x, 3) - Squares(random, x, 2) : 0.37 * Squares(random, x, 4));
            for (int k = 0; k < seed % 4; k++)
            {
                model.Add(k == 1 ? Linear(random, x) == random.Next(9) : Linear(random, x) <= random.Next(-12, 4));
            }

            Problem problem = ProblemOf(model);
            double optimum = Enumerate(problem);
            SearchResult result = Reformulate(problem, Exact);
            infeasible += double.IsFinite(optimum) ? 0 : 1;

            // Where the continuous relaxation is infeasible too, there is nothing to reformulate.
            if (double.IsFinite(optimum) || result.Nodes > 0)
            {
                AssertSolved(optimum, result);
            }
        }

        Assert.InRange(infeasible, 1, 40);
    }

    [Fact]
    public void Portfolios_match_the_linear_tree_and_have_a_better_bound_than_their_continuous_relaxation()
    {
        for (int seed = 0; seed < 12; seed++)
        {
            Model model = Portfolio(seed, 8, isInteger: true);
            SolveResult linear = model.Solve(Solves.Without("quadratic") with { RelativeGap = 1e-6 });
            double relaxed = Portfolio(seed, 8, isInteger: false).Solve(Solves.Without()).Objective!.Value;

            SearchResult result = Reformulate(ProblemOf(model), Exact);

            Assert.True(result.IsSettled(Exact.Gap));
            Assert.Equal(linear.Objective!.Value, result.Best!.Objective, 1e-5 * Math.Abs(result.Best.Objective));
            Assert.InRange(result.RootBound, relaxed + 1e-3, result.Best.Objective);
        }
    }

    [Fact]
    public void Branching_on_the_count_settles_like_assets_in_fewer_nodes()
    {
        var model = new Model();
        Variable[] x = [.. Enumerable.Range(0, 10).Select(j => model.Continuous($"x{j}", 0, 1))];
        foreach (Variable weight in x)
        {
            Variable held = model.Binary($"y{weight.Name}");
            model.Add(weight <= held);
            model.Add(weight >= 0.22 * held);
        }

        model.Add(Sum(x.Select(v => 1.0 * v)) == 1);
        model.Minimize(Sum(x.Select((v, j) => (100 + j) * v * v)));
        Problem problem = ProblemOf(model);
        SearchResult Solve(params string[] off) =>
            ConvexQuadraticMethod.Reformulate(QuadraticProgram.Of(problem)!, new Gate(problem), Exact, new(off));

        SearchResult with = Solve(), without = Solve(QuadraticNodes.Counting);

        double optimum = 1 / Enumerable.Range(100, 4).Sum(cost => 1.0 / cost);
        AssertSolved(optimum, with);
        AssertSolved(optimum, without);
        Assert.True(5 * with.Nodes < without.Nodes, $"{with.Nodes} nodes against {without.Nodes}");
    }

    [Fact]
    public void The_default_reformulates_a_dense_portfolio_unless_told_not_to()
    {
        Model model = Portfolio(3, 16, isInteger: true);
        Assert.NotNull(ConvexQuadraticMethod.For(ProblemOf(model), new()).Reformulated);
        Assert.Null(ConvexQuadraticMethod.For(ProblemOf(model), new("quadratic")).Reformulated);

        double optimum = model.Solve(Solves.Without("quadratic")).Objective!.Value;

        Solves.AssertOptimum(optimum, model);
        Solves.AssertOptimum(optimum, model, Solves.Without(QuadraticNodes.Diving) with { Threads = 2 });
    }

    /// <summary>The example of Billionnet, Elloumi and Lambert, whose bound of -3434.45 also perturbs the products.</summary>
    [Fact]
    public void A_nonconvex_mixed_integer_example_gets_its_semidefinite_bound()
    {
        var model = new Model();
        Variable[] x =
            [model.Integer("a", 0, 10), model.Integer("b", 0, 10), model.Continuous("c", 0, 10), model.Continuous("d", 0, 10)];
        double[] q = [-7, 3, -15, -4, 3, -14, -7, -13, -15, -7, 8, 7, -4, -13, 7, 12], c = [15, 10, -7, -4];
        model.Minimize(Sum(q.Select((entry, k) => entry * x[k / 4] * x[k % 4])) + Sum(c.Select((cost, j) => cost * x[j])));
        model.Add((5 * x[0]) + x[1] + (8 * x[2]) + (4 * x[3]) == 95);

        SearchResult result = Reformulate(ProblemOf(model), Exact);

        Assert.Equal(-3434.270089, result.Best!.Objective, 1e-5);
        Assert.True(result.IsSettled(Exact.Gap));
        Assert.InRange(result.RootBound, -3434.45, -3434.27);
        Assert.Equal(-3434.45, new RootBounds(model, Solves.Without(), default).Compute(RootRelaxation.Sdp).Bound, 0.005);
    }

    [Fact]
    public void The_lattice_search_matches_enumeration_and_is_valid_wherever_it_stops()
    {
        for (int seed = 0; seed < 60; seed++)
        {
            var (random, model) = (new Random(seed), new Model());
            Variable[] x =
                [.. Enumerable.Range(0, 1 + (seed % 5)).Select(j => model.Integer($"x{j}", random.Next(-2, 1), random.Next(3)))];
            model.Minimize((seed % 2 == 0 ? 1 : 0.37) * (Squares(random, x, 6) + Sum(x.Select(v => v * v))));
            Problem problem = ProblemOf(model);
            double optimum = Enumerate(problem);
            SearchResult Search(long nodes) => LatticeSearch.Of(QuadraticProgram.Of(problem)!)!
                .Run(new Gate(problem), Exact with { NodeLimit = nodes }, new("", true));

            AssertSolved(optimum, Search(long.MaxValue));
            Assert.All(Enumerable.Range(1, 12), nodes => Assert.InRange(Search(nodes).Bound, -1e-6, optimum + 1e-9));
        }
    }

    [Fact]
    public void Least_squares_over_unbounded_integers_finds_a_planted_point()
    {
        var (random, model) = (new Random(7), new Model());
        Variable[] x = [.. Enumerable.Range(0, 24).Select(j => model.Integer($"x{j}"))];
        int[] planted = [.. x.Select(_ => random.Next(-50, 51))];
        model.Minimize(Sum(Enumerable.Range(0, 26).Select(_ =>
        {
            Expr residual = Sum(x.Select((v, j) => random.Next(-9, 10) * (v - planted[j]))) + 0.5;
            return residual * residual;
        })));

        SolveResult result = Solves.AssertOptimum(26 * 0.25, model);

        Assert.Equal(planted, x.Select(v => (int)Math.Round(result[v])));
    }

    private static Model Portfolio(int seed, int size, bool isInteger)
    {
        var (random, model) = (new Random(seed), new Model());
        Variable[] x = [.. Enumerable.Range(0, size).Select(j => model.Continuous($"x{j}", 0, 1))];
        Expr objective = Squares(random, x, 3), count = 0;
        foreach ((int j, Variable weight) in x.Index())
        {
            Variable held = isInteger ? model.Binary($"y{j}") : model.Continuous($"y{j}", 0, 1);
            count += held;
            model.Add(weight <= 0.6 * held);
            if (j % 4 != 0 || seed % 2 == 0)
            {
                model.Add(weight >= 0.2 * held);
            }

            objective += (random.Next(20, 90) * weight * weight) + (random.Next(j % 4 == 0 ? 0 : -1, 6) * held);
        }

        if (seed % 3 == 1)
        {
            model.Add(count <= 2 + (seed / 6));
        }

        model.Add(Sum(x.Select(v => 1.0 * v)) == 1);
        model.Add(Sum(x.Select((v, j) => (j % 5) * v)) >= 2.5);
        model.Minimize(objective);
        return model;
    }

    private static Expr Sum(IEnumerable<Expr> terms) => terms.Aggregate((a, b) => a + b);

    private static Expr Linear(Random random, Variable[] x) => Sum(x.Select(v => random.Next(-4, 5) * v));

    private static Expr Squares(Random random, Variable[] x, int count) =>
        Sum(Enumerable.Range(0, count).Select(_ => Linear(random, x) + random.Next(-5, 6)).Select(form => form * form));

    private static Problem ProblemOf(Model model) => new Translator(new ModelSnapshot(model)).Problem;

    private static SearchResult Reformulate(Problem problem, SearchSettings settings) =>
        ConvexQuadraticMethod.Reformulate(QuadraticProgram.Of(problem)!, new Gate(problem), settings, new());

    private static void AssertSolved(double optimum, SearchResult result)
    {
        Assert.True(result.IsSettled(Exact.Gap), $"{result} does not settle {optimum}");
        Assert.Equal(optimum, result.Best?.Objective ?? double.PositiveInfinity, 1e-4);
        Assert.True(result.RootBound <= optimum + 1e-9 && result.Bound <= optimum + 1e-9);
    }

    private static double Enumerate(Problem problem)
    {
        IEnumerable<double[]> points = [[]];
        foreach ((double lower, double upper) in problem.Lower.Zip(problem.Upper))
        {
            points = points.SelectMany(head =>
                Enumerable.Range((int)lower, (int)(upper - lower) + 1).Select(value => (double[])[.. head, value]));
        }

        return points.Min(point => new Gate(problem).Check(point, "")?.Objective ?? double.PositiveInfinity);
    }

    /// <summary>Checks points on the problem itself.</summary>
    private sealed class Gate(Problem problem) : IGate
    {
        public Solution? Check(ReadOnlySpan<double> point, string source)
        {
            var values = new double[problem.Graph.Count];
            point.CopyTo(values);
            problem.Graph.Evaluate(values);
            return problem.Rows.All(row => row.Body.At(values) >= row.Lower - 1e-7 && row.Body.At(values) <= row.Upper + 1e-7)
                ? new(problem.Objective.At(values), [.. point], [.. point], 0, source) : null;
        }

        public IGate ForAnotherWorker() => this;
    }
}
