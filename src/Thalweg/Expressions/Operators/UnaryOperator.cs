using Thalweg.Numerics;

namespace Thalweg.Expressions.Operators;

/// <summary>
/// All that is known of one function of one argument. Operators are immutable, and equal when they are the same function.
/// </summary>
/// <remarks>
/// Interval arguments may be unbounded and may reach outside the domain; every statement is about the part inside it.
/// Open domains close at <see cref="Tolerances.OpenDomain"/>.
/// </remarks>
internal abstract record UnaryOperator
{
    public abstract string Name { get; }

    /// <summary>The smallest interval that holds the domain.</summary>
    public virtual Interval Domain => Interval.Entire;

    /// <summary>For a logarithm or a negative power, how far from zero its domain closes; otherwise null.</summary>
    public virtual double? Edge => null;

    /// <summary>The same function, with another <see cref="Edge"/> if it has one.</summary>
    public virtual UnaryOperator ClosedAt(double edge) => this;

    /// <summary>The value, which is not finite outside the domain.</summary>
    public abstract double Value(double x);

    public abstract double Derivative(double x);

    public abstract double SecondDerivative(double x);

    /// <summary>Whether the function is defined at every point of the interval.</summary>
    public virtual bool IsDefinedOn(Interval x) => Domain.Lower <= x.Lower && x.Upper <= Domain.Upper;

    /// <summary>An enclosure of the values on the interval, empty if the function is defined nowhere on it.</summary>
    public abstract Interval Image(Interval x);

    /// <summary>An enclosure of the points of x whose value lies in y.</summary>
    public abstract Interval Preimage(Interval y, Interval x);

    public abstract Curvature CurvatureOn(Interval x);

    public abstract Monotonicity MonotonicityOn(Interval x);

    /// <summary>
    /// Finds a line that stays on the given side of the function over x, as near to it at the point as a line can.
    /// </summary>
    public abstract bool TryEstimate(Side side, Interval x, double point, out Line line);

    /// <summary>A pole or kink strictly inside the interval, at which splitting it helps most.</summary>
    public virtual double? SplitPoint(Interval x) => null;

    /// <summary>The direction over x of a function that falls up to the bottom and rises after it.</summary>
    protected static Monotonicity ValleyAt(double bottom, Interval x) =>
        x.Lower >= bottom ? Monotonicity.Increasing : x.Upper <= bottom ? Monotonicity.Decreasing : Monotonicity.Unknown;
}
