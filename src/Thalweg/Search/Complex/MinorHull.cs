using Thalweg.Numerics;

namespace Thalweg.Search.Complex;

/// <summary>First W11 + Second W22 + Real Re(W12) + Imaginary Im(W12) + Constant &gt;= 0.</summary>
internal readonly record struct MinorCut(double First, double Second, double Real, double Imaginary, double Constant)
{
    public double At(double first, double second, double real, double imaginary) =>
        (First * first) + (Second * second) + (Real * real) + (Imaginary * imaginary) + Constant;
}

/// <summary>
/// The linear inequalities that, with the cone, give the convex hull of the 2 x 2 Hermitian matrices of rank one whose magnitudes
/// u and v and angle lie in ranges (Chen, Atamtürk and Oren).
/// </summary>
/// <remarks>
/// With the angle within d of p, X = Re(W12 exp(-ip)) is at least uv cos d. While d is at most a right angle, any linear
/// underestimate of uv in W11 and W22 then gives a cut. The hull takes the two planes through three corners of the box. A range
/// [a, b] of u / v gives a third, (a + b) uv &gt;= W11 + ab W22, whose error does not grow with the magnitudes' own ranges.
/// </remarks>
internal static class MinorHull
{
    public const int MostCuts = 7;

    private const double Margin = 1e-13;

    /// <summary>A side of the ratio's range counts if it cuts off this share of the range that the magnitudes imply.</summary>
    private const double RatioShare = 0.02;

    /// <summary>Writes the cuts and returns their number. The ratio is u / v, or has no upper bound if it is not known.</summary>
    public static int Cuts(Interval u, Interval v, Interval angle, Interval ratio, Span<MinorCut> cuts)
    {
        int count = 0;
        bool isBounded = u.IsBounded && v.IsBounded, hasRatio = false;
        if (isBounded && ratio.IsBounded && u.Lower > 0 && v.Lower > 0)
        {
            (double least, double most) = (u.Lower / v.Upper, u.Upper / v.Lower);
            if (ratio.Lower > least + (RatioShare * (most - least)))
            {
                cuts[count++] = new(1, -ratio.Lower * ratio.Lower, 0, 0, 0);
            }

            if (ratio.Upper < most - (RatioShare * (most - least)))
            {
                cuts[count++] = new(-1, ratio.Upper * ratio.Upper, 0, 0, 0);
            }

            hasRatio = count > 0;
        }

        if (!Arcs.IsFull(angle))
        {
            (double sine, double cosine) = Math.SinCos(Arcs.Middle(angle));
            double shrink = Math.Cos(angle.Width / 2);
            MinorCut Above(double first, double second, double constant) =>
                new(-shrink * first, -shrink * second, cosine, sine, -shrink * constant);

            if (angle.Width > Math.PI)
            {
                // The cosine is negative, so this needs an overestimate of uv.
                double scale = isBounded && u.Upper > 0 && v.Upper > 0 ? Arcs.Middle(v) / Arcs.Middle(u) : 1;
                cuts[count++] = Above(scale / 2, 0.5 / scale, 0);
            }
            else
            {
                cuts[count++] = new(0, 0, -Math.Sin(angle.Lower), Math.Cos(angle.Lower), 0);
                cuts[count++] = new(0, 0, Math.Sin(angle.Upper), -Math.Cos(angle.Upper), 0);
                (double uSum, double vSum) = (u.Lower + u.Upper, v.Lower + v.Upper);
                (double low, double high) = (u.Lower * v.Lower, u.Upper * v.Upper);
                if (isBounded && high > 0)
                {
                    cuts[count++] = Above(v.Upper / uSum, u.Upper / vSum, high * (low - high) / (uSum * vSum));
                    cuts[count++] = Above(v.Lower / uSum, u.Lower / vSum, low * (high - low) / (uSum * vSum));
                }
                else
                {
                    cuts[count++] = Above(0, 0, low);
                }

                if (hasRatio)
                {
                    double sum = ratio.Lower + ratio.Upper;
                    cuts[count++] = Above(1 / sum, ratio.Lower * ratio.Upper / sum, 0);
                }
            }
        }

        (double uSize, double vSize) = isBounded ? (u.Upper, v.Upper) : (1, 1);
        foreach (ref MinorCut cut in cuts[..count])
        {
            double size = (Math.Abs(cut.First) * uSize * uSize) + (Math.Abs(cut.Second) * vSize * vSize) + (uSize * vSize);
            cut = cut with { Constant = cut.Constant + (Margin * size) };
        }

        return count;
    }

    /// <summary>
    /// How far from rank one the hull lets a minor be: the least eigenvalue halfway between the two extreme matrices whose ratios
    /// and angles differ most. Their mean has the determinant |x1 y2 - x2 y1|^2 / 4, for the vectors x and y.
    /// </summary>
    public static double WorstEigenvalue(Interval u, Interval v, double angleWidth, double ratioWidth)
    {
        (double low, double high) = (u.Lower * v.Lower, u.Upper * v.Upper);
        double radial = double.IsFinite(ratioWidth) ? Math.Min(high - low, ratioWidth * v.Upper * v.Upper) : high - low;

        // Past half a turn the hull grows no worse, but it takes more splits to improve.
        double sine = angleWidth > Math.PI ? Math.Min(angleWidth, Math.Tau) / Math.PI : Math.Sin(angleWidth / 2);
        double trace = (u.Upper * u.Upper) + (v.Upper * v.Upper);
        return trace > 0 ? ((radial * radial / 4) + (Arcs.Middle(new(low, high)) * high * sine * sine)) / trace : 0;
    }

    public static double LeastEigenvalue(double first, double second, double real, double imaginary) =>
        (first + second - double.Hypot(first - second, 2 * double.Hypot(real, imaginary))) / 2;
}
