using Thalweg.Numerics;

namespace Thalweg.Engines.Simplex;

/// <summary>
/// The bound-flipping ratio test with the tolerances of Harris (Koberstein 2005). Along the dual step the objective rises with
/// a slope that starts at the leaving variable's violation. Where a reduced cost changes sign, its variable flips to its other
/// bound and the slope drops by |entry| times its range. Breakpoints are passed in groups that lie within the dual tolerance
/// of each other, until the slope is used up; the entering variable is the largest pivot of the last group that has a good one.
/// </summary>
internal sealed class DualRatioTest(ScaledLp lp, BasicSolution point)
{
    /// <summary>A group's pivot is good if it is this fraction of the largest passed, or of one if that is less.</summary>
    private const double GoodPivotFraction = 0.1;

    private const int FewBreakpoints = 24;

    private Breakpoint[] _breakpoints = [];
    private (int Start, int Best)[] _groups = [];
    private int[] _flips = [];
    private int _flipCount;

    public int Entering { get; private set; }

    /// <summary>The entering variable's entry in the tableau row.</summary>
    public double Pivot { get; private set; }

    public ReadOnlySpan<int> Flips => _flips.AsSpan(0, _flipCount);

    /// <summary>Whether the last test passed every breakpoint with slope to spare, so that the dual looks unbounded.</summary>
    public bool SlopeRemains { get; private set; }

    /// <summary>
    /// Finds the entering variable, if any entry of the right sign exceeds the smallest pivot. The sign is 1 if the leaving
    /// variable is above its upper bound and -1 if below its lower, and the slope is its violation less its tolerance.
    /// </summary>
    public bool Choose(TableauRow row, double sign, double slope, double smallestPivot)
    {
        int count = Collect(row, sign, smallestPivot);
        SlopeRemains = true;
        if (count == 0)
        {
            return false;
        }

        Span<Breakpoint> breakpoints = _breakpoints.AsSpan(0, count);
        int groupCount = FormGroups(count > FewBreakpoints ? Nearest(breakpoints, slope) : breakpoints, slope);
        double largest = 0;
        foreach ((_, int best) in _groups.AsSpan(0, groupCount))
        {
            largest = double.MaxNative(largest, breakpoints[best].Size);
        }

        int group = groupCount - 1;
        while (group > 0 && breakpoints[_groups[group].Best].Size < GoodPivotFraction * Math.Min(largest, 1))
        {
            group--;
        }

        int place = breakpoints[_groups[group].Best].Place;
        (Entering, Pivot, _flipCount) = (row.Variables[place], row.Entries[place], _groups[group].Start);
        for (int k = 0; k < _flipCount; k++)
        {
            _flips[k] = row.Variables[breakpoints[k].Place];
        }

        return true;
    }

    private int Collect(TableauRow row, double sign, double smallestPivot)
    {
        ReadOnlySpan<int> variables = row.Variables;
        ReadOnlySpan<double> entries = row.Entries;
        Buffers.Grow(ref _breakpoints, variables.Length + 1);
        Buffers.Grow(ref _groups, variables.Length);
        Buffers.Grow(ref _flips, variables.Length + 1);
        sbyte[] directions = point.Direction;
        int[] places = _flips;
        int count = 0;
        for (int k = 0; k < variables.Length; k++)
        {
            int direction = directions[variables[k]];
            places[count] = k;
            count += (direction == BasicSolution.BothWays ? Math.Abs(entries[k]) : direction * sign * entries[k]) > smallestPivot
                ? 1 : 0;
        }

        double[] reducedCosts = point.ReducedCost, lower = point.Lower, upper = point.Upper;
        double tolerance = point.DualTolerance;
        Breakpoint[] breakpoints = _breakpoints;
        for (int k = 0; k < count; k++)
        {
            int place = places[k], variable = variables[place];
            double inverse = sign / entries[place], size = Math.Abs(entries[place]);
            double ratio = reducedCosts[variable] * inverse, allowance = tolerance * Math.Abs(inverse);
            ref Breakpoint breakpoint = ref breakpoints[k];
            breakpoint.Ratio = ratio;
            breakpoint.Limit = double.MaxNative(ratio + allowance, PivotRules.LeastSlack * allowance);
            breakpoint.Size = size;
            breakpoint.Drop = directions[variable] == BasicSolution.BothWays
                ? double.PositiveInfinity : size * (upper[variable] - lower[variable]);
            breakpoint.Place = place;
        }

        lp.Work += (2 * variables.Length) + (4 * count);
        return count;
    }

    /// <summary>
    /// Moves to the front a set of nearest breakpoints that uses up the slope, by widening a window on the step.
    /// </summary>
    private Span<Breakpoint> Nearest(Span<Breakpoint> breakpoints, double slope)
    {
        const double Widening = 4;
        double window = SmallestLimit(breakpoints);
        int taken = 0;
        while (slope > 0 && taken < breakpoints.Length && window < double.PositiveInfinity)
        {
            double next = double.PositiveInfinity;
            lp.Work += 2 * (breakpoints.Length - taken);
            for (int k = taken; k < breakpoints.Length; k++)
            {
                if (breakpoints[k].Ratio > window)
                {
                    next = double.MinNative(next, breakpoints[k].Limit);
                }
                else
                {
                    slope -= breakpoints[k].Drop;
                    (breakpoints[taken], breakpoints[k]) = (breakpoints[k], breakpoints[taken]);
                    taken++;
                }
            }

            window = Widening * next;
        }

        return taken == 0 ? breakpoints : breakpoints[..taken];
    }

    private int FormGroups(Span<Breakpoint> breakpoints, double slope)
    {
        double limit = SmallestLimit(breakpoints);
        int taken = 0, groupCount = 0;
        do
        {
            int start = taken, best = taken;
            double next = double.PositiveInfinity;
            lp.Work += 2 * (breakpoints.Length - taken);
            for (int k = taken; k < breakpoints.Length; k++)
            {
                if (breakpoints[k].Ratio > limit)
                {
                    next = double.MinNative(next, breakpoints[k].Limit);
                }
                else
                {
                    slope -= breakpoints[k].Drop;
                    (breakpoints[taken], breakpoints[k]) = (breakpoints[k], breakpoints[taken]);
                    best = breakpoints[taken].Size > breakpoints[best].Size ? taken : best;
                    taken++;
                }
            }

            _groups[groupCount++] = (start, best);
            limit = taken > start ? next : double.PositiveInfinity;
        }
        while (slope > 0 && taken < breakpoints.Length && groupCount < breakpoints.Length);

        SlopeRemains = slope > 0;
        return groupCount;
    }

    private static double SmallestLimit(Span<Breakpoint> breakpoints)
    {
        double limit = double.PositiveInfinity;
        foreach (ref Breakpoint breakpoint in breakpoints)
        {
            limit = double.MinNative(limit, breakpoint.Limit);
        }

        return limit;
    }

    private struct Breakpoint
    {
        /// <summary>The dual step at which the reduced cost is zero.</summary>
        public double Ratio;

        /// <summary>The dual step at which it is wrong by the tolerance.</summary>
        public double Limit;

        public double Size;
        public double Drop;
        public int Place;
    }
}
