using Thalweg.Formats;

namespace Thalweg.Energy.PowerFlow.Matpower;

/// <summary>
/// A row of gencost or dclinecost: the model, the costs of starting and stopping, a count n, and then n points (model 1) or n
/// coefficients with the highest power first (model 2).
/// </summary>
internal static class CostTable
{
    public const int LeadingColumns = 4;

    private const int PiecewiseLinear = 1;
    private const int Polynomial = 2;

    /// <summary>A slope that falls by less than this share comes from rounded points.</summary>
    private const double SlopeRounding = 1e-4;

    public static CostCurve Read(CaseRow row, bool inService, WarningLog warnings)
    {
        (int model, int count) = (row.Integer(1, "the cost model"), row.Integer(4, "the count"));
        if (model is not (PiecewiseLinear or Polynomial))
        {
            throw row.Error($"the cost model is {model}, not 1 (piecewise linear) or 2 (polynomial)");
        }

        long needed = LeadingColumns + ((model == Polynomial ? 1L : 2L) * count);
        if (count < 0 || needed > row.Columns)
        {
            throw row.Error(count < 0
                ? $"the count in column 4 is {count}"
                : $"this row is too short: it has {row.Columns} entries, and its count of {count} needs {needed}");
        }

        if (Enumerable.Range((int)needed + 1, row.Columns - (int)needed).Any(column => row[column] != 0))
        {
            warnings.Add(row.Position, "a cost has more numbers than its count in column 4 says; the rest are not used");
        }

        try
        {
            return model == Polynomial
                ? CostCurve.Polynomial([.. Enumerable.Range(0, count).Select(power => row[LeadingColumns + count - power])])
                : ReadPoints(row, count, warnings);
        }
        catch (ArgumentException error)
        {
            return inService ? throw row.Error(MatpowerReader.AsCause(error.Message)) : CostCurve.Zero;
        }
    }

    public static double[] Row(CostCurve cost, (double Startup, double Shutdown) commitment = default)
    {
        // MATPOWER expects at least a slope and a constant.
        double[] coefficients = [.. new double[Math.Max(0, 2 - cost.Coefficients.Count)], .. cost.Coefficients.Reverse()];
        IEnumerable<double> points = cost.Points.SelectMany(point => new[] { point.Power, point.Cost });
        return cost.Points.Count > 0
            ? [PiecewiseLinear, commitment.Startup, commitment.Shutdown, cost.Points.Count, .. points]
            : [Polynomial, commitment.Startup, commitment.Shutdown, coefficients.Length, .. coefficients];
    }

    /// <summary>Programs that export a fixed number of points repeat some.</summary>
    private static CostCurve ReadPoints(CaseRow row, int count, WarningLog warnings)
    {
        (double Power, double Cost)[] points = [.. Enumerable.Range(0, count).Select(k => (row[5 + (2 * k)], row[6 + (2 * k)]))];
        points = [.. points.Where((point, k) => k == 0 || point != points[k - 1])];
        if (points.Length == 1)
        {
            warnings.Add(row.Position, "a piecewise-linear cost has only one point, so it is taken as constant");
            return CostCurve.Polynomial(points[0].Cost);
        }

        CostCurve curve = CostCurve.PiecewiseLinear(points);
        double[] slopes = [.. points.Zip(points.Skip(1), (left, right) => (right.Cost - left.Cost) / (right.Power - left.Power))];
        if (slopes.Zip(slopes.Skip(1)).Any(pair => pair.Second < pair.First - (SlopeRounding * Math.Abs(pair.First))))
        {
            warnings.Add(
                row.Position,
                "a piecewise-linear cost is not convex; it is taken as written, where MATPOWER takes its highest line");
        }

        return curve;
    }
}
