using Thalweg.Numerics;

namespace Thalweg.Expressions.Operators;

/// <summary>The inverse tangent.</summary>
internal sealed record Atan : MonotoneOperator
{
    public override string Name => "atan";

    protected override Interval Range => new Interval(-Math.PI / 2, Math.PI / 2).Widened();

    protected override Curvature RightCurvature => Curvature.Concave;

    public override double Value(double x) => Math.Atan(x);

    public override double Derivative(double x) => 1 / (1 + (x * x));

    public override double SecondDerivative(double x) => -2 * x * Derivative(x) * Derivative(x);

    protected override double Inverse(double y) => Math.Abs(y) < Math.PI / 2 ? Math.Tan(y) : y * double.PositiveInfinity;
}
