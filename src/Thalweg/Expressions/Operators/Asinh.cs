namespace Thalweg.Expressions.Operators;

/// <summary>The inverse hyperbolic sine.</summary>
internal sealed record Asinh : MonotoneOperator
{
    public override string Name => "asinh";

    protected override Curvature RightCurvature => Curvature.Concave;

    public override double Value(double x) => Math.Asinh(x);

    public override double Derivative(double x) => 1 / double.Hypot(1, x);

    public override double SecondDerivative(double x) => -x * Derivative(x) / (1 + (x * x));

    protected override double Inverse(double y) => Math.Sinh(y);
}
