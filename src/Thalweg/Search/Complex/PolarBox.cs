using Thalweg.Numerics;

namespace Thalweg.Search.Complex;

/// <summary>The region of a node, as bounds on the columns of a <see cref="LiftedModel"/>.</summary>
internal sealed class PolarBox(LiftedModel model, Box bounds) : Box([.. bounds.Lower], [.. bounds.Upper])
{
    /// <summary>A range has shrunk noticeably if it has lost this share of its width.</summary>
    private const double Noticeable = 0.02;

    /// <summary>A range is left this wide, relatively, so that the relaxation keeps an interior.</summary>
    private const double LeastWidth = 1e-7;

    /// <summary>Ranges that miss each other by no more than this, relatively, count as touching.</summary>
    private const double Touching = 1e-9;

    /// <summary>A smaller square counts as zero, which keeps ratios far from overflow.</summary>
    private const double LeastSquare = 1e-18;

    public bool IsEmpty { get; private set; }

    /// <summary>How often a range has shrunk noticeably.</summary>
    public long Changes { get; private set; }

    public Interval Square(int entry) => this[model.Entries[entry].Square];

    public Interval Magnitude(int entry) => RootOf(Square(entry));

    /// <summary>The range of |W|.</summary>
    public Interval Modulus(in Minor minor) => Magnitude(minor.First) * Magnitude(minor.Second);

    /// <summary>Whether W is bounded away from zero, so that its value tells the minor's angle and ratio.</summary>
    public bool IsNonzero(in Minor minor) => Math.Min(Square(minor.First).Lower, Square(minor.Second).Lower) > LeastSquare;

    /// <summary>The range of the other entry's magnitude over this one's, in a minor that is not zero.</summary>
    public Interval RatioOver(int entry, in Minor minor) =>
        entry == minor.Second ? this[minor.Ratio] : Inverse(this[minor.Ratio]);

    public static Interval RootOf(Interval square) => square.Upper < 0 || square.IsEmpty ? Interval.Empty
        : new(Rounding.SquareRootDown(Math.Max(0, square.Lower)), Rounding.SquareRootUp(square.Upper));

    public static Interval SquareOf(Interval range) => range.Abs() * range.Abs();

    public static Interval Inverse(Interval positive) => Interval.Divide(Interval.Point(1), positive, Interval.NonNegative);

    /// <summary>What two ranges have in common, or the gap between them if rounding of the data can explain that.</summary>
    public static Interval Meet(Interval first, Interval second) =>
        first.Intersect(second) is var (lower, upper) && lower > upper && lower - upper <= Touching * Math.Max(1, Math.Abs(lower))
        && double.IsFinite(lower - upper)
            ? new(upper, lower)
            : first.Intersect(second);

    public void Narrow(int column, Interval range)
    {
        if (model.IsInteger(column))
        {
            range = new(Math.Ceiling(range.Lower - Tolerances.Integrality), Math.Floor(range.Upper + Tolerances.Integrality));
        }

        Interval narrowed = Meet(this[column], range);
        double least = LeastWidth * narrowed.Magnitude;
        Interval padded = !narrowed.IsEmpty && narrowed.Width < least && !model.IsInteger(column)
            ? new(narrowed.Lower - least, narrowed.Upper + least)
            : narrowed;
        Set(column, this[column].Intersect(padded));
    }

    /// <summary>Keeps what this box has in common with another.</summary>
    public void Narrow(PolarBox other)
    {
        IsEmpty |= other.IsEmpty;
        foreach (Minor minor in model.Minors)
        {
            NarrowAngle(minor, other[minor.Angle]);
        }

        foreach (int column in Enumerable.Range(0, Count).Except(model.Minors.Select(minor => minor.Angle)))
        {
            Narrow(column, other[column]);
        }
    }

    /// <summary>The ranges that are noticeably narrower than in an earlier box.</summary>
    public IEnumerable<BoundChange> ChangesSince(PolarBox earlier) => Enumerable.Range(0, Count)
        .Where(column => this[column].Width < (1 - Noticeable) * earlier[column].Width)
        .Select(column => new BoundChange(column, Lower[column], Upper[column]));

    public void NarrowMagnitude(int entry, Interval range) =>
        Narrow(model.Entries[entry].Square, SquareOf(range.Intersect(Interval.NonNegative)));

    public void NarrowRatioOver(int entry, in Minor minor, Interval range) =>
        Narrow(minor.Ratio, entry == minor.Second ? range : Inverse(range));

    public void NarrowAngle(in Minor minor, Interval arc) => Set(minor.Angle, Arcs.Intersect(this[minor.Angle], arc));

    public void NarrowCosine(in Minor minor, double phase, Interval cosine) =>
        Set(minor.Angle, Arcs.WithCosine(this[minor.Angle], phase, cosine));

    /// <summary>Replaces a range. Decisions are applied so, since a narrower arc may lie a turn away from the wider.</summary>
    public void Set(int column, Interval range)
    {
        if (range.IsEmpty)
        {
            IsEmpty = true;
            return;
        }

        Interval old = this[column];
        bool isNoticeable = range.Width < (1 - Noticeable) * old.Width
            || (double.IsInfinity(old.Lower) && double.IsFinite(range.Lower))
            || (double.IsInfinity(old.Upper) && double.IsFinite(range.Upper));
        Changes += isNoticeable ? 1 : 0;
        (Lower[column], Upper[column]) = (range.Lower, range.Upper);
    }
}
