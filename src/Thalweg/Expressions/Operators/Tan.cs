using Thalweg.Numerics;

namespace Thalweg.Expressions.Operators;

/// <summary>
/// The tangent. Each branch between two poles rises, concave and then convex about its centre, a multiple of pi.
/// </summary>
internal sealed record Tan : UnaryOperator
{
    /// <summary>Up to this argument, a pole is placed to a tenth of the gap around it.</summary>
    private const double LargestArgument = 1e5;

    private const double Gap = 0.9 * Tolerances.OpenDomain;

    public override string Name => "tan";

    public override double Value(double x) => Math.Tan(x);

    public override double Derivative(double x)
    {
        double value = Math.Tan(x);
        return 1 + (value * value);
    }

    public override double SecondDerivative(double x) => 2 * Math.Tan(x) * Derivative(x);

    public override bool IsDefinedOn(Interval x) => TryBranch(x, out Interval inside, out _) && inside == x;

    public override Interval Image(Interval x)
    {
        if (!TryBranch(x, out Interval inside, out _))
        {
            return x.IsEmpty ? x : x.IsPoint ? Interval.Point(Value(x.Lower)).Widened() : new(-1 / Gap, 1 / Gap);
        }

        return inside.IsEmpty ? Interval.Empty : new(
            inside.Lower == 0 ? 0 : Rounding.Below(Value(inside.Lower)),
            inside.Upper == 0 ? 0 : Rounding.Above(Value(inside.Upper)));
    }

    public override Interval Preimage(Interval y, Interval x)
    {
        if (y.IsEmpty || x.IsEmpty)
        {
            return Interval.Empty;
        }

        Interval angles =
            new Interval(Math.Atan(y.Lower), Math.Atan(y.Upper)).Intersect(new(Gap - (Math.PI / 2), (Math.PI / 2) - Gap));
        return angles.IsEmpty ? angles
            : new(x.Lower + DistanceToNext(x.Lower, angles), x.Upper - DistanceToNext(-x.Upper, -angles));
    }

    public override Curvature CurvatureOn(Interval x) => !TryBranch(x, out _, out double centre) ? Curvature.Unknown
        : x.Lower >= centre ? Curvature.Convex : x.Upper <= centre ? Curvature.Concave : Curvature.Unknown;

    public override Monotonicity MonotonicityOn(Interval x) =>
        TryBranch(x, out _, out _) ? Monotonicity.Increasing : Monotonicity.Unknown;

    public override bool TryEstimate(Side side, Interval x, double point, out Line line)
    {
        line = default;
        if (!TryBranch(x, out Interval inside, out double centre))
        {
            return false;
        }

        var envelope = new Envelope(this, side);
        Curvature curvature = CurvatureOn(x);
        (double convexEnd, double concaveEnd) = side == Side.Under ? (inside.Upper, inside.Lower) : (inside.Lower, inside.Upper);
        return curvature != Curvature.Unknown ? envelope.TryUniform(curvature, inside, point, out line)
            : envelope.TryInflected(convexEnd, centre, concaveEnd, centre - ((concaveEnd - centre) / 2), point, out line);
    }

    public override double? SplitPoint(Interval x)
    {
        Interval inner = new(x.Lower + Gap, x.Upper - Gap);
        double pole = Math.PI * (Math.Floor(Envelope.Inside(inner, (x.Lower + x.Upper) / 2) / Math.PI) + 0.5);
        pole += pole <= inner.Lower ? Math.PI : pole >= inner.Upper ? -Math.PI : 0;
        return inner.Lower < pole && pole < inner.Upper ? pole : null;
    }

    /// <summary>Whether the interval meets one branch only; if so, its part inside the domain and the branch's centre.</summary>
    private static bool TryBranch(Interval x, out Interval inside, out double centre)
    {
        centre = Math.PI * Math.Round((x.Lower + x.Upper) / Math.Tau);
        inside = x.Intersect(new(centre - (Math.PI / 2) + Gap, centre + (Math.PI / 2) - Gap));
        return x.Magnitude <= LargestArgument && (x - centre).Magnitude <= (Math.PI / 2) + Gap;
    }

    /// <summary>A lower bound on how far an angle must grow until it is among the angles, up to a multiple of pi.</summary>
    private static double DistanceToNext(double angle, Interval angles)
    {
        double slack = Rounding.FunctionError * (Math.Abs(angle) + Math.PI);
        double reduced = angle - (Math.PI * Math.Round(angle / Math.PI));
        return Math.Abs(angle) > LargestArgument ? 0
            : reduced < angles.Lower - slack ? angles.Lower - slack - reduced
            : reduced > angles.Upper + slack ? Math.PI + angles.Lower - slack - reduced : 0;
    }
}
