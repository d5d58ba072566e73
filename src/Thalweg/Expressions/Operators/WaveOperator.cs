using Thalweg.Numerics;

namespace Thalweg.Expressions.Operators;

/// <summary>
/// cos(x - Crest): what sine and cosine share. Signs of values and slopes decide where they can, being exact at any size.
/// </summary>
internal abstract record WaveOperator : UnaryOperator
{
    /// <summary>Beyond this, multiples of pi are too inexact to place an envelope.</summary>
    private const double LargestArgument = 1e6;

    /// <summary>A value or slope this small is the rounding of a multiple of pi, and counts as zero.</summary>
    private const double Negligible = 1e-15;

    /// <summary>A point where the value is 1.</summary>
    protected abstract double Crest { get; }

    private static Interval Range => new(-1, 1);

    public sealed override double SecondDerivative(double x) => -Value(x);

    public sealed override Interval Image(Interval x)
    {
        if (x.IsEmpty || x.Width >= Math.Tau)
        {
            return x.IsEmpty ? x : Range;
        }

        Interval ends = Enclose(x.Lower).Hull(Enclose(x.Upper)).Intersect(Range);
        (double first, double last) = (Derivative(x.Lower), Derivative(x.Upper));
        return first > 0 && last < 0 ? new(ends.Lower, 1) : first < 0 && last > 0 ? new(-1, ends.Upper)
            : x.Width < Math.PI ? ends : Range;
    }

    public sealed override Interval Preimage(Interval y, Interval x)
    {
        y = y.Widened().Intersect(Range);
        if (y.IsEmpty || x.IsEmpty || y == Range)
        {
            return y.IsEmpty ? y : x;
        }

        Interval angles = new(Math.Acos(y.Upper), Math.Acos(y.Lower));
        return new(x.Lower + DistanceToNext(x.Lower - Crest, angles), x.Upper - DistanceToNext(Crest - x.Upper, angles));
    }

    public sealed override Curvature CurvatureOn(Interval x) =>
        x.Width > Math.PI ? Curvature.Unknown : CommonSign(Value(x.Lower), Value(x.Lower + (x.Width / 2)), Value(x.Upper)) switch
        {
            > 0 => Curvature.Concave,
            < 0 => Curvature.Convex,
            _ => Curvature.Unknown,
        };

    public sealed override Monotonicity MonotonicityOn(Interval x) => x.Width > Math.PI ? Monotonicity.Unknown
        : CommonSign(Derivative(x.Lower), Derivative(x.Lower + (x.Width / 2)), Derivative(x.Upper)) switch
        {
            > 0 => Monotonicity.Increasing,
            < 0 => Monotonicity.Decreasing,
            _ => Monotonicity.Unknown,
        };

    /// <summary>
    /// Only the stretch between the two troughs around the point matters (crests, for an overestimator). There the envelope
    /// rises from the lower end, so it meets the function only in the convex quarter at that end, and at the other end.
    /// </summary>
    public sealed override bool TryEstimate(Side side, Interval x, double point, out Line line)
    {
        var envelope = new Envelope(this, side);
        point = Envelope.Inside(x, point);
        double firstTrough = side == Side.Under ? Crest + Math.PI : Crest;
        double trough = firstTrough + (Math.Tau * Math.Floor((point - firstTrough) / Math.Tau));
        Interval stretch = x.Intersect(new(trough, trough + Math.Tau));
        if (stretch.IsEmpty || Math.Abs(point) > LargestArgument || x.Contains(new Interval(trough, trough + Math.Tau)))
        {
            return envelope.TryLevel(x, out line);
        }

        double direction = side.Sign() * (Value(stretch.Upper) - Value(stretch.Lower)) >= 0 ? 1 : -1;
        (double low, double high) = direction > 0 ? (stretch.Lower, stretch.Upper) : (stretch.Upper, stretch.Lower);
        double inflection = trough + Math.PI - (direction * Math.PI / 2);
        Curvature atLowEnd = direction * (low - inflection) < 0 ? Curvature.Convex : Curvature.Concave;
        bool found = stretch.Lower < inflection && inflection < stretch.Upper
            ? envelope.TryInflected(low, inflection, high, inflection - ((high - inflection) / 2), point, out line)
            : envelope.TryUniform(atLowEnd.Times(side.Sign()), stretch, point, out line);

        // Only a line that rises from the lower end is sure to hold beyond the stretch.
        return (found && side.Sign() * direction * line.Slope > 0) || envelope.TryLevel(x, out line);
    }

    private static int CommonSign(double first, double middle, double last)
    {
        int sign = middle >= 0 ? 1 : -1;
        return sign * first >= -Negligible && sign * last >= -Negligible ? sign : 0;
    }

    /// <summary>
    /// A lower bound on how far an angle must grow until its distance from a multiple of 2 pi is among the angles.
    /// </summary>
    private static double DistanceToNext(double angle, Interval angles)
    {
        double slack = Rounding.FunctionError * (Math.Abs(angle) + Math.Tau);
        if (slack > 1)
        {
            return 0;
        }

        (double near, double far) = (angles.Lower - slack, angles.Upper + slack);
        double reduced = angle - (Math.Tau * Math.Round(angle / Math.Tau));
        return reduced < -far ? -far - reduced : Math.Abs(reduced) < near ? near - reduced
            : reduced > far ? Math.Tau - far - reduced : 0;
    }

    private Interval Enclose(double x) => x == 0 ? Interval.Point(Value(0)) : Interval.Point(Value(x)).Widened();
}
