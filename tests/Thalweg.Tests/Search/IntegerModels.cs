namespace Thalweg.Tests.Search;

/// <summary>Small models for the integer cuts and for learning, and a way to solve them with little else.</summary>
internal static class IntegerModels
{
    public static SolveOptions Bare(params IEnumerable<string> alsoOff) => new()
    {
        Algorithm = Algorithm.Spatial,
        Threads = 1,
        RelativeGap = 0,
        Settings = alsoOff.Concat(["presolve", "heuristics", "branching.strong"]).ToDictionary(name => name, _ => "off"),
    };

    public static long Successes(SolveResult result, string method) =>
        result.Statistics.Where(statistic => statistic.Name == method).Sum(statistic => statistic.Successes);

    /// <summary>A model of binaries and a few short ranges, some rows with a product, and its optimum by enumeration.</summary>
    public static (Model Model, double[]? Best, double Objective) Enumerated(int seed)
    {
        var random = new Random(seed);
        var model = new Model();
        int[] lower = [.. Enumerable.Range(0, 11).Select(j => j < 2 ? -random.Next(3) : 0)];
        int[] upper = [.. lower.Select((least, j) => least + (j < 3 ? 3 : 1))];
        Variable[] x = [.. lower.Select((least, j) => model.Integer($"x{j}", least, upper[j]))];
        double[] anchor = [.. lower.Select((least, j) => (double)random.Next(least, upper[j] + 1))];
        (Expr Body, Func<double[], double> At) Function(double density)
        {
            int largest = random.Next(2) == 0 ? 2 : 30;
            double unit = random.Next(4) == 0 ? 0.375 : 1;
            double[] a = [.. x.Select(_ => random.NextDouble() < density ? unit * random.Next(-largest / 2, largest + 1) : 0)];
            (int i, int j, double q) = (random.Next(x.Length), random.Next(x.Length), seed % 2 * random.Next(-2, 3));
            Expr linear = Expr.Sum(x, variable => a[variable.Index] * variable);
            return (q == 0 ? linear : linear + (q * x[i] * x[j]), point => Dot(a, point) + (q * point[i] * point[j]));
        }

        List<Func<double[], bool>> checks = [];
        for (int row = random.Next(3, 9); row > 0; row--)
        {
            (Expr body, Func<double[], double> at) = Function(0.6);
            bool isEquation = random.Next(6) == 0;
            double side = at(anchor) + random.Next(isEquation ? 0 : -1, isEquation ? 1 : 4);
            model.Add(isEquation ? body == side : body <= side);
            checks.Add(point => isEquation ? at(point) == side : at(point) <= side);
        }

        (Expr objective, Func<double[], double> value) = Function(1);
        model.Maximize(objective);
        double[]? best = Points(lower, upper).Where(point => checks.TrueForAll(check => check(point))).MaxBy(value);
        return (model, best, best is null ? double.NaN : value(best));
    }

    /// <summary>Production with set-up costs and stock. Odd seeds have a convex cost and a free column too.</summary>
    public static Model LotSizing(int seed, int periods)
    {
        var random = new Random(seed);
        var model = new Model();
        Expr cost = 0, stock = 0;
        for (int t = 0; t < periods; t++)
        {
            Variable open = model.Integer($"open{t}", 0, t % 5 == 4 ? 3 : 1), made = model.Continuous($"made{t}", 0);
            Variable next = model.Continuous($"stock{t}", seed % 2 == 1 && t == 2 ? double.NegativeInfinity : 0);
            model.Add(made <= random.Next(40, 120) * open);
            model.Add(stock + made - next == 5 + (30 * random.NextDouble()));
            cost += (random.Next(50, 150) * open) + (random.Next(1, 4) * made) + (seed % 2 == 1 ? 0.05 * next * next : next);
            stock = next;
        }

        model.Minimize(cost);
        return model;
    }

    /// <summary>Weights of binaries that must split evenly in each of a few rows, which takes branching to settle.</summary>
    public static Model MarketSplit(int rows, int columns)
    {
        var random = new Random(5);
        var model = new Model();
        Variable[] x = [.. Enumerable.Range(0, columns).Select(j => model.Binary($"x{j}"))];
        for (int row = 0; row < rows; row++)
        {
            int[] weights = [.. x.Select(_ => random.Next(100))];
            model.Add(Expr.Sum(x, variable => weights[variable.Index] * variable) == weights.Sum() / 2);
        }

        return model;
    }

    private static double Dot(double[] a, double[] point)
    {
        double sum = 0;
        for (int j = 0; j < a.Length; j++)
        {
            sum += a[j] * point[j];
        }

        return sum;
    }

    private static IEnumerable<double[]> Points(int[] lower, int[] upper)
    {
        double[] point = [.. lower.Select(least => (double)least)];
        for (int j = 0; j < point.Length;)
        {
            yield return [.. point];
            for (j = 0; j < point.Length && ++point[j] > upper[j]; j++)
            {
                point[j] = lower[j];
            }
        }
    }
}
