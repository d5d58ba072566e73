using Thalweg.Numerics;

namespace Thalweg.Expressions.Operators;

/// <summary>The absolute value. Its derivative at zero is taken as zero.</summary>
internal sealed record Abs : UnaryOperator
{
    public override string Name => "abs";

    public override double Value(double x) => Math.Abs(x);

    public override double Derivative(double x) => x > 0 ? 1 : x < 0 ? -1 : 0;

    public override double SecondDerivative(double x) => 0;

    public override Interval Image(Interval x) => x.Abs();

    public override Interval Preimage(Interval y, Interval x) => x.WithAbsIn(y.Intersect(Interval.NonNegative));

    public override Curvature CurvatureOn(Interval x) => SplitPoint(x) is null ? Curvature.Linear : Curvature.Convex;

    public override Monotonicity MonotonicityOn(Interval x) => ValleyAt(0, x);

    public override bool TryEstimate(Side side, Interval x, double point, out Line line)
    {
        if (side == Side.Over && x.IsBounded && SplitPoint(x) is not null)
        {
            return new Envelope(this, side).TryUniform(Curvature.Convex, x, point, out line);
        }

        line = x.Lower >= 0 ? new(1, 0)
            : x.Upper <= 0 ? new(-1, 0)
            : side == Side.Under ? new(Derivative(point), 0)
            : double.IsFinite(x.Lower) ? new(1, -2 * x.Lower) : new(-1, 2 * x.Upper);
        return !x.IsEmpty && double.IsFinite(line.Intercept);
    }

    public override double? SplitPoint(Interval x) => x.Lower < 0 && x.Upper > 0 ? 0 : null;
}
