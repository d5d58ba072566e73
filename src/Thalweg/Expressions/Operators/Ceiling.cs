using Thalweg.Numerics;

namespace Thalweg.Expressions.Operators;

/// <summary>The smallest integer not below x.</summary>
internal sealed record Ceiling : JumpOperator
{
    public override string Name => "ceil";

    public override double Value(double x) => Math.Ceiling(x);

    public override Interval Preimage(Interval y, Interval x) =>
        x.Intersect(new Interval(Math.Ceiling(y.Lower), Math.Floor(y.Upper)) + new Interval(-1, 0));
}
