namespace Thalweg.Tests.Search.Heuristics;

/// <summary>Seeded models whose root relaxation is fractional.</summary>
internal static class HeuristicModels
{
    /// <summary>
    /// Units with a fixed cost, a least output and a convex running cost meet a demand. The binaries come first.
    /// </summary>
    public static Model Commitment(int units)
    {
        var (model, random) = (new Model(), new Random(1));
        Variable[] isOn = [.. Enumerable.Range(0, units).Select(k => model.Binary($"on{k}"))];
        Variable[] output = [.. Enumerable.Range(0, units).Select(k => model.Continuous($"output{k}", 0, 10))];
        for (int k = 0; k < units; k++)
        {
            model.Add(output[k] <= 10 * isOn[k]);
            model.Add(output[k] >= isOn[k]);
        }

        model.Add(Expr.Sum(output) == 2 * units);
        model.Minimize(Expr.Sum(isOn.Zip(output, (on, power) =>
            (random.Next(20, 60) * on) + ((0.5 + random.NextDouble()) * power * power))));
        return model;
    }

    /// <summary>The dear solution of <see cref="Commitment"/> with every unit on.</summary>
    public static double[] AllOn(int units) => [.. Enumerable.Repeat(1.0, units), .. Enumerable.Repeat(2.0, units)];

    /// <summary>Whole numbers of batches, each of a continuous size, must meet demands exactly within a capacity.</summary>
    public static Model Batches()
    {
        var model = new Model();
        double[] demands = [17, 23, 31, 13];
        Variable[] count = [.. demands.Select((_, k) => model.Integer($"count{k}", 1, 12))];
        Variable[] size = [.. demands.Select((_, k) => model.Continuous($"size{k}", 1, 9))];
        for (int k = 0; k < demands.Length; k++)
        {
            model.Add(count[k] * size[k] == demands[k]);
        }

        model.Add(Expr.Sum(size) <= 21.3);
        model.Minimize(Expr.Sum(count.Zip(size, (batches, volume) => (3 * batches) + (1.7 * volume))));
        return model;
    }

    /// <summary>The least of a random quadratic in binaries, which may have to form a permutation matrix.</summary>
    public static (Model Model, double Least) BinaryQuadratic(int side, bool isAssignment)
    {
        var (model, random, count) = (new Model(), new Random(2), side * side);
        Variable[] x = [.. Enumerable.Range(0, count).Select(k => model.Binary($"x{k}"))];
        (int I, int J, int Weight)[] pairs =
            [.. from i in Enumerable.Range(0, count) from j in Enumerable.Range(0, i) select (i, j, random.Next(-9, 10))];
        model.Minimize(Expr.Sum(pairs.Select(pair => pair.Weight * x[pair.I] * x[pair.J])));
        for (int line = 0; isAssignment && line < side; line++)
        {
            model.Add(Expr.Sum(x.Where((_, k) => k / side == line)) == 1);
            model.Add(Expr.Sum(x.Where((_, k) => k % side == line)) == 1);
        }

        IEnumerable<long> points =
            isAssignment ? Permutations(side, side) : Enumerable.Range(0, 1 << count).Select(bits => (long)bits);
        return (model, points.Min(Value));

        double Value(long bits) => pairs.Sum(pair => pair.Weight * ((bits >> pair.I) & (bits >> pair.J) & 1));
    }

    private static IEnumerable<long> Permutations(int side, int rows) => rows == 0 ? [0]
        : from bits in Permutations(side, rows - 1)
          from column in Enumerable.Range(0, side)
          where Enumerable.Range(0, side).All(row => ((bits >> ((row * side) + column)) & 1) == 0)
          select bits | (1L << (((rows - 1) * side) + column));
}
