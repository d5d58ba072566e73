using Thalweg.Numerics;

namespace Thalweg.Expressions.Operators;

/// <summary>
/// x^p for a real p other than 0 and 1. A fractional p needs x &gt;= 0, and a negative p has a pole at 0, from which x keeps the
/// distance Least.
/// </summary>
internal sealed record Power(double Exponent, double Least = Tolerances.OpenDomain) : UnaryOperator
{
    private readonly PowerFunction _power = new(Exponent, Least);

    public double Exponent { get; } = Exponent;

    public double Least { get; } = Least;

    public bool IsEven { get; } = double.IsEvenInteger(Exponent);

    public bool IsOdd { get; } = double.IsOddInteger(Exponent);

    public override string Name => "pow";

    public override Interval Domain =>
        IsEven || IsOdd ? Interval.Entire : new(Exponent < 0 ? Least : 0, double.PositiveInfinity);

    public override double? Edge => Exponent < 0 ? Least : null;

    public override UnaryOperator ClosedAt(double edge) => new Power(Exponent, edge);

    public override double Value(double x) => Exponent == 2 ? x * x : _power.Value(x);

    public override double Derivative(double x) => Exponent == 2 ? 2 * x : _power.Derivative(x);

    public override double SecondDerivative(double x) => Exponent == 2 ? 2 : _power.SecondDerivative(x);

    public override bool IsDefinedOn(Interval x) => Defined(x) == x && !SpansPole(x);

    public override Interval Image(Interval x) =>
        IsEven ? _power.Image(x.Abs()) : IsOdd ? _power.Image(x).Hull(-_power.Image(-x)) : _power.Image(x);

    public override Interval Preimage(Interval y, Interval x) => IsEven ? x.WithAbsIn(_power.Preimage(y))
        : x.Intersect(_power.Preimage(y)).Hull(IsOdd ? x.Intersect(-_power.Preimage(-y)) : Interval.Empty);

    public override Curvature CurvatureOn(Interval x)
    {
        x = Defined(x);
        return x.Lower >= 0 ? (Exponent is > 0 and < 1 ? Curvature.Concave : Curvature.Convex)
            : x.Upper <= 0 ? (IsEven ? Curvature.Convex : Curvature.Concave)
            : IsEven && Exponent > 0 ? Curvature.Convex : Curvature.Unknown;
    }

    public override Monotonicity MonotonicityOn(Interval x) => Exponent > 0 ? (IsEven ? ValleyAt(0, x) : Monotonicity.Increasing)
        : SpansPole(x) ? Monotonicity.Unknown
        : IsEven && x.Upper < Least ? Monotonicity.Increasing : Monotonicity.Decreasing;

    public override bool TryEstimate(Side side, Interval x, double point, out Line line)
    {
        line = default;
        x = Defined(x);
        var envelope = new Envelope(this, side);
        Curvature curvature = CurvatureOn(x);
        if (curvature != Curvature.Unknown)
        {
            return envelope.TryUniform(curvature, x, point, out line);
        }

        (double convexEnd, double concaveEnd) = side == Side.Under ? (x.Upper, x.Lower) : (x.Lower, x.Upper);
        return Exponent > 0
            && envelope.TryInflected(convexEnd, 0, concaveEnd, -_power.TangencyRatio * concaveEnd, point, out line);
    }

    public override double? SplitPoint(Interval x) => SpansPole(x) ? 0 : null;

    private bool SpansPole(Interval x) =>
        Exponent < 0 && (IsEven || IsOdd) && x.Lower <= -Least && x.Upper >= Least;

    /// <summary>The hull of the part of the interval inside the domain.</summary>
    private Interval Defined(Interval x) =>
        Exponent < 0 ? x.Intersect(Domain).WithAbsIn(new(Least, double.PositiveInfinity)) : x.Intersect(Domain);
}
