using Thalweg.Numerics;

namespace Thalweg.Expressions.Operators;

/// <summary>The exponential function.</summary>
internal sealed record Exp : MonotoneOperator
{
    public override string Name => "exp";

    protected override Interval Range => Interval.NonNegative;

    protected override Curvature RightCurvature => Curvature.Convex;

    protected override bool IsInflected => false;

    public override double Value(double x) => Math.Exp(x);

    public override double Derivative(double x) => Math.Exp(x);

    public override double SecondDerivative(double x) => Math.Exp(x);

    protected override double Inverse(double y) => Math.Log(y);
}
