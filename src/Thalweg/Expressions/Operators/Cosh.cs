using Thalweg.Numerics;

namespace Thalweg.Expressions.Operators;

/// <summary>The hyperbolic cosine.</summary>
internal sealed record Cosh : UnaryOperator
{
    public override string Name => "cosh";

    private static Interval Range => new(1, double.PositiveInfinity);

    public override double Value(double x) => Math.Cosh(x);

    public override double Derivative(double x) => Math.Sinh(x);

    public override double SecondDerivative(double x) => Math.Cosh(x);

    public override Interval Image(Interval x)
    {
        Interval size = x.Abs();
        return x.IsEmpty ? x : new Interval(Math.Cosh(size.Lower), Math.Cosh(size.Upper)).Widened().Intersect(Range);
    }

    public override Interval Preimage(Interval y, Interval x)
    {
        y = y.Widened().Intersect(Range);
        return y.IsEmpty ? y : x.WithAbsIn(new Interval(Math.Acosh(y.Lower), Math.Acosh(y.Upper)).Widened());
    }

    public override Curvature CurvatureOn(Interval x) => Curvature.Convex;

    public override Monotonicity MonotonicityOn(Interval x) => ValleyAt(0, x);

    public override bool TryEstimate(Side side, Interval x, double point, out Line line) =>
        new Envelope(this, side).TryUniform(Curvature.Convex, x, point, out line);
}
