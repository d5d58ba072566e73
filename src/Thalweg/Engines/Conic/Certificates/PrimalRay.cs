using Thalweg.Numerics;

namespace Thalweg.Engines.Conic.Certificates;

/// <summary>
/// Checks a direction along which every feasible point stays feasible and the objective falls without end. A sum counts as zero
/// only where its terms cancel to a small fraction of themselves, so the check does not depend on the units of the problem.
/// </summary>
internal sealed class PrimalRay(ConicProblem problem, ConeMembership cones)
{
    private const double Cancellation = 1e-9, Descent = 1e-6;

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
            if (double.IsFinite(largest) && Descends(ray) && KeepsRows(ray)
                && problem.Cones.TrueForAll(block => Keeps(block, ray)))
            {
                return true;
            }
        }

        return false;
    }

    private static double Sum(IEnumerable<double> terms, double cancellation)
    {
        (double sum, double magnitude) = (0, 0);
        foreach (double term in terms)
        {
            (sum, magnitude) = (sum + term, magnitude + Math.Abs(term));
        }

        return Math.Abs(sum) <= cancellation * magnitude ? 0 : sum;
    }

    private bool Descends(double[] ray) =>
        Sum(problem.Cost.Select((cost, j) => cost * ray[j]), Descent) < 0
        && problem.Quadratic
            .SelectMany(
                term => new[] { (term.First, term.Second, term.Coefficient), (term.Second, term.First, term.Coefficient) })
            .GroupBy(term => term.Item1, term => term.Coefficient * ray[term.Item2])
            .All(row => Sum(row, Cancellation) == 0);

    private bool KeepsRows(double[] ray) => Enumerable.Range(0, problem.Rows.Count).All(i =>
    {
        ConicForm row = problem.Rows[i];
        double change = Sum(row.Variables.Select((variable, k) => row.Coefficients[k] * ray[variable]), Cancellation);
        return change == 0 || double.IsInfinity(change > 0 ? problem.RowUpper[i] : problem.RowLower[i]);
    });

    private bool Keeps(ConicBlock block, double[] ray)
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

        for (int k = 0; k < value.Length; k++)
        {
            value[k] = Math.Abs(value[k]) <= Cancellation * magnitude[k] ? 0 : value[k];
        }

        foreach (int place in ConeMembership.Heads(block))
        {
            value[place] *= 1 + Cancellation;
        }

        return cones.Contains(block, value);
    }
}
