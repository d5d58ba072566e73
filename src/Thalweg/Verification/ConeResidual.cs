using Thalweg.Modeling;
using Thalweg.Numerics;

namespace Thalweg.Verification;

/// <summary>
/// How far entries are from their cone: the least t &gt;= 0 at which they lie in it once each has moved t times its scale in the
/// direction <see cref="ConeShape.Inward"/>. That is norm - radius for a second-order cone and minus the least eigenvalue for a
/// matrix, both over the largest scale. In the other cones each entry keeps its own scale, so that a large side does not excuse a
/// small one. For one thread.
/// </summary>
internal sealed class ConeResidual(Deadline deadline)
{
    private const double Least = 1e-15, Largest = 1e300;

    /// <summary>A residual found by bisection is too large by at most this factor.</summary>
    private const double Accuracy = 1.001;

    private readonly MatrixResidual _matrices = new(deadline);

    /// <summary>The residual; infinite if an entry is not finite, or if time ran out on a large matrix.</summary>
    /// <param name="shape">The cone.</param>
    /// <param name="entries">The values of its entries.</param>
    /// <param name="scales">The scale of each entry, or nothing for all ones.</param>
    /// <param name="isVerdict">Whether any amount will do for a residual beyond the tolerance.</param>
    public double Of(ConeShape shape, ReadOnlySpan<double> entries, ReadOnlySpan<double> scales = default, bool isVerdict = false)
    {
        double scale = 1;
        for (int k = 0; k < entries.Length; k++)
        {
            if (!double.IsFinite(entries[k]))
            {
                return double.PositiveInfinity;
            }

            scale = scales.IsEmpty ? 1 : Math.Max(scale, scales[k]);
        }

        if (shape.Kind == ConeKind.Semidefinite)
        {
            return _matrices.Of(shape, entries, scale, isVerdict);
        }

        double norm = Norm(entries[shape.HeadCount..]);
        if (shape.Kind == ConeKind.SecondOrder)
        {
            return Math.Max(0, norm - entries[0]) / scale;
        }

        if (Holds(shape, entries, scales, norm, 0))
        {
            return 0;
        }

        (double low, double high) = (Least, Largest);
        while (high > Accuracy * low)
        {
            double middle = Math.Sqrt(low) * Math.Sqrt(high);
            (low, high) = Holds(shape, entries, scales, norm, middle) ? (low, middle) : (middle, high);
        }

        return high;
    }

    public static double Norm(ReadOnlySpan<double> vector)
    {
        double largest = DenseKernels.MaxNorm(vector), sum = 0;
        foreach (double value in largest > 0 ? vector : [])
        {
            sum += value / largest * (value / largest);
        }

        return largest * Math.Sqrt(sum);
    }

    private static bool Holds(ConeShape shape, ReadOnlySpan<double> entries, ReadOnlySpan<double> scales, double norm, double t)
    {
        static double Moved(ReadOnlySpan<double> entries, ReadOnlySpan<double> scales, int k, double t) =>
            entries[k] + (scales.IsEmpty ? t : t * scales[k]);

        if (shape.Kind == ConeKind.Exponential)
        {
            (double x, double y, double z) =
                (Moved(entries, scales, 0, t), Moved(entries, scales, 1, t), Moved(entries, scales, 2, -t));
            return x >= 0 && (y == 0 ? z <= 0 : y > 0 && z <= y * (Math.Log(x) - Math.Log(y)));
        }

        // A negative side makes the mean not a number, which fails the comparison.
        double mean = shape.Kind == ConeKind.Rotated ? Math.Sqrt(2) : 1;
        for (int k = 0; k < shape.HeadCount; k++)
        {
            double side = Moved(entries, scales, k, t);
            mean *= side < 0 ? double.NaN : shape.Kind == ConeKind.Rotated ? Math.Sqrt(side) : Math.Pow(side, shape.Weights[k]);
        }

        return mean >= norm;
    }
}
