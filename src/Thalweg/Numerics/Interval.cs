using System.Runtime.CompilerServices;
using static Thalweg.Numerics.Rounding;

namespace Thalweg.Numerics;

/// <summary>
/// A closed interval of reals, possibly unbounded or empty. Arithmetic rounds outward, keeps exact results exact, takes zero
/// times infinity as zero, and gives the empty interval when an operand is empty.
/// </summary>
internal readonly record struct Interval(double Lower, double Upper)
{
    public static Interval Entire => new(double.NegativeInfinity, double.PositiveInfinity);

    public static Interval Empty => new(double.PositiveInfinity, double.NegativeInfinity);

    public static Interval NonNegative => new(0, double.PositiveInfinity);

    public bool IsEmpty => !(Lower <= Upper);

    public bool IsBounded => Lower > double.NegativeInfinity && Upper < double.PositiveInfinity;

    public bool IsPoint => Lower == Upper;

    public double Width => Lower < Upper ? Upper - Lower : 0;

    /// <summary>The largest absolute value.</summary>
    public double Magnitude => Larger(-Lower, Upper);

    public static Interval Point(double value) => new(value, value);

    public static Interval operator -(Interval x) => new(0 - x.Upper, 0 - x.Lower);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Interval operator +(Interval x, Interval y) =>
        x.IsEmpty || y.IsEmpty ? Empty : new(AddDown(x.Lower, y.Lower), AddUp(x.Upper, y.Upper));

    public static Interval operator +(Interval x, double y) => x + Point(y);

    public static Interval operator +(double x, Interval y) => y + Point(x);

    public static Interval operator -(Interval x, Interval y) => x + -y;

    public static Interval operator -(Interval x, double y) => x + Point(-y);

    public static Interval operator -(double x, Interval y) => -y + Point(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Interval operator *(double factor, Interval x) => x.IsEmpty ? Empty
        : new(MultiplyDown(factor, factor >= 0 ? x.Lower : x.Upper), MultiplyUp(factor, factor >= 0 ? x.Upper : x.Lower));

    public static Interval operator *(Interval x, double factor) => factor * x;

    public static Interval operator *(Interval x, Interval y)
    {
        if (x.IsEmpty || y.IsEmpty)
        {
            return Empty;
        }

        if (x.Lower < 0 && x.Upper > 0)
        {
            if (y.Lower < 0 && y.Upper > 0)
            {
                return new(
                    Smaller(MultiplyDown(x.Lower, y.Upper), MultiplyDown(x.Upper, y.Lower)),
                    Larger(MultiplyUp(x.Lower, y.Lower), MultiplyUp(x.Upper, y.Upper)));
            }

            (x, y) = (y, x);
        }

        if (x.Lower < 0)
        {
            (x, y) = (-x, -y);
        }

        return new(MultiplyDown(y.Lower >= 0 ? x.Lower : x.Upper, y.Lower),
            MultiplyUp(y.Upper >= 0 ? x.Upper : x.Lower, y.Upper));
    }

    /// <summary>The quotient by a nonzero number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Interval operator /(Interval x, double divisor) => x.IsEmpty ? Empty : new(
        DivideDown(divisor > 0 ? x.Lower : -x.Upper, Math.Abs(divisor)),
        DivideUp(divisor > 0 ? x.Upper : -x.Lower, Math.Abs(divisor)));

    /// <summary>
    /// The hull of the x in <paramref name="within"/> such that x f lies in the product for some f in the factor.
    /// </summary>
    public static Interval Divide(Interval product, Interval factor, Interval within)
    {
        if (product.IsEmpty || factor.IsEmpty)
        {
            return Empty;
        }

        if (product.Contains(0) && factor.Contains(0))
        {
            return within;
        }

        Interval overPositive = factor.Upper > 0 ? Quotient(product, factor).Intersect(within) : Empty;
        return factor.Lower < 0 ? overPositive.Hull(Quotient(-product, -factor).Intersect(within)) : overPositive;
    }

    public bool Contains(double value) => Lower <= value && value <= Upper;

    public bool Contains(Interval other) => Lower <= other.Lower && other.Upper <= Upper;

    public double Clamp(double value) => value < Lower ? Lower : value > Upper ? Upper : value;

    /// <summary>The common part. Where there is none the ends cross, by the distance between the two.</summary>
    public Interval Intersect(Interval other) => new(Larger(Lower, other.Lower), Smaller(Upper, other.Upper));

    public Interval Hull(Interval other) => other.IsEmpty ? (IsEmpty ? Empty : this)
        : IsEmpty ? other : new(Smaller(Lower, other.Lower), Larger(Upper, other.Upper));

    /// <summary>The absolute values.</summary>
    public Interval Abs() => IsEmpty ? Empty : Lower >= 0 ? this : Upper <= 0 ? -this : new(0, Magnitude);

    /// <summary>The hull of the points whose absolute value lies in an interval of nonnegative numbers.</summary>
    public Interval WithAbsIn(Interval magnitudes) => Intersect(magnitudes).Hull(Intersect(-magnitudes));

    /// <summary>The interval with each end moved outward by a relative error.</summary>
    public Interval Widened(double error = FunctionError) => IsEmpty ? Empty : new(Below(Lower, error), Above(Upper, error));

    public override string ToString() => FormattableString.Invariant($"[{Lower}, {Upper}]");

    /// <summary>The quotient by the positive part of the divisor.</summary>
    private static Interval Quotient(Interval x, Interval divisor)
    {
        double least = Larger(divisor.Lower, 0);
        return new(
            DivideDown(x.Lower, x.Lower >= 0 ? divisor.Upper : least), DivideUp(x.Upper, x.Upper <= 0 ? divisor.Upper : least));
    }

    private static double Smaller(double a, double b) => double.MinNative(a, b);

    private static double Larger(double a, double b) => double.MaxNative(a, b);
}
