using Thalweg.Numerics;

namespace Thalweg.Expressions.Operators;

/// <summary>The inverse cosine.</summary>
internal sealed record Acos : MonotoneOperator
{
    public override string Name => "acos";

    public override Interval Domain => new(-1, 1);

    protected override Interval Range => new(0, Rounding.Above(Math.PI));

    protected override bool Increases => false;

    protected override Curvature RightCurvature => Curvature.Concave;

    public override double Value(double x) => Math.Acos(x);

    public override double Derivative(double x) => -1 / Math.Sqrt((1 - x) * (1 + x));

    public override double SecondDerivative(double x) => x * Derivative(x) / ((1 - x) * (1 + x));

    protected override double Inverse(double y) => Math.Cos(y);
}
