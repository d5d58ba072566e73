using Thalweg.Numerics;

namespace Thalweg.Expressions.Operators;

/// <summary>The largest integer not above x.</summary>
internal sealed record Floor : JumpOperator
{
    public override string Name => "floor";

    public override double Value(double x) => Math.Floor(x);

    public override Interval Preimage(Interval y, Interval x) =>
        x.Intersect(new Interval(Math.Ceiling(y.Lower), Math.Floor(y.Upper)) + new Interval(0, 1));
}
