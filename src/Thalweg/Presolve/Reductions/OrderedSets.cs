using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Presolve.Reductions;

/// <summary>
/// Shortens ordered sets by the members known to be zero or nonzero, and writes as rows the sets of binaries and the pairs
/// of a binary and a moderately bounded variable.
/// </summary>
internal sealed class OrderedSets() : Reduction("ordered-sets", "Shorten ordered sets, and turn simple ones into rows")
{
    /// <summary>
    /// A larger coefficient would let a binary within the integrality tolerance of 1 leave its partner far from 0.
    /// </summary>
    private const double LargestSwitchedBound = 1e5;

    public override void Apply(Workspace workspace)
    {
        List<OrderedSet> sets = [];
        foreach (OrderedSet set in workspace.Sets)
        {
            OrderedSet shorter = WithoutZeros(workspace, AroundNonzero(workspace, set));
            if (shorter.Variables.Length > shorter.Width && !TryAsRows(workspace, shorter))
            {
                sets.Add(shorter);
            }
        }

        if (!sets.SequenceEqual(workspace.Sets))
        {
            workspace.SetSets(sets);
        }
    }

    /// <summary>A nonzero member leaves only its neighbours free, and of those at most one may be nonzero.</summary>
    private static OrderedSet AroundNonzero(Workspace workspace, OrderedSet set)
    {
        int nonzero = Array.FindIndex(set.Variables, j => workspace.Ranges[j].Abs().Lower > Tolerances.Feasibility);
        if (nonzero < 0)
        {
            return set;
        }

        for (int k = 0; k < set.Variables.Length; k++)
        {
            if (Math.Abs(k - nonzero) >= set.Width)
            {
                workspace.Tighten(set.Variables[k], Interval.Point(0));
            }
        }

        return new(1, [.. set.Variables.Where((_, k) => set.Width == 2 && Math.Abs(k - nonzero) == 1)]);
    }

    /// <summary>In a set of width 2 a zero between other members stays, since it keeps them from being neighbours.</summary>
    private static OrderedSet WithoutZeros(Workspace workspace, OrderedSet set)
    {
        int[] members = set.Variables;
        bool IsOpen(int k) => k >= 0 && k < members.Length && workspace.Ranges[members[k]].Magnitude > 0;

        int width = set.Width == 2 && Enumerable.Range(0, members.Length).Any(k => IsOpen(k) && IsOpen(k + 1)) ? 2 : 1;
        int last = Enumerable.Range(0, members.Length).LastOrDefault(IsOpen);
        int[] kept = [.. members.Where((_, k) => IsOpen(k) || (width == 2 && IsOpen(k - 1) && k < last))];
        return kept.Length == members.Length && width == set.Width ? set : new(width, kept);
    }

    private static bool TryAsRows(Workspace workspace, OrderedSet set)
    {
        int[] members = [.. set.Variables.Distinct().Order()];
        if (set.Width != 1 || members.Length < set.Variables.Length)
        {
            return false;
        }

        if (Array.TrueForAll(members, workspace.IsBinary))
        {
            workspace.AddRow(new(new(members, Array.ConvertAll(members, _ => 1.0), 0), double.NegativeInfinity, 1));
            return true;
        }

        int binary = Array.FindIndex(members, workspace.IsBinary);
        if (members.Length != 2 || binary < 0
            || workspace.Ranges[members[1 - binary]] is not { Magnitude: <= LargestSwitchedBound } bounds)
        {
            return false;
        }

        // lower (1 - z) <= x <= upper (1 - z)
        LinearForm Body(double bound) => new(members, binary == 0 ? [bound, 1] : [1, bound], 0);
        if (bounds.Upper > 0)
        {
            workspace.AddRow(new(Body(bounds.Upper), double.NegativeInfinity, bounds.Upper));
        }

        if (bounds.Lower < 0)
        {
            workspace.AddRow(new(Body(bounds.Lower), bounds.Lower, double.PositiveInfinity));
        }

        return true;
    }
}
