namespace Thalweg.Search.Conflicts;

/// <summary>The statement that a column is at least a bound, or at most it.</summary>
internal readonly record struct Literal(int Column, bool IsLower, double Bound)
{
    /// <summary>A number for the column and side.</summary>
    public int Key => KeyOf(Column, IsLower);

    public static int KeyOf(int column, bool isLower) => (2 * column) + (isLower ? 1 : 0);

    /// <summary>The nearest value at which the literal fails. For a continuous column, that closes at the bound itself.</summary>
    public double Opposite(bool isIntegral) => !isIntegral ? Bound : IsLower ? Math.Ceiling(Bound) - 1 : Math.Floor(Bound) + 1;

    public bool HoldsIn(Box box) => IsLower ? box.Lower[Column] >= Bound : box.Upper[Column] <= Bound;

    public bool HoldsIn(BoundChange bounds) => IsLower ? bounds.Lower >= Bound : bounds.Upper <= Bound;

    public bool FailsIn(Box box) => IsLower ? box.Upper[Column] < Bound : box.Lower[Column] > Bound;
}

/// <summary>Literals, on distinct columns or sides, that no solution below the cut-off meets all at once.</summary>
internal sealed class NoGood(Literal[] literals)
{
    /// <summary>The first two are watched.</summary>
    public Literal[] Literals { get; } = literals;

    /// <summary>The number of no-goods that had been learnt when this one last deduced something.</summary>
    public long LastUse { get; set; }
}
