using Thalweg.Numerics;

namespace Thalweg.Expressions.Operators;

/// <summary>The hyperbolic tangent.</summary>
internal sealed record Tanh : MonotoneOperator
{
    public override string Name => "tanh";

    protected override Interval Range => new(-1, 1);

    protected override Curvature RightCurvature => Curvature.Concave;

    public override double Value(double x) => Math.Tanh(x);

    public override double Derivative(double x) => Math.Pow(Math.Cosh(x), -2);

    public override double SecondDerivative(double x) => -2 * Math.Tanh(x) * Derivative(x);

    protected override double Inverse(double y) => Math.Atanh(y);
}
