using Thalweg.Expressions;
using Thalweg.Modeling;
using Thalweg.Numerics;
using Thalweg.Solving;
using Thalweg.Structure.Symmetry;

namespace Thalweg.Tests.Detection;

public sealed class SymmetryTests
{
    [Fact]
    public void ThreePointsInASquareHaveTwelveSymmetries() =>
        Assert.Equal("a group of order 12 on 6 variables", GroupOf(Packing(3)).Describe());

    [Fact]
    public void BreakingSymmetryKeepsTheOptimumOfAPacking()
    {
        Assert.Equal(8 - (4 * Math.Sqrt(3)), Solve(Packing(3), "on").Objective!.Value, 2e-4);
        Assert.Equal(8 - (4 * Math.Sqrt(3)), Solve(Packing(3), "off").Objective!.Value, 2e-4);
    }

    [Fact]
    public void BreakingSymmetryShrinksTheTreeOfAPacking()
    {
        SolveResult with = Solve(Packing(5), "on"), without = Solve(Packing(5), "off");
        Assert.Equal(0.5, with.Objective!.Value, 1e-4);
        Assert.True(with.Nodes < without.Nodes, $"{with.Nodes} nodes against {without.Nodes}");
    }

    [Fact]
    public void SignsMatterOnlyWhereTheyChangeTheProblem()
    {
        static double Order(Func<Expr, Expr, Relation> relation)
        {
            var model = new Model();
            model.Add(relation(model.Continuous("x", 0, 1), model.Continuous("y", 0, 1)));
            return GroupOf(model).Order;
        }

        Assert.Equal(2, Order((x, y) => Expr.Cos(x - y) <= 0.9));
        Assert.Equal(2, Order((x, y) => Expr.Exp(x) == Expr.Exp(y)));
        Assert.Equal(2, Order((x, y) => Expr.Pow(x - (2 * y) + 1, 2) + Expr.Pow((2 * x) - y - 1, 2) <= 1));
        Assert.Equal(1, Order((x, y) => Expr.Sin(x - y) <= 0.5));
        Assert.Equal(1, Order((x, y) => Expr.Exp(x) <= Expr.Exp(y)));
        Assert.Equal(1, Order((x, y) => Expr.Pow(x - y + 1, 2) <= 1));
        Assert.Equal(1, Order((x, y) => (x * y) + x + (Math.BitIncrement(1.0) * y) <= 1));
    }

    [Fact]
    public void RefinementAloneDoesNotFoolTheSearch()
    {
        // A hexagon and two triangles: every vertex has two neighbours.
        var model = new Model();
        Variable[] x = [.. Enumerable.Range(0, 12).Select(j => model.Binary($"x{j}"))];
        int[] next = [1, 2, 3, 4, 5, 0, 7, 8, 6, 10, 11, 9];
        model.Minimize(Expr.Sum(x.Select((variable, j) => variable * x[next[j]])));
        Assert.Equal(12 * 6 * 6 * 2, GroupOf(model).Order);
    }

    [Fact]
    public void RandomProblemsHaveTheGroupThatEnumerationFindsAndEveryPointHasAnImageInTheDomain()
    {
        const int size = 5;
        var random = new Random(3);
        int[][] tuples = [.. Enumerable.Range(0, 3125)
            .Select(code => Enumerable.Range(0, size).Select(k => code / (int)Math.Pow(size, k) % size).ToArray())];
        int[][] permutations = Array.FindAll(tuples, tuple => tuple.Distinct().Count() == size);
        double[][] points =
            [.. tuples.Where(tuple => tuple.Max() <= 2).Select(tuple => Array.ConvertAll(tuple, digit => (double)digit))];
        for (int trial = 0; trial < 60; trial++)
        {
            var model = new Model();
            Variable[] x = [.. Enumerable.Range(0, size).Select(j => model.Integer($"x{j}", 0, 2))];
            int[] planted = permutations[random.Next(permutations.Length)];
            HashSet<(int, int)> arcs = [];
            for (int seed = random.Next(3); seed >= 0; seed--)
            {
                (int i, int j) = (random.Next(size), random.Next(size));
                for (; i != j && arcs.Add((i, j)); (i, j) = (planted[i], planted[j]))
                {
                    model.Add(x[i] * Expr.Exp(x[j]) <= 3);
                }
            }

            Problem problem = ProblemOf(model);
            SymmetryGroup group = AutomorphismSearch.Run(problem, Deadline.None);
            int[][] symmetries = Array.FindAll(permutations, p => arcs.All(arc => arcs.Contains((p[arc.Item1], p[arc.Item2]))));
            Assert.Equal(symmetries.Length, group.Order);
            var domain = new FundamentalDomain(problem, group);
            foreach (double[] point in points)
            {
                double[] image = domain.Map(point)!;
                Assert.Contains(symmetries, p => p.Select(j => point[j]).SequenceEqual(image));
                Assert.All(domain.Restricted.Rows.Skip(problem.Rows.Length), row => Assert.True(row.Body.At(image) >= 0));
            }
        }
    }

