namespace Thalweg.Search.Branching;

/// <summary>
/// The average rise of the bound when a column is branched down or up, for each unit of distance (Bénichou and others 1971). For
/// an integer the distance is how far its value moves; for a split of a range it is the violation of the column's terms.
/// </summary>
internal sealed class Pseudocosts(int columnCount)
{
    /// <summary>
    /// Two entries a column, then two for all integer branches and two for all others. The second half is not yet shared.
    /// </summary>
    private readonly (double Sum, int Count)[] _entries = new (double, int)[4 * (columnCount + 2)];

    private int Half => _entries.Length / 2;

    /// <summary>Gives each worker what the others learned since they last met.</summary>
    public static void Exchange(Pseudocosts[] all)
    {
        int half = all[0].Half;
        for (int k = 0; k < half; k++)
        {
            (double sum, int count) = all[0]._entries[k];
            foreach (Pseudocosts costs in all)
            {
                sum += costs._entries[half + k].Sum;
                count += costs._entries[half + k].Count;
            }

            foreach (Pseudocosts costs in all)
            {
                (costs._entries[k], costs._entries[half + k]) = ((sum, count), default);
            }
        }
    }

    /// <summary>The observations in the direction that has fewer.</summary>
    public int Reliability(int column) => Math.Min(Entry(2 * column).Count, Entry((2 * column) + 1).Count);

    /// <summary>The column's average, or that of its kind while it has none; 1 while there are no observations at all.</summary>
    public double Of(int column, bool isUp, bool isSpatial) =>
        Entry(IndexOf(column, isUp)) is { Count: > 0 } own ? own.Sum / own.Count : Average(isUp, isSpatial);

    public double Average(bool isUp, bool isSpatial) =>
        Entry(IndexOf(columnCount + (isSpatial ? 1 : 0), isUp)) is { Count: > 0 } kind ? kind.Sum / kind.Count : 1;

    /// <summary>
    /// Takes in the objective that a node's first bounding reached. A negative distance marks a split of a range.
    /// </summary>
    public void Learn(TreeNode node, double objective)
    {
        if (node.Distance != 0)
        {
            BoundChange decision = node.Decisions[0];
            Learn(decision.Column, double.IsFinite(decision.Lower), node.Distance, objective - node.Parent!.Objective);
        }
    }

    public void Learn(int column, bool isUp, double distance, double gain)
    {
        if (!double.IsFinite(gain))
        {
            return;
        }

        foreach (int index in (ReadOnlySpan<int>)[IndexOf(column, isUp), IndexOf(columnCount + (distance < 0 ? 1 : 0), isUp)])
        {
            ref (double Sum, int Count) entry = ref _entries[Half + index];
            entry = (entry.Sum + (Math.Max(gain, 0) / Math.Abs(distance)), entry.Count + 1);
        }
    }

    private static int IndexOf(int column, bool isUp) => (2 * column) + (isUp ? 1 : 0);

    private (double Sum, int Count) Entry(int index) =>
        (_entries[index].Sum + _entries[Half + index].Sum, _entries[index].Count + _entries[Half + index].Count);
}
