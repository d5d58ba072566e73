using Thalweg.Numerics;

namespace Thalweg.Expressions.Operators;

/// <summary>Where a <see cref="Step"/> is 1.</summary>
internal enum StepKind
{
    Positive,
    NonNegative,
    Zero,
}

/// <summary>A comparison with zero as a number: 1 where it holds, else 0.</summary>
internal sealed record Step(StepKind Kind) : JumpOperator
{
    public override string Name => "step";

    public override double Value(double x) =>
        double.IsNaN(x) ? x : (Kind == StepKind.Positive ? x > 0 : Kind == StepKind.NonNegative ? x >= 0 : x == 0) ? 1 : 0;

    public override Interval Image(Interval x) =>
        Kind != StepKind.Zero || x.IsEmpty ? base.Image(x) : new(x.Magnitude == 0 ? 1 : 0, x.Contains(0) ? 1 : 0);

    public override Interval Preimage(Interval y, Interval x)
    {
        Interval ones = Kind == StepKind.Zero ? Interval.Point(0) : Interval.NonNegative;
        Interval zeros = Kind == StepKind.Zero ? Interval.Entire : -Interval.NonNegative;
        return x.Intersect((y.Contains(1) ? ones : Interval.Empty).Hull(y.Contains(0) ? zeros : Interval.Empty));
    }

    public override Monotonicity MonotonicityOn(Interval x) => Kind != StepKind.Zero || x.Upper <= 0 ? Monotonicity.Increasing
        : x.Lower >= 0 ? Monotonicity.Decreasing : Monotonicity.Unknown;
}
