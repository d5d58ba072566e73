using Thalweg.Numerics;

namespace Thalweg.Expressions.Operators;

/// <summary>The inverse hyperbolic tangent.</summary>
internal sealed record Atanh : MonotoneOperator
{
    public override string Name => "atanh";

    public override Interval Domain => new(Tolerances.OpenDomain - 1, 1 - Tolerances.OpenDomain);

    protected override Curvature RightCurvature => Curvature.Convex;

    public override double Value(double x) => Math.Atanh(x);

    public override double Derivative(double x) => 1 / ((1 - x) * (1 + x));

    public override double SecondDerivative(double x) => 2 * x * Derivative(x) * Derivative(x);

    protected override double Inverse(double y) => Math.Tanh(y);
}
