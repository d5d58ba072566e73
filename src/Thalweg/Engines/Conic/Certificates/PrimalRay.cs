using Thalweg.Numerics;

namespace Thalweg.Engines.Conic.Certificates;

/// <summary>
/// Checks a direction along which every feasible point stays feasible and the objective falls without end.
/// </summary>
/// <remarks>
/// A sum counts as zero where its terms cancel to a small fraction of themselves. Along the surface of a cone, that buys a
/// descent of the fraction's square root: t &gt;= |(x, y)| and t &lt;= x force y = 0, yet (1, 1, 3e-5) misses them by only 5e-10.
/// So a direction that needs the tolerance must descend far more steeply than that.
/// </remarks>
internal sealed class PrimalRay(ConicProblem problem, ConeMembership cones)
{
    private const double Cancellation = 1e-9, Descent = 1e-6;

    /// <summary>A steep descent, as a share of the largest cost times the largest step in a cone.</summary>
    private const double Steep = 1e-3;

    /// <summary>Whether the direction, which it cleans, is such a ray.</summary>
    public bool Check(double[] ray)
    {
        for (int j = 0; j < ray.Length; j++)
        {
            ray[j] = double.IsFinite(ray[j] > 0 ? problem.Upper[j] : problem.Lower[j]) ? 0 : ray[j];
        }

        double largest = DenseKernels.MaxNorm(ray);
        foreach (double threshold in DualCertificate.Thresholds)
        {
            DualCertificate.Clean(ray, threshold * largest);
            if (double.IsFinite(largest) && Descends(ray) && Keeps(ray, isStrict: !IsSteep(ray)))
            {
                return true;
            }
        }

        return false;
    }

    private static (double Sum, double Error) Sum(IEnumerable<double> terms, double cancellation)
    {
        (double sum, double magnitude) = (0, 0);
        foreach (double term in terms)
        {
            (sum, magnitude) = (sum + term, magnitude + Math.Abs(term));
        }

        return (sum, cancellation * magnitude);
    }

    /// <summary>Whether a sum does not move towards a finite side. Its error counts for it, or if strict, against it.</summary>
    private static bool Keeps(IEnumerable<double> terms, double lower, double upper, bool isStrict)
    {
        (double change, double error) = Sum(terms, isStrict ? -Cancellation : Cancellation);
        return (double.IsInfinity(upper) || change <= error) && (double.IsInfinity(lower) || change >= -error);
    }

    private (double Sum, double Error) Slope(double[] ray) => Sum(problem.Cost.Select((cost, j) => cost * ray[j]), Descent);

    private bool Descends(double[] ray) => Slope(ray) is var (slope, error) && slope < -error;

    private bool IsSteep(double[] ray)
    {
        double cost = problem.Cost.Where((_, j) => ray[j] != 0).Max(Math.Abs);
        double step = problem.Cones.SelectMany(block => block.Entries).Where(entry => entry.Variable != ConicEntry.One)
            .Select(entry => Math.Abs(ray[entry.Variable])).DefaultIfEmpty().Max();
        return -Slope(ray).Sum >= Steep * cost * step;
    }

    private bool Keeps(double[] ray, bool isStrict) =>
        problem.Quadratic
            .SelectMany(
                term => new[] { (term.First, term.Second, term.Coefficient), (term.Second, term.First, term.Coefficient) })
            .GroupBy(term => term.Item1, term => term.Coefficient * ray[term.Item2])
            .All(row => Keeps(row, 0, 0, isStrict))
        && problem.Rows.Index().All(row => Keeps(
            row.Item.Variables.Zip(row.Item.Coefficients, (variable, coefficient) => coefficient * ray[variable]),
            problem.RowLower[row.Index], problem.RowUpper[row.Index], isStrict))
        && problem.Cones.TrueForAll(block => Keeps(block, ray, isStrict));

    private bool Keeps(ConicBlock block, double[] ray, bool isStrict)
    {
        double[] value = block.At(ray, isRay: true), magnitude = new double[value.Length];
        foreach (ConicEntry entry in block.Entries.Where(entry => entry.Variable != ConicEntry.One))
        {
            double size = Math.Abs(entry.Coefficient * ray[entry.Variable]);
            magnitude[block.PlaceOf(entry)] += size;
            if (block.CountOf(entry) == 2)
            {
                magnitude[block.PlaceOf(ConicBlock.Mirror(entry))] += size;
            }
        }

        for (int k = 0; k < value.Length && !isStrict; k++)
        {
            value[k] = Math.Abs(value[k]) <= Cancellation * magnitude[k] ? 0 : value[k];
        }

        foreach (int place in ConeMembership.Heads(block))
        {
            value[place] += Cancellation * (isStrict ? -magnitude[place] : value[place]);
        }

        return cones.Contains(block, value);
    }
}
