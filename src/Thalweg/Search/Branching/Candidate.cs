using Thalweg.Numerics;

namespace Thalweg.Search.Branching;

/// <summary>
/// A way to split on one column: at most Below, or at least Above. Distances are negative for a split of a range.
/// </summary>
internal readonly record struct Candidate(int Column, double Below, double Above, double DownDistance, double UpDistance)
{
    /// <summary>A range narrower than this, relative to its size, is not split.</summary>
    private const double NarrowestRange = 1e-9;

    private const double SmallestSize = 1e-4;

    /// <summary>A split keeps at least this share of a range on each side.</summary>
    private const double LeastShare = 0.15;

    /// <summary>How far the split moves from the point towards the middle of the range.</summary>
    private const double MiddlePull = 0.25;

    public bool IsSpatial => DownDistance < 0;

    public static Candidate OfFraction(int column, double value)
    {
        double floor = Math.Floor(value);
        return new(column, floor, floor + 1, value - floor, floor + 1 - value);
    }

    public static bool CanSplit(Interval range) => range.Lower < Tolerances.Huge && range.Upper > -Tolerances.Huge
        && (!range.IsBounded || range.Width > NarrowestRange * Math.Max(SmallestSize, range.Magnitude));

    /// <summary>Splits a range near the point's value, or at the preferred value if that is inside it.</summary>
    public static Candidate OfRange(SearchState search, int column, double violation, double? preferred = null)
    {
        Interval range = search.Domain[column];
        double at = preferred > range.Lower && preferred < range.Upper
            ? preferred.Value
            : SplitPoint(range, search.Point.Values[column]);
        if (!search.Formulation.IsIntegral[column] || Math.Abs(at) > 1e15)
        {
            return new(column, at, at, -violation, -violation);
        }

        double below = Math.Min(Math.Floor(at), range.Upper - 1);
        return new(column, below, below + 1, -violation, -violation);
    }

    public BoundChange Decision(bool isUp) => isUp ? BoundChange.AtLeast(Column, Above) : BoundChange.AtMost(Column, Below);

    public double Distance(bool isUp) => isUp ? UpDistance : DownDistance;

    public Split ToSplit(bool upFirst, double downBound = double.NegativeInfinity, double upBound = double.NegativeInfinity)
    {
        Branch down = new([Decision(false)], downBound, DownDistance), up = new([Decision(true)], upBound, UpDistance);
        return upFirst ? new(up, down) : new(down, up);
    }

    private static double SplitPoint(Interval range, double value)
    {
        // A range that spans many orders of magnitude is split by size, not by length.
        double nearest = range.Clamp(0), size = Math.Max(1, Math.Abs(nearest));
        if (range.Width > 1e4 * size)
        {
            if (range.Lower < -size && range.Upper > size)
            {
                return Math.Abs(value) < 100 && Math.Min(value - range.Lower, range.Upper - value) > size ? value : 0;
            }

            double far = range.IsBounded ? Math.Sqrt(size * range.Magnitude) : 1e3 * size;
            double distance = Math.Clamp(2 * Math.Abs(value - nearest), 2 * size, Math.Max(2 * size, far));
            return range.Upper > -range.Lower ? nearest + distance : nearest - distance;
        }

        double margin = LeastShare * range.Width, middle = (range.Lower + range.Upper) / 2;
        return Math.Clamp(value + (MiddlePull * (middle - value)), range.Lower + margin, range.Upper - margin);
    }
}
