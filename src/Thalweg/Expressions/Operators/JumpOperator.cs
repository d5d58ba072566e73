using Thalweg.Numerics;

namespace Thalweg.Expressions.Operators;

/// <summary>A function that is constant between jumps. It serves local solves only: zero derivatives and no estimators.</summary>
internal abstract record JumpOperator : UnaryOperator
{
    public sealed override double Derivative(double x) => 0;

    public sealed override double SecondDerivative(double x) => 0;

    /// <summary>The values at the ends, which is right for an increasing function.</summary>
    public override Interval Image(Interval x) => x.IsEmpty ? x : new(Value(x.Lower), Value(x.Upper));

    public sealed override Curvature CurvatureOn(Interval x) => Image(x).IsPoint ? Curvature.Linear : Curvature.Unknown;

    public override Monotonicity MonotonicityOn(Interval x) => Monotonicity.Increasing;

    public sealed override bool TryEstimate(Side side, Interval x, double point, out Line line)
    {
        line = default;
        return false;
    }
}
