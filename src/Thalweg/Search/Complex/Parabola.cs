using Thalweg.Numerics;

namespace Thalweg.Search.Complex;

/// <summary>Ranges and solution sets of a x^2 + b x over a bounded range of x &gt;= 0, for any b in a bounded range.</summary>
internal static class Parabola
{
    /// <summary>The allowance for rounding, relative to the terms.</summary>
    private const double Margin = 1e-13;

    public static Interval Range(double a, Interval b, Interval x) => new(Least(a, b.Lower, x), -Least(-a, -b.Upper, x));

    /// <summary>
    /// The hull of the x at which the value can lie in the target. Both roots count, unless the range excludes one.
    /// </summary>
    public static Interval Solve(double a, Interval b, Interval target, Interval x) =>
        AtMost(-a, -b.Upper, -target.Lower, AtMost(a, b.Lower, target.Upper, x));

    /// <summary>The least value of a x + b / x, for x &gt; 0.</summary>
    public static double LeastOfQuotient(double a, double b, Interval x)
    {
        double At(double point) => (a * point) + (b / point) - (Margin * (Math.Abs(a * point) + Math.Abs(b / point)));
        return a > 0 && b > 0 ? At(x.Clamp(Math.Sqrt(b / a))) : Math.Min(At(x.Lower), At(x.Upper));
    }

    private static double Least(double a, double b, Interval x)
    {
        double At(double point) => ((a * point) + b) * point;
        return (a > 0 ? At(x.Clamp(-b / (2 * a))) : Math.Min(At(x.Lower), At(x.Upper))) - Error(a, b, x);
    }

    private static Interval AtMost(double a, double b, double limit, Interval x)
    {
        if (x.IsEmpty || double.IsPositiveInfinity(limit))
        {
            return x;
        }

        limit += Error(a, b, x) + (Margin * Math.Abs(limit));
        if (a == 0)
        {
            return Interval.Divide(new(double.NegativeInfinity, limit), Interval.Point(b), x);
        }

        double discriminant = (b * b) + (4 * a * limit), error = Margin * ((b * b) + Math.Abs(4 * a * limit));
        discriminant += a > 0 ? error : -error;
        if (!(discriminant > 0))
        {
            return a > 0 && discriminant < 0 ? Interval.Empty : x;
        }

        double q = -(b + Math.CopySign(Math.Sqrt(discriminant), b)) / 2;
        (double small, double large) = (Math.Min(q / a, -limit / q), Math.Max(q / a, -limit / q));
        return a > 0 ? x.Intersect(new Interval(small, large).Widened(Margin))
            : x.Intersect(new(double.NegativeInfinity, Rounding.Above(small, Margin)))
                .Hull(x.Intersect(new(Rounding.Below(large, Margin), double.PositiveInfinity)));
    }

    private static double Error(double a, double b, Interval x) => Margin * ((Math.Abs(a) * x.Upper) + Math.Abs(b)) * x.Upper;
}