    [Fact]
    public void RandomSymmetricComponentsKeepTheEnumeratedOptimumAndTheDebugSolution()
    {
        var random = new Random(5);
        for (int trial = 0; trial < 30; trial++)
        {
            var model = new Model();
            Expr objective = 0;
            List<double> best = [];
            double optimum = 0;
            for (int ring = 0; ring < 2; ring++)
            {
                (int a, int b, int c, int most) =
                    (random.Next(-5, 6), random.Next(-9, 10), random.Next(1, 4), random.Next(3, 12));
                Variable[] x = [.. Enumerable.Range(0, 4).Select(j => model.Integer($"x{ring}{j}", 0, 3))];
                model.Add(Expr.Sum(x.Select(variable => (Expr)variable)) <= most);
                objective += Expr.Sum(x.Select((v, j) => (a * v * x[(j + 1) % 4]) + (b * Expr.Sin(c * v) * v)));
                double Value(double[] p) => p.Select((v, j) => (a * v * p[(j + 1) % 4]) + (b * Math.Sin(c * v) * v)).Sum();
                double[] point = Enumerable.Range(0, 256).Select(k => new double[] { k >> 6, (k >> 4) & 3, (k >> 2) & 3, k & 3 })
                    .Where(p => p.Sum() <= most).MinBy(Value)!;
                best.AddRange(point);
                optimum += Value(point);
            }

            model.Minimize(objective);
            SolveOptions options = new() { Threads = 1, DebugSolution = [.. best] };
            SolveResult result = model.Solve(options, TestContext.Current.CancellationToken);
            Assert.Equal(SolveStatus.Optimal, result.Status);
            Assert.Equal(optimum, result.Objective!.Value, 1e-6 + (1e-4 * Math.Abs(optimum)));
            Assert.True(result.Bound <= optimum + 1e-6);
        }
    }

    [Fact]
    public void InspectionNamesTheStructure()
    {
        Model model = Packing(3);
        Variable u = model.Continuous("u", -2, 2), v = model.Continuous("v", -2, 3);
        model.Add((u * Expr.Sin(u)) + (u * v) == 1);
        model.Add((u * u) + (u * v) + (v * v) + u <= 4);
        Dictionary<string, string> lines = Inspection.Describe(model).ToDictionary();
        Assert.Equal("a group of order 12 on 6 variables", lines["Symmetry"]);
        Assert.Equal("2, the largest with 7 of 9 variables", lines["Components"]);
        Assert.Equal(("1", "1"), (lines["Univariate functions"], lines["Convex quadratics"]));
    }

    private static Model Packing(int count)
    {
        var model = new Model();
        Variable a = model.Continuous("a", 0, 2);
        Variable[] x = [.. Enumerable.Range(0, 2 * count).Select(j => model.Continuous($"x{j}", -1, 1))];
        for (int i = 0; i < count; i++)
        {
            for (int j = 0; j < i; j++)
            {
                model.Add(Expr.Pow(x[i] - x[j], 2) + Expr.Pow(x[count + i] - x[count + j], 2) >= 4 * a);
            }
        }

        model.Maximize(a);
        return model;
    }

    private static Problem ProblemOf(Model model) => new Translator(new ModelSnapshot(model)).Problem;

    private static SymmetryGroup GroupOf(Model model) => AutomorphismSearch.Run(ProblemOf(model), Deadline.None);

    private static SolveResult Solve(Model model, string symmetry) => model.Solve(
        new() { Threads = 1, NodeLimit = 5000, Settings = new Dictionary<string, string> { ["symmetry"] = symmetry } },
        TestContext.Current.CancellationToken);
}
