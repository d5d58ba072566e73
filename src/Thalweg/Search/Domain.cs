using System.Runtime.InteropServices;
using Thalweg.Numerics;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search;

/// <summary>The demand that a column lies within two bounds, either of which may be infinite.</summary>
internal readonly record struct BoundChange(int Column, double Lower, double Upper)
{
    public static BoundChange AtMost(int column, double upper) => new(column, double.NegativeInfinity, upper);

    public static BoundChange AtLeast(int column, double lower) => new(column, lower, double.PositiveInfinity);

    public static BoundChange Fix(int column, double value) => new(column, value, value);
}

/// <summary>One worker's box, with a trail that takes changes back.</summary>
internal sealed class Domain(Box start, bool[] isIntegral, DebugWatch? debug) : Box([.. start.Lower], [.. start.Upper])
{
    /// <summary>
    /// A deduced bound on a continuous column must cut off this share of its range, or propagation would creep.
    /// </summary>
    private const double LeastShare = 0.03;

    /// <summary>
    /// Deductions leave a continuous range at least this wide, relative to its size, unless they fix the column.
    /// </summary>
    private const double LeastWidth = 1e-9;

    private readonly List<BoundChange> _trail = [];
    private readonly List<(object? Reason, int Previous)> _causes = [];

    /// <summary>For each column, one more than the place in the trail of its last change.</summary>
    private readonly int[] _latest = new int[start.Count];

    /// <summary>The earlier bounds of each column changed, in the order of change.</summary>
    public ReadOnlySpan<BoundChange> Trail => CollectionsMarshal.AsSpan(_trail);

    /// <summary>A place in the trail to come back to.</summary>
    public int Mark => _trail.Count;

    /// <summary>How much of the trail has been propagated.</summary>
    public int Propagated { get; set; }

    /// <summary>The method making deductions now, to be named if one is wrong.</summary>
    public string Reasoner { get; set; } = "";

    /// <summary>The row, term or no-good from which deductions follow now; null where they cannot be traced.</summary>
    public object? Reason { get; set; }

    public object? ReasonAt(int place) => _causes[place].Reason;

    /// <summary>The place in the trail of the column's last change, or -1.</summary>
    public int LastChange(int column) => _latest[column] - 1;

    /// <summary>The place of the change to the same column before this one, or -1.</summary>
    public int ChangeBefore(int place) => _causes[place].Previous;

    public void Undo(int mark)
    {
        for (int k = _trail.Count - 1; k >= mark; k--)
        {
            BoundChange old = _trail[k];
            (Lower[old.Column], Upper[old.Column]) = (old.Lower, old.Upper);
            _latest[old.Column] = _causes[k].Previous + 1;
        }

        CollectionsMarshal.SetCount(_trail, mark);
        CollectionsMarshal.SetCount(_causes, mark);
        Propagated = Math.Min(Propagated, mark);
    }

    /// <summary>Imposes a decision exactly; false if that leaves nothing.</summary>
    public bool Decide(BoundChange decision)
    {
        Interval next = this[decision.Column].Intersect(new(decision.Lower, decision.Upper));
        if (!next.IsEmpty && next != this[decision.Column])
        {
            Set(decision.Column, next.Lower, next.Upper);
        }

        return !next.IsEmpty;
    }

    public bool Deduce(Affine affine, Interval range) =>
        Deduce(affine.Column, affine.IsColumn ? range : (range - affine.Offset) / affine.Scale);

    /// <summary>
    /// Takes in that the column lies in a range, where that is a real gain. False if the range misses the column's by more than
    /// the feasibility tolerance; a near miss fixes the column at its nearest bound.
    /// </summary>
    public bool Deduce(int column, Interval range)
    {
        double oldLower = Lower[column], oldUpper = Upper[column];
        if (range.Lower <= oldLower && range.Upper >= oldUpper)
        {
            return true;
        }

        double lower = range.Lower > oldLower ? range.Lower : oldLower, upper = range.Upper < oldUpper ? range.Upper : oldUpper;
        if (isIntegral[column])
        {
            (lower, upper) = (Math.Ceiling(lower - Tolerances.Integrality), Math.Floor(upper + Tolerances.Integrality));
        }

        if (lower > upper)
        {
            double size = Math.Min(Math.Abs(lower), Math.Abs(upper));
            if (isIntegral[column] || !(lower - upper <= Tolerances.Feasibility * Math.Max(1, Tolerances.SummandScale * size)))
            {
                return Refute();
            }

            lower = upper = Math.Clamp(lower, oldLower, oldUpper);
        }
        else if (lower < upper && (!isIntegral[column] || upper - lower > 1 / LeastShare))
        {
            lower = IsGain(lower, oldLower, upper, isIntegral[column]) ? lower : oldLower;
            upper = IsGain(-upper, -oldUpper, -lower, isIntegral[column]) ? upper : oldUpper;
        }

        if (lower != oldLower || upper != oldUpper)
        {
            debug?.CheckBounds(Reasoner, this, column, lower, upper);
            Set(column, lower, upper);
        }

        return true;
    }

    /// <summary>Says that the box holds no better solution. Always false, for the caller to return.</summary>
    public bool Refute()
    {
        debug?.CheckPrune(Reasoner, this);
        return false;
    }

    /// <summary>Whether raising a lower bound is worth its propagation. Reaching zero is, since signs decide curvature.</summary>
    private static bool IsGain(double lower, double oldLower, double upper, bool isIntegral)
    {
        if (!(lower > oldLower) || Math.Abs(lower) >= Tolerances.Huge)
        {
            return false;
        }

        double span = double.IsFinite(upper) ? upper - oldLower : Math.Max(1, Math.Abs(oldLower));
        return double.IsInfinity(oldLower) || (oldLower < 0 && lower >= 0) || (oldLower == 0 && lower == Tolerances.OpenDomain)
            || (lower - oldLower > LeastShare * Math.Min(span, isIntegral ? Math.Abs(oldLower) : span)
                && upper - oldLower > LeastWidth * Math.Max(1e-3, Math.Abs(lower)));
    }

    private void Set(int column, double lower, double upper)
    {
        _trail.Add(new(column, Lower[column], Upper[column]));
        _causes.Add((Reason, LastChange(column)));
        _latest[column] = _trail.Count;
        (Lower[column], Upper[column]) = (lower, upper);
    }
}
