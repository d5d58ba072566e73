using Thalweg.Structure;

namespace Thalweg.Search.Complex;

/// <summary>A minor on a path, taken from its first entry to its second or backwards.</summary>
internal readonly record struct Step(int Minor, bool IsForward);

/// <summary>
/// The heaviest spanning forest of the minors that holds all those with the entry 1. Phases are handed down it, from the entry 1
/// or else from a real entry if the tree has one. Each other minor closes one cycle, and all cycles are sums of those.
/// </summary>
internal sealed class SpanningForest
{
    private readonly Minor[] _minors;
    private readonly int[] _depth;

    public SpanningForest(Entry[] entries, IEnumerable<Minor> minors)
    {
        _minors = [.. minors];
        var joined = new DisjointSets(entries.Length);
        List<int> closing = [], order = [];
        List<int>[] incident = [.. entries.Select(_ => new List<int>())];
        foreach (int k in Enumerable.Range(0, _minors.Length)
            .OrderByDescending(k => (_minors[k].Second == entries.Length - 1, _minors[k].Weight)))
        {
            (int first, int second) = (_minors[k].First, _minors[k].Second);
            if (joined.Find(first) == joined.Find(second))
            {
                closing.Add(k);
                continue;
            }

            joined.Join(first, second);
            incident[first].Add(k);
            incident[second].Add(k);
        }

        (_depth, Link) = (new int[entries.Length], new int[entries.Length]);
        foreach (int root in Enumerable.Range(0, entries.Length).OrderByDescending(i => (entries[i].IsReal, i)))
        {
            int next = order.Count;
            if (_depth[root] == 0)
            {
                (_depth[root], Link[root]) = (1, -1);
                order.Add(root);
            }

            for (; next < order.Count; next++)
            {
                int parent = order[next];
                foreach (int k in incident[parent].Where(k => k != Link[parent]))
                {
                    int child = _minors[k].Other(parent);
                    (_depth[child], Link[child]) = (_depth[parent] + 1, k);
                    order.Add(child);
                }
            }
        }

        (Order, Closing) = ([.. order], [.. closing]);
    }

    /// <summary>The entries, each after its parent.</summary>
    public int[] Order { get; }

    /// <summary>The minor between each entry and its parent; -1 for a root.</summary>
    public int[] Link { get; }

    /// <summary>The minors that are not in the forest.</summary>
    public int[] Closing { get; }

    /// <summary>The cycle that a minor closes, in no particular order.</summary>
    public Step[] CycleOf(int closing)
    {
        List<Step> steps = [new(closing, true)];
        (int start, int end) = (_minors[closing].First, _minors[closing].Second);
        while (start != end)
        {
            if (_depth[end] >= _depth[start])
            {
                steps.Add(new(Link[end], _minors[Link[end]].First == end));
                end = _minors[Link[end]].Other(end);
            }
            else
            {
                steps.Add(new(Link[start], _minors[Link[start]].Second == start));
                start = _minors[Link[start]].Other(start);
            }
        }

        return [.. steps];
    }
}
