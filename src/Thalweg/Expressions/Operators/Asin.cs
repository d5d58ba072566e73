using Thalweg.Numerics;

namespace Thalweg.Expressions.Operators;

/// <summary>The inverse sine.</summary>
internal sealed record Asin : MonotoneOperator
{
    public override string Name => "asin";

    public override Interval Domain => new(-1, 1);

    protected override Interval Range => new Interval(-Math.PI / 2, Math.PI / 2).Widened();

    protected override Curvature RightCurvature => Curvature.Convex;

    public override double Value(double x) => Math.Asin(x);

    public override double Derivative(double x) => 1 / Math.Sqrt((1 - x) * (1 + x));

    public override double SecondDerivative(double x) => x * Derivative(x) / ((1 - x) * (1 + x));

    protected override double Inverse(double y) => Math.Sin(y);
}
