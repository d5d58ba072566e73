using Thalweg.Expressions;

namespace Thalweg.Search.Branching;

/// <summary>
/// Splits the most violated ordered set at its centre of weight: all members on one side are zero (Beale and Tomlin 1970).
/// </summary>
internal sealed class OrderedSetBranching : IBranchingRule
{
    public string Name => "branching.ordered-sets";

    /// <summary>Fractional integers go first, since they may settle the sets.</summary>
    public Split? Choose(SearchState search) => search.Point.Fractional.Count > 0 ? null : ChooseAny(search);

    public static Split? ChooseAny(SearchState search)
    {
        double[] values = search.Point.Values;
        double SizeOf(int column) =>
            search.Domain.IsFixed(column) && search.Domain.Lower[column] == 0 ? 0 : Math.Abs(values[column]);
        int[] Support(OrderedSet set) => [.. Enumerable.Range(0, set.Variables.Length).Where(k => SizeOf(set.Variables[k]) > 0)];
        OrderedSet? worst = search.Point.ViolatedSets
            .Where(set => Support(set) is [int first, .., int last] && last - first >= set.Width)
            .MaxBy(set => set.Variables.Sum(SizeOf) - set.Variables.Max(SizeOf));
        if (worst is null)
        {
            return null;
        }

        int[] members = worst.Variables, support = Support(worst);
        double centre = support.Sum(k => k * SizeOf(members[k])) / support.Sum(k => SizeOf(members[k]));

        // The left part keeps the members up to this one. The right part keeps those after it, and for width 2 this one as well.
        int last = Math.Clamp((int)(centre + ((worst.Width - 1) / 2.0)), support[0] + worst.Width - 1, support[^1] - 1);
        Branch Zero(int[] columns) => new(Array.ConvertAll(columns, column => BoundChange.Fix(column, 0)));
        (Branch left, Branch right) = (Zero(members[(last + 1)..]), Zero(members[..(last + 2 - worst.Width)]));
        return members[..(last + 1)].Sum(SizeOf) >= members[(last + 2 - worst.Width)..].Sum(SizeOf)
            ? new(left, right)
            : new(right, left);
    }
}
