namespace Thalweg.Expressions.Operators;

/// <summary>The hyperbolic sine.</summary>
internal sealed record Sinh : MonotoneOperator
{
    public override string Name => "sinh";

    protected override Curvature RightCurvature => Curvature.Convex;

    public override double Value(double x) => Math.Sinh(x);

    public override double Derivative(double x) => Math.Cosh(x);

    public override double SecondDerivative(double x) => Math.Sinh(x);

    protected override double Inverse(double y) => Math.Asinh(y);
}
