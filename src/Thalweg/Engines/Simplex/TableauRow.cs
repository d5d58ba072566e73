using Thalweg.Numerics;

namespace Thalweg.Engines.Simplex;

/// <summary>
/// Row r of B^-1 [A, -I], restricted to the nonbasic variables that can move: x_B(r) + sum of entry_j x_j is constant.
/// It is formed from the rows of A that row r of B^-1 selects.
/// </summary>
internal sealed class TableauRow(ScaledLp lp, Basis basis, BasicSolution point)
{
    private readonly double[] _sums = new double[lp.ColumnCount];
    private int[] _variables = [];
    private double[] _entries = [];
    private int _count;

    public int Position { get; private set; }

    /// <summary>Row r of B^-1.</summary>
    public SparseVector Multipliers { get; } = new();

    public ReadOnlySpan<int> Variables => _variables.AsSpan(0, _count);

    public ReadOnlySpan<double> Entries => _entries.AsSpan(0, _count);

    public void ComputeMultipliers(int position)
    {
        Position = position;
        Multipliers.Reset(lp.RowCount);
        Multipliers.Add(position, 1);
        basis.Factors.SolveTransposed(Multipliers, leaving: true);
    }

    public void ComputeEntries()
    {
        Buffers.Grow(ref _variables, lp.VariableCount + 1);
        Buffers.Grow(ref _entries, lp.VariableCount + 1);
        int[] variables = _variables;
        double[] multipliers = Multipliers.Values, entries = _entries;
        sbyte[] directions = point.Direction;
        EditableLines rows = lp.Matrix.Rows;
        int columnCount = lp.ColumnCount, count = 0, rowEntries = 0;
        foreach (int row in Multipliers.Nonzeros)
        {
            rowEntries += rows.Length(row);
            variables[count] = columnCount + row;
            entries[count] = -multipliers[row];
            count += directions[columnCount + row] != 0 ? 1 : 0;
        }

        _count = count;
        foreach (int row in Multipliers.Nonzeros)
        {
            lp.Matrix.AddRowTo(_sums, row, multipliers[row]);
        }

        if (2 * rowEntries < columnCount)
        {
            CollectFromRows();
        }
        else
        {
            CollectAll();
        }

        lp.Work += (6 * Multipliers.Count) + rowEntries + Math.Min(3 * rowEntries, 3 * columnCount / 2);
    }

    public double EntryOf(int variable)
    {
        int place = Variables.IndexOf(variable);
        return place < 0 ? 0 : _entries[place];
    }

    // Both collectors write every candidate and count only those that stay, because a branch here is unpredictable.
    private void CollectFromRows()
    {
        int[] variables = _variables;
        double[] sums = _sums, entries = _entries;
        sbyte[] directions = point.Direction;
        int count = _count;
        foreach (int row in Multipliers.Nonzeros)
        {
            foreach (int column in lp.Matrix.Rows.Indices(row))
            {
                double sum = sums[column];
                sums[column] = 0;
                variables[count] = column;
                entries[count] = sum;
                count += (Math.Abs(sum) > SparseLu.DropTolerance ? 1 : 0) & (directions[column] != 0 ? 1 : 0);
            }
        }

        _count = count;
    }

    private void CollectAll()
    {
        int[] variables = _variables;
        double[] sums = _sums, entries = _entries;
        sbyte[] directions = point.Direction;
        int count = _count;
        for (int column = 0; column < sums.Length; column++)
        {
            double sum = sums[column];
            variables[count] = column;
            entries[count] = sum;
            count += (Math.Abs(sum) > SparseLu.DropTolerance ? 1 : 0) & (directions[column] != 0 ? 1 : 0);
        }

        Array.Clear(sums);
        _count = count;
    }
}
