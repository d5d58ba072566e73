namespace Thalweg.Tests.Solving;

/// <summary>
/// A seeded model whose solutions can be listed: a few small integers under linear rows, with a linear or quadratic objective.
/// Some
/// also have an integer that an equation determines, one that occurs nowhere, and a continuous variable that enters concavely.
/// </summary>
internal sealed class SmallModel
{
    private readonly List<(int[] Coefficients, int Limit)> _rows = [];
    private readonly double[] _costs;
    private readonly List<(int First, int Second, int Weight)> _products = [];
    private readonly bool _hasContinuous;

    public SmallModel(int seed, int size = 5)
    {
        var random = new Random(seed);
        Integers = [.. Enumerable.Range(0, size)
            .Select(j => Model.Integer($"x{j}", size > 8 ? 0 : -random.Next(2), size > 8 ? 1 : random.Next(1, 3)))];
        int used = size - (seed % 4 == 0 ? 1 : 0);
        _costs = [.. Enumerable.Range(0, size)
            .Select(j => j >= used ? 0 : seed % 2 == 0 ? random.Next(-9, 10) : 18 * (random.NextDouble() - 0.5))];
        for (int i = 0; i < 3; i++)
        {
            _rows.Add(([.. Enumerable.Range(0, size).Select(j => j >= used ? 0 : random.Next(-4, 7))],
                random.Next(-2, 2 * size)));
            Model.Add(Expr.Sum(_rows[i].Coefficients.Zip(Integers, (a, x) => a * x)) <= _rows[i].Limit);
        }

        for (int k = 0; k < seed % 3 * size / 2; k++)
        {
            _products.Add((random.Next(used), random.Next(used), random.Next(-5, 6)));
        }

        Expr objective = Expr.Sum(_costs.Zip(Integers, (c, x) => c * x))
            + Expr.Sum(_products, p => p.Weight * Integers[p.First] * Integers[p.Second]);
        Model.Add(Model.Integer("twin") == (2 * Integers[0]) + 1);
        if (_hasContinuous = seed % 5 < 2)
        {
            Variable y = Model.Continuous("y", -4, 4);
            Model.Add((y - Integers[1]).Between(-1, 0.5));
            objective -= y * y;
        }

        Sign = seed % 7 < 3 ? -1 : 1;
        (Sign > 0 ? (Action<Expr>)Model.Minimize : Model.Maximize)(Sign * objective);
    }

    public Model Model { get; } = new();

    public Variable[] Integers { get; }

    /// <summary>The model's objective is this times the cost.</summary>
    public int Sign { get; }

    /// <summary>The feasible values of the integers with the least cost of each, cheapest first.</summary>
    public List<(int[] Values, double Cost)> Enumerate()
    {
        IEnumerable<int[]> points = [[]];
        foreach (Variable x in Integers)
        {
            points = points.SelectMany(start =>
                Enumerable.Range((int)x.Lower, (int)(x.Upper - x.Lower) + 1).Select(v => (int[])[.. start, v]));
        }

        return [.. points.Where(x => _rows.TrueForAll(row => row.Coefficients.Zip(x, (a, v) => a * v).Sum() <= row.Limit))
            .Select(x => (x, Cost: CostOf(x))).OrderBy(entry => entry.Cost)];
    }

    public double CostOf(int[] x) =>
        _costs.Zip(x, (c, v) => c * v).Sum() + _products.Sum(p => p.Weight * x[p.First] * x[p.Second])
        - (_hasContinuous ? Math.Max(Math.Pow(x[1] - 1, 2), Math.Pow(x[1] + 0.5, 2)) : 0);

    /// <summary>Asserts that the result lists the cheapest of these solutions, as many as were asked for.</summary>
    public void AssertBest(List<(int[] Values, double Cost)> all, int count, SolveResult result)
    {
        Assert.Equal(all.Count == 0 ? SolveStatus.Infeasible : SolveStatus.Optimal, result.Status);
        Assert.Equal(Math.Min(count, all.Count), result.Solutions.Count);
        int[][] listed = [.. result.Solutions.Select(solution => Array.ConvertAll(Integers, x => (int)solution[x]))];
        Assert.Equal(listed.Length, listed.DistinctBy(x => string.Join(' ', x)).Count());
        for (int k = 0; k < listed.Length; k++)
        {
            double tolerance = 2e-5 + (1.1e-4 * Math.Abs(all[k].Cost));
            Assert.Contains(all, entry => entry.Values.SequenceEqual(listed[k]));
            Assert.Equal(all[k].Cost, Sign * result.Solutions[k].Objective, tolerance);
            Assert.Equal(CostOf(listed[k]), Sign * result.Solutions[k].Objective, tolerance);
        }

        if (all.Count > 0)
        {
            Assert.Equal(result.Values, result.Solutions[0].Values);
            Assert.True(Sign * result.Bound <= all[0].Cost + 1e-6, $"The bound {result.Bound} passes the optimum.");
        }
    }
}
