namespace Thalweg.Energy.PowerFlow.Formulations;

/// <summary>Lines below a polynomial cost on a range, which together come close to its convex envelope.</summary>
/// <remarks>
/// The slopes are those of the lower hull of a coarse grid. Each line is lowered until it passes below a fine grid of step h, and
/// then by M h^2 / 8, where M bounds |f''|: between two grid points f is no further than that below their chord.
/// </remarks>
internal static class SupportingLines
{
    private const int CoarseSteps = 24, FineSteps = 2048;

    /// <summary>Covers the rounding of a value, as a share of the sum of its terms' sizes.</summary>
    private const double Rounding = 1e-12;

    public static IEnumerable<(double Slope, double Intercept)> Of(CostCurve polynomial, double lower, double upper)
    {
        double Power(int k, int steps) => double.Lerp(lower, upper, (double)k / steps);
        double Chord(int from, int to) =>
            (polynomial.At(Power(to, CoarseSteps)) - polynomial.At(Power(from, CoarseSteps)))
                * CoarseSteps / ((to - from) * (upper - lower));

        double reach = Math.Max(Math.Abs(lower), Math.Abs(upper)), step = (upper - lower) / FineSteps;
        double margin = polynomial.Coefficients.Select((coefficient, degree) => Math.Abs(coefficient) * Math.Pow(reach, degree)
            * (Rounding + (degree * (degree - 1) * Math.Pow(step / reach, 2) / 8))).Sum();
        for (int from = 0, to; from < CoarseSteps; from = to)
        {
            to = Enumerable.Range(from + 1, CoarseSteps - from).MinBy(k => Chord(from, k));
            double slope = Chord(from, to);
            yield return (slope, Enumerable.Range(0, FineSteps + 1).Select(k => Power(k, FineSteps))
                .Min(power => polynomial.At(power) - (slope * power)) - margin);
        }
    }
}
