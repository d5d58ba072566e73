using Thalweg.Numerics;

namespace Thalweg.Expressions.Operators;

/// <summary>The natural logarithm, of an argument that is at least Least.</summary>
internal sealed record Log(double Least = Tolerances.OpenDomain) : MonotoneOperator
{
    public override string Name => "log";

    public override Interval Domain => new(Least, double.PositiveInfinity);

    public override double? Edge => Least;

    protected override Curvature RightCurvature => Curvature.Concave;

    protected override bool IsInflected => false;

    public override UnaryOperator ClosedAt(double edge) => new Log(edge);

    public override double Value(double x) => Math.Log(x);

    public override double Derivative(double x) => 1 / x;

    public override double SecondDerivative(double x) => -1 / (x * x);

    protected override double Inverse(double y) => Math.Exp(y);
}
