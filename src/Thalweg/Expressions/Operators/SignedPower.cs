using Thalweg.Numerics;

namespace Thalweg.Expressions.Operators;

/// <summary>
/// sign(x) |x|^p for p &gt; 0, as in the pressure loss along a pipe. Its second derivative at zero is taken as zero.
/// </summary>
internal sealed record SignedPower(double Exponent) : UnaryOperator
{
    private readonly PowerFunction _power = new(Exponent);

    public double Exponent { get; } = Exponent;

    public override string Name => "signpower";

    private Curvature RightCurvature => Exponent > 1 ? Curvature.Convex : Exponent < 1 ? Curvature.Concave : Curvature.Linear;

    public override double Value(double x) => Math.CopySign(_power.Value(Math.Abs(x)), x);

    public override double Derivative(double x) => _power.Derivative(Math.Abs(x));

    public override double SecondDerivative(double x) => x == 0 ? 0 : Math.CopySign(1, x) * _power.SecondDerivative(Math.Abs(x));

    public override Interval Image(Interval x) => _power.Image(x).Hull(-_power.Image(-x));

    public override Interval Preimage(Interval y, Interval x) => x.Intersect(_power.Preimage(y).Hull(-_power.Preimage(-y)));

    public override Curvature CurvatureOn(Interval x) =>
        x.Lower >= 0 || Exponent == 1 ? RightCurvature : x.Upper <= 0 ? RightCurvature.Times(-1) : Curvature.Unknown;

    public override Monotonicity MonotonicityOn(Interval x) => Monotonicity.Increasing;

    public override bool TryEstimate(Side side, Interval x, double point, out Line line)
    {
        var envelope = new Envelope(this, side);
        Curvature curvature = CurvatureOn(x);
        (double convexEnd, double concaveEnd) = RightCurvature.HasTangentsOn(side) ? (x.Upper, x.Lower) : (x.Lower, x.Upper);
        return curvature != Curvature.Unknown ? envelope.TryUniform(curvature, x, point, out line)
            : envelope.TryInflected(convexEnd, 0, concaveEnd, -_power.TangencyRatio * concaveEnd, point, out line);
    }

    public override double? SplitPoint(Interval x) => Exponent < 1 && x.Lower < 0 && x.Upper > 0 ? 0 : null;
}
