using Thalweg.Numerics;

namespace Thalweg.Expressions.Operators;

/// <summary>The error function.</summary>
internal sealed record Erf : MonotoneOperator
{
    public override string Name => "erf";

    protected override Interval Range => new(-1, 1);

    protected override Curvature RightCurvature => Curvature.Concave;

    public override double Value(double x) => SpecialFunctions.Erf(x);

    public override double Derivative(double x) => SpecialFunctions.TwoOverRootPi * Math.Exp(-x * x);

    public override double SecondDerivative(double x) => -2 * x * Derivative(x);

    protected override double Inverse(double y) => SpecialFunctions.InverseErf(y);
}
