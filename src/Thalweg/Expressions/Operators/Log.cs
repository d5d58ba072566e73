using Thalweg.Numerics;

namespace Thalweg.Expressions.Operators;

/// <summary>The natural logarithm.</summary>
internal sealed record Log : MonotoneOperator
{
    public override string Name => "log";

    public override Interval Domain => new(Tolerances.OpenDomain, double.PositiveInfinity);

    protected override Curvature RightCurvature => Curvature.Concave;

    protected override bool IsInflected => false;

    public override double Value(double x) => Math.Log(x);

    public override double Derivative(double x) => 1 / x;

    public override double SecondDerivative(double x) => -1 / (x * x);

    protected override double Inverse(double y) => Math.Exp(y);
}
