using Thalweg.Numerics;

namespace Thalweg.Expressions.Operators;

/// <summary>x log x, which is 0 at 0, falls to -1/e at 1/e, and rises from there.</summary>
internal sealed record XLogX : UnaryOperator
{
    private const double Bottom = 1 / Math.E;

    /// <summary>The relative error of <see cref="Solve"/>, in the value or in the argument.</summary>
    private const double RootError = 1e-14;

    public override string Name => "xlogx";

    public override Interval Domain => Interval.NonNegative;

    public override double Value(double x) => x == 0 ? 0 : x * Math.Log(x);

    public override double Derivative(double x) => 1 + Math.Log(x);

    public override double SecondDerivative(double x) => 1 / x;

    public override Interval Image(Interval x)
    {
        x = x.Intersect(Domain);
        if (x.IsEmpty)
        {
            return Interval.Empty;
        }

        Interval ends = Enclose(x.Lower).Hull(Enclose(x.Upper));
        return x.Contains(Bottom) ? new(Rounding.Below(-Bottom), ends.Upper) : ends;
    }

    public override Interval Preimage(Interval y, Interval x)
    {
        x = x.Intersect(Domain);
        if (y.Contains(Image(x)))
        {
            return x;
        }

        y = y.Widened(RootError);
        if (y.Upper < -Bottom)
        {
            return Interval.Empty;
        }

        Interval rising = new(Solve(y.Lower, Math.Max(1, y.Lower + 1)), Solve(y.Upper, Math.Max(1, y.Upper + 1)));
        Interval falling = y.Lower > 0 ? Interval.Empty : new(SolveFalling(y.Upper), SolveFalling(y.Lower));
        return x.Intersect(rising.Widened(RootError)).Hull(x.Intersect(falling.Widened(RootError)));
    }

    public override Curvature CurvatureOn(Interval x) => Curvature.Convex;

    public override Monotonicity MonotonicityOn(Interval x) => ValleyAt(Bottom, x);

    public override bool TryEstimate(Side side, Interval x, double point, out Line line) =>
        new Envelope(this, side).TryUniform(Curvature.Convex, x.Intersect(Domain), point, out line);

    /// <summary>The root below 1/e. The start lies left of it, since no logarithm of a double is below -1000.</summary>
    private static double SolveFalling(double y) => y >= 0 ? 0 : Solve(y, -y / 1000);

    /// <summary>Newton's iteration for x log x = y, which by convexity is monotone from a start whose value exceeds y.</summary>
    private static double Solve(double y, double x)
    {
        if (y <= -Bottom || double.IsInfinity(y))
        {
            return y < 0 ? Bottom : y;
        }

        for (int iteration = 0; iteration < 100; iteration++)
        {
            double slope = 1 + Math.Log(x);
            double next = (x / slope) + (y / slope);
            if (!(slope * (x - next) > 0))
            {
                break;
            }

            x = next;
        }

        return x;
    }

    private Interval Enclose(double x) => x is 0 or 1 ? Interval.Point(0) : Interval.Point(Value(x)).Widened();
}
