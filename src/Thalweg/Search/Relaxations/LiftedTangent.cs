using Thalweg.Numerics;

namespace Thalweg.Search.Relaxations;

/// <summary>
/// For nonnegative x and y on a box, the least r x + y with xy = w is a concave function of w. So r x + y lies above that
/// function's secant over the range of w: a tangent of the hyperbola, lifted to the product's bounds (Belotti, Miller and
/// Namazifar 2010). Factors that are never positive enter with their signs changed.
/// </summary>
internal static class LiftedTangent
{
    private const double Margin = 1e-13;

    /// <summary>
    /// The best ratio at a point; null unless the factors keep their signs and the product's bounds say more than theirs.
    /// </summary>
    public static double? RatioAt(ProductTerm term, Box box, ReadOnlySpan<double> point)
    {
        (Interval x, Interval y, Interval w) = (box[term.Left].Abs(), box[term.Right].Abs(), box[term.Result].Abs());
        double ratio = Math.Abs(term.Right.At(point) / term.Left.At(point));
        bool isTighter = w.Lower > 1.01 * x.Lower * y.Lower || w.Upper < 0.99 * x.Upper * y.Upper;
        return isTighter && ratio is > 1e-6 and < 1e6 ? ratio : null;
    }

    public static bool TryBuild(ProductTerm term, double ratio, Box box, RowBuilder row)
    {
        (double leftSign, double rightSign) = (SignOf(box[term.Left]), SignOf(box[term.Right]));
        (Interval x, Interval y) = (leftSign * box[term.Left], rightSign * box[term.Right]);
        Interval w = (leftSign * rightSign * box[term.Result]).Intersect(x * y);
        if (leftSign * rightSign == 0 || w.IsEmpty || x.IsPoint || y.IsPoint)
        {
            return false;
        }

        // The function is concave only if the ray y = r x meets the box.
        ratio = Math.Clamp(ratio, y.Lower / x.Upper, y.Upper / Math.Abs(x.Lower));
        double atLower = Least(w.Lower, ratio, x, y);
        double slope = w.IsBounded && w.Width > 1e-9 * w.Upper
            ? (Least(w.Upper, ratio, x, y) - atLower) / w.Width * (1 - Margin)
            : 0;
        row.Add(term.Left, ratio * leftSign);
        row.Add(term.Right, rightSign);
        row.Add(term.Result, -slope * leftSign * rightSign);
        row.AddConstant(slope * w.Lower);
        row.AddConstant(-atLower * (1 - Margin));
        return true;
    }

    private static double SignOf(Interval range) => range.Lower >= 0 ? 1 : range.Upper <= 0 ? -1 : 0;

    /// <summary>
    /// The least r x + y with xy = w: 2 sqrt(r w), continued along its tangents where a bound of the box binds.
    /// </summary>
    private static double Least(double w, double ratio, Interval x, Interval y)
    {
        if (w <= 0)
        {
            return (ratio * x.Lower) + y.Lower;
        }

        double left = Math.Sqrt(w / ratio);
        left = Math.Min(Math.Max(left, Math.Max(x.Lower, w / y.Upper)), Math.Min(x.Upper, w / Math.Abs(y.Lower)));
        return (ratio * left) + (w / left);
    }
}
