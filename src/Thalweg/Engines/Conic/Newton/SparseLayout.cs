using System.Runtime.InteropServices;
using Thalweg.Numerics;

namespace Thalweg.Engines.Conic.Newton;

/// <summary>Where the terms of a Newton matrix go in its sparse lower triangle, and the analysis of that.</summary>
/// <remarks>
/// A long row r of weight w is not multiplied out. It gets an unknown of its own, after those of the equations, with the column
/// (root|w| r, -sign w). The first slots are the diagonal. Each group's slots follow in the order in which it is assembled.
/// </remarks>
internal sealed class SparseLayout
{
    /// <summary>The bytes that each product of a term takes while the layout is built and analysed.</summary>
    private const int BytesPerProduct = 64;

    private const int LongestShortRow = 10;

    /// <summary>A variable in a few large blocks has many neighbours, but must not be ordered last for that.</summary>
    private const int BlocksOfAVariable = 4;

    private SparseLayout(NewtonPattern pattern, Deadline deadline)
    {
        (List<int> rows, List<int> columns) = ([], []);
        (Size, GroupStart) = (pattern.VariableCount + pattern.EquationCount, new int[pattern.GroupCount]);
        for (int group = 0, equation = pattern.VariableCount; group < pattern.GroupCount; group++)
        {
            GroupStart[group] = rows.Count;
            ReadOnlySpan<int> variables = pattern[group];
            if (pattern.KindOf(group) == GroupKind.Entry)
            {
                Add(variables[0], variables[1..]);
            }
            else if (HasUnknown(pattern, group))
            {
                int unknown = pattern.KindOf(group) == GroupKind.Equation ? equation++ : Size++;
                Add(unknown, variables);
                Add(unknown, [unknown]);
            }
            else
            {
                for (int k = 0; k < variables.Length; k++)
                {
                    Add(variables[k], variables[k..]);
                }
            }
        }

        (Slots, Rows, Columns) = Number(rows, columns, Size, deadline);

        void Add(int first, ReadOnlySpan<int> others)
        {
            foreach (int second in others)
            {
                deadline.Poll(rows.Count);
                rows.Add(Math.Max(first, second));
                columns.Add(Math.Min(first, second));
            }
        }
    }

    public int Size { get; }

    public int[] GroupStart { get; }

    public int[] Slots { get; }

    public int[] Rows { get; }

    public int[] Columns { get; }

    /// <summary>Null if the factor is too large to analyse.</summary>
    public AssemblyTree? Tree { get; private set; }

    /// <summary>The multiplications and additions of a factorisation.</summary>
    public double Operations { get; private set; }

    public double Bytes { get; private set; } = sizeof(double) * (double)AssemblyTree.EntryLimit;

    public static bool HasUnknown(NewtonPattern pattern, int group) =>
        pattern.KindOf(group) == GroupKind.Equation
        || (pattern.KindOf(group) == GroupKind.Row && pattern[group].Length > LongestShortRow);

    public static double BytesToBuild(NewtonPattern pattern)
    {
        double products = 0;
        for (int group = 0; group < pattern.GroupCount; group++)
        {
            double length = pattern[group].Length;
            products += HasUnknown(pattern, group) ? length + 1 : length * (length + 1) / 2;
        }

        return BytesPerProduct * products;
    }

    /// <exception cref="DeadlineException">The deadline has passed.</exception>
    public static SparseLayout Of(NewtonPattern pattern, Deadline deadline)
    {
        var layout = new SparseLayout(pattern, deadline);
        layout.Tree =
            AssemblyTree.Analyse(layout.Size, layout.Rows, layout.Columns, deadline, BlocksOfAVariable * pattern.LargestBlock);
        if (layout.Tree is not { } tree)
        {
            return deadline.Expired ? throw new DeadlineException() : layout;
        }

        double largest = 0;
        for (int front = 0; front < tree.FrontCount; front++)
        {
            double border = tree.BorderStart[front + 1] - tree.BorderStart[front];
            double height = border + tree.PivotStart[front + 1] - tree.PivotStart[front];
            layout.Operations += ((height * height * height) - (border * border * border)) / 3;
            largest = Math.Max(largest, height);
        }

        layout.Bytes = BytesToBuild(pattern) + (sizeof(double) * (tree.FactorSize + (2 * largest * largest)));
        return layout;
    }

    private static (int[] Slots, int[] Rows, int[] Columns) Number(List<int> rows, List<int> columns, int size, Deadline deadline)
    {
        var byColumn = Buckets.Of(CollectionsMarshal.AsSpan(columns), size);
        int[] slots = new int[rows.Count], latest = new int[size];
        List<int> slotRows = [.. Enumerable.Range(0, size)], slotColumns = [.. slotRows];
        for (int column = 0, step = 0; column < size; column++)
        {
            int first = slotRows.Count;
            foreach (int k in byColumn[column])
            {
                deadline.Poll(step++);
                int row = rows[k];
                if (row != column && latest[row] < first)
                {
                    latest[row] = slotRows.Count;
                    slotRows.Add(row);
                    slotColumns.Add(column);
                }

                slots[k] = row == column ? row : latest[row];
            }
        }

        return (slots, [.. slotRows], [.. slotColumns]);
    }
}
