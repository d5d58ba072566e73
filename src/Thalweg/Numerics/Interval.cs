namespace Thalweg.Numerics;

/// <summary>A closed interval of reals, possibly unbounded or empty.</summary>
internal readonly record struct Interval(double Lower, double Upper)
{
    public static Interval Entire => new(double.NegativeInfinity, double.PositiveInfinity);

    public static Interval Empty => new(double.PositiveInfinity, double.NegativeInfinity);

    public bool IsEmpty => !(Lower <= Upper);
}
