namespace Thalweg.Expressions.Operators;

/// <summary>The cosine.</summary>
internal sealed record Cos : WaveOperator
{
    public override string Name => "cos";

    protected override double Crest => 0;

    public override double Value(double x) => Math.Cos(x);

    public override double Derivative(double x) => -Math.Sin(x);
}
