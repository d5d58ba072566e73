using Thalweg.Numerics;

namespace Thalweg.Expressions.Operators;

/// <summary>The inverse hyperbolic cosine.</summary>
internal sealed record Acosh : MonotoneOperator
{
    public override string Name => "acosh";

    public override Interval Domain => new(1, double.PositiveInfinity);

    protected override Interval Range => Interval.NonNegative;

    protected override Curvature RightCurvature => Curvature.Concave;

    protected override bool IsInflected => false;

    public override double Value(double x) => Math.Acosh(x);

    public override double Derivative(double x) => 1 / (Math.Sqrt(x - 1) * Math.Sqrt(x + 1));

    public override double SecondDerivative(double x) => -x * Derivative(x) / ((x - 1) * (x + 1));

    protected override double Inverse(double y) => Math.Cosh(y);
}
