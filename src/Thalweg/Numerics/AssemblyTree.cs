using System.Runtime.InteropServices;

namespace Thalweg.Numerics;

/// <summary>The analysis of a symmetric pattern for a multifrontal factorisation (Duff and Reid 1983).</summary>
/// <remarks>
/// Indices are positions in <see cref="Order"/>. Each front eliminates a range of them, its pivots, and hands its border, the
/// later positions that they touch, to its parent. Fronts are in postorder. A place is an index into the pivots, then the border.
/// </remarks>
internal sealed class AssemblyTree
{
    /// <summary>The most numbers that a factor and its workspace may hold: 2 GB.</summary>
    public const long EntryLimit = 250_000_000;

    private const int None = -1;
    private const int PolledEntries = 10_000;

    private AssemblyTree(int[] order, int[] pivotStart, Buckets children, int entryCount)
    {
        (Order, PivotStart, Children) = (order, pivotStart, children);
        BorderStart = new int[pivotStart.Length];
        (EntryRow, EntryColumn) = (new int[entryCount], new int[entryCount]);
    }

    /// <summary>The matrix index at each position.</summary>
    public int[] Order { get; }

    public int FrontCount => PivotStart.Length - 1;

    public int[] PivotStart { get; }

    public Buckets Children { get; }

    public int[] BorderStart { get; }

    public int[] Border { get; private set; } = [];

    /// <summary>The place in the parent front of each element of <see cref="Border"/>.</summary>
    public int[] PlaceInParent { get; private set; } = [];

    /// <summary>The matrix entries that each front assembles.</summary>
    public Buckets Entries { get; private set; }

    /// <summary>The places in its front of each element of Entries.Items; the row is at least the column.</summary>
    public int[] EntryRow { get; }

    public int[] EntryColumn { get; }

    /// <summary>The numbers in the factor if no pivot is delayed.</summary>
    public long FactorSize { get; private set; }

    /// <summary>
    /// Analyses the entries of one triangle, each given once. Null if the factor is too large or time runs out.
    /// </summary>
    public static AssemblyTree? Analyse(
        int size, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, Deadline deadline, int usualDegree = 0)
    {
        var ends = new int[2 * rows.Length];
        for (int e = 0; e < rows.Length; e++)
        {
            (ends[2 * e], ends[(2 * e) + 1]) = rows[e] == columns[e] ? (None, None) : (rows[e], columns[e]);
        }

        if (deadline.Expired)
        {
            return null;
        }

        var graph = Buckets.Of(ends, size);
        if (deadline.Expired)
        {
            return null;
        }

        foreach (ref int item in graph.Items.AsSpan())
        {
            item = ends[item ^ 1];
        }

        if (deadline.Expired || MinimumDegree.Order(size, graph.Start, graph.Items, deadline, usualDegree) is not { } order
            || !TryCountColumns(graph, order, deadline, out int[] parent, out int[] height))
        {
            return null;
        }

        AssemblyTree tree = Arrange(order, parent, Amalgamate(parent, height), rows.Length);
        return tree.TryPlaceEntries(rows, columns, deadline) ? tree : null;
    }

    private static int[] Inverse(int[] order)
    {
        var position = new int[order.Length];
        for (int k = 0; k < order.Length; k++)
        {
            position[order[k]] = k;
        }

        return position;
    }

