namespace Thalweg.Expressions.Operators;

/// <summary>The sine.</summary>
internal sealed record Sin : WaveOperator
{
    public override string Name => "sin";

    protected override double Crest => Math.PI / 2;

    public override double Value(double x) => Math.Sin(x);

    public override double Derivative(double x) => Math.Cos(x);
}