    /// <summary>
    /// Finds the elimination tree and the nonzeros in each column of the factor, by walking each row's subtree.
    /// </summary>
    private static bool TryCountColumns(Buckets graph, int[] order, Deadline deadline, out int[] parent, out int[] height)
    {
        int[] position = Inverse(order), visited = new int[order.Length];
        (parent, height) = (new int[order.Length], new int[order.Length]);
        long total = 0;
        for (int row = 0; row < order.Length; row++)
        {
            (parent[row], visited[row], height[row]) = (None, row, 1);
            foreach (int neighbour in graph[order[row]])
            {
                for (int j = position[neighbour]; j < row && visited[j] != row; j = parent[j])
                {
                    visited[j] = row;
                    height[j]++;
                    total++;
                    parent[j] = parent[j] == None ? row : parent[j];
                }
            }

            if (total > EntryLimit || (row % 256 == 255 && deadline.Expired))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Merges a child into its parent where the zeros cost less than a front. Returns each column's topmost partner.
    /// </summary>
    private static int[] Amalgamate(int[] parent, int[] height)
    {
        const double FrontCost = 60, CopyCost = 0.8, ZeroCost = 4, UpdateCost = 0.06;
        var children = Buckets.Of(parent, parent.Length);
        int[] top = new int[parent.Length], pivots = new int[parent.Length];
        for (int j = 0; j < parent.Length; j++)
        {
            (top[j], pivots[j]) = (j, 1);
            for (int k = children[j].Length - 1; k >= 0; k--)
            {
                int child = children[j][k];
                double border = height[child] - pivots[child], zeros = pivots[child] * (height[j] - border);
                if (zeros * (ZeroCost + (UpdateCost * (height[j] + height[child]))) <= FrontCost + (CopyCost * border * border))
                {
                    top[child] = j;
                    pivots[j] += pivots[child];
                    height[j] += pivots[child];
                }
            }
        }

        for (int j = parent.Length - 1; j >= 0; j--)
        {
            top[j] = top[top[j]];
        }

        return top;
    }

    /// <summary>Numbers the fronts in postorder, and the columns by front.</summary>
    private static AssemblyTree Arrange(int[] order, int[] parent, int[] top, int entryCount)
    {
        int size = order.Length, frontCount = 0;
        int[] descendants = new int[size], front = new int[size], nextFree = new int[size];
        for (int j = 0; j < size; j++)
        {
            if (top[j] == j)
            {
                frontCount++;
                if (parent[j] != None)
                {
                    descendants[top[parent[j]]] += descendants[j] + 1;
                }
            }
        }

        var frontParent = new int[frontCount];
        for (int j = size - 1, nextRoot = frontCount - 1; j >= 0; j--)
        {
            if (top[j] != j)
            {
                front[j] = front[top[j]];
                continue;
            }

            ref int free = ref parent[j] == None ? ref nextRoot : ref nextFree[top[parent[j]]];
            (front[j], nextFree[j]) = (free, free - 1);
            free -= descendants[j] + 1;
            frontParent[front[j]] = parent[j] == None ? None : front[parent[j]];
        }

        var pivots = Buckets.Of(front, frontCount);
        foreach (ref int item in pivots.Items.AsSpan())
        {
            item = order[item];
        }

        return new(pivots.Items, pivots.Start, Buckets.Of(frontParent, frontCount), entryCount);
    }

    private bool TryPlaceEntries(ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, Deadline deadline)
    {
        int[] position = Inverse(Order), place = new int[Order.Length], seen = new int[Order.Length];
        int[] owner = new int[rows.Length];
        for (int front = 0; front < FrontCount; front++)
        {
            place.AsSpan(PivotStart[front]..PivotStart[front + 1]).Fill(front);
        }

        for (int e = 0; e < rows.Length; e++)
        {
            owner[e] = place[Math.Min(position[rows[e]], position[columns[e]])];
        }

        Entries = Buckets.Of(owner, FrontCount);
        List<int> border = [], placeInParent = [];
        long largest = 0;
        for (int front = 0; front < FrontCount; front++)
        {
            if ((front % 256 == 255 || Entries[front].Length > PolledEntries) && deadline.Expired)
            {
                return false;
            }

            int first = PivotStart[front], end = PivotStart[front + 1];
            foreach (int e in Entries[front])
            {
                Include(Math.Max(position[rows[e]], position[columns[e]]), end);
            }

            foreach (int child in Children[front])
            {
                for (int k = BorderStart[child]; k < BorderStart[child + 1]; k++)
                {
                    Include(border[k], end);
                }
            }

            BorderStart[front + 1] = border.Count;
            CollectionsMarshal.SetCount(placeInParent, border.Count);
            Span<int> own = CollectionsMarshal.AsSpan(border)[BorderStart[front]..];
            own.Sort();
            int pivots = end - first, height = pivots + own.Length;
            for (int k = 0; k < height; k++)
            {
                place[k < pivots ? first + k : own[k - pivots]] = k;
            }

            for (int k = Entries.Start[front]; k < Entries.Start[front + 1]; k++)
            {
                int row = place[position[rows[Entries.Items[k]]]], column = place[position[columns[Entries.Items[k]]]];
                (EntryRow[k], EntryColumn[k]) = (Math.Max(row, column), Math.Min(row, column));
            }

            foreach (int child in Children[front])
            {
                for (int k = BorderStart[child]; k < BorderStart[child + 1]; k++)
                {
                    placeInParent[k] = place[border[k]];
                }
            }

            FactorSize += pivots * ((2L * height) - pivots - 1) / 2;
            largest = Math.Max(largest, height);
            if (FactorSize + (largest * largest) > EntryLimit)
            {
                return false;
            }
        }

        (Border, PlaceInParent) = ([.. border], [.. placeInParent]);
        return true;

        void Include(int index, int end)
        {
            if (index >= end && seen[index] != end)
            {
                seen[index] = end;
                border.Add(index);
            }
        }
    }
}
