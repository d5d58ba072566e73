namespace Thalweg.Numerics;

/// <summary>
/// Factorises chosen columns of [A, -I]. Unit columns, column singletons and row singletons are pivots that need no arithmetic;
/// what they leave goes to <see cref="SparseLuKernel"/> (Suhl and Suhl 1990). There may be more or fewer columns than rows:
/// the rows and columns left without a pivot show how to make the matrix square and regular.
/// </summary>
internal sealed class SparseLuFactorizer(Deadline deadline)
{
    private readonly SparseLuKernel _kernel = new(deadline);

    // For each row, the number of open columns in it and the exclusive-or of their numbers, which names the last one left.
    private (int Count, int Columns)[] _rowTally = [];
    private int[] _open = [], _stack = [], _columnCount = [], _rowHead = [];
    private (int Column, int Next)[] _links = [];
    private int _openCount;
    private long _work;

    /// <summary>A kernel pivot is at least this fraction of the largest entry in its column.</summary>
    public double PivotThreshold { get; set; } = 0.1;

    public long Work => _work + _kernel.Work;

    /// <summary>
    /// Factorises the listed columns, where firstUnit + i stands for -e_i. Returns whether they form a regular square matrix.
    /// A large factorisation stops early, short of full rank, once the deadline has passed.
    /// </summary>
    public bool Factorize(SparseLu lu, int size, EditableLines matrix, ReadOnlySpan<int> columns, int firstUnit)
    {
        lu.Begin(size, columns, firstUnit);
        Buffers.Grow(ref _rowTally, size);
        Buffers.Grow(ref _rowHead, size);
        Buffers.Grow(ref _open, columns.Length);
        Buffers.Grow(ref _columnCount, columns.Length);
        Buffers.Grow(ref _stack, Math.Max(size, columns.Length));
        PivotOnColumnSingletons(lu, matrix, columns, LinkRows(lu, size, matrix, columns, firstUnit));
        if (lu.Rank < size)
        {
            PivotOnRowSingletons(lu, size, matrix, columns);
        }

        if (lu.Rank < size)
        {
            FactorizeKernel(lu, size, matrix, columns);
        }

        _work += 100 + (6 * size) + (15 * _openCount) + (6 * (lu.Lower.EntryCount + lu.Upper.EntryCount));
        if (lu.Rank < size || columns.Length != size)
        {
            return false;
        }

        lu.Finish();
        return true;
    }

    /// <summary>Lists the open columns of each open row, stacks the column singletons and returns their number.</summary>
    private int LinkRows(SparseLu lu, int size, EditableLines matrix, ReadOnlySpan<int> columns, int firstUnit)
    {
        int[] slotOfRow = lu.SlotOfRow, rowHead = _rowHead;
        (int Count, int Columns)[] tally = _rowTally;
        rowHead.AsSpan(0, size).Fill(-1);
        tally.AsSpan(0, size).Clear();
        int linkCount = 0, stacked = 0;
        _openCount = 0;
        for (int column = 0; column < columns.Length; column++)
        {
            if (columns[column] >= firstUnit)
            {
                continue;
            }

            ReadOnlySpan<int> rows = matrix.Indices(columns[column]);
            Buffers.Grow(ref _links, linkCount + rows.Length);
            (int Column, int Next)[] links = _links;
            int first = linkCount;
            foreach (int row in rows)
            {
                if (slotOfRow[row] < 0)
                {
                    links[linkCount] = (column, rowHead[row]);
                    rowHead[row] = linkCount++;
                    tally[row].Count++;
                    tally[row].Columns ^= column;
                }
            }

            _open[_openCount++] = column;
            _columnCount[column] = linkCount - first;
            if (linkCount - first == 1)
            {
                _stack[stacked++] = column;
            }
        }

        return stacked;
    }

    private void PivotOnColumnSingletons(SparseLu lu, EditableLines matrix, ReadOnlySpan<int> columns, int stacked)
    {
        int[] slotOfRow = lu.SlotOfRow, columnCount = _columnCount, stack = _stack;
        (int Column, int Next)[] links = _links;
        PackedLines upper = lu.Upper;
        while (stacked > 0)
        {
            int column = stack[--stacked], pivotRow = -1;
            ReadOnlySpan<int> rows = matrix.Indices(columns[column]);
            ReadOnlySpan<double> values = matrix.Values(columns[column]);
            double pivot = 0;
            for (int k = 0; k < rows.Length; k++)
            {
                int slot = slotOfRow[rows[k]];
                if (slot >= 0)
                {
                    upper.Add(slot, values[k]);
                }
                else
                {
                    (pivotRow, pivot) = (rows[k], values[k]);
                }
            }

            if (Math.Abs(pivot) < SparseLuKernel.SingularTolerance)
            {
                upper.Truncate(lu.Rank);
                continue;
            }

            lu.ClosePivot(pivotRow, column, pivot);
            for (int link = _rowHead[pivotRow]; link >= 0; link = links[link].Next)
            {
                if (--columnCount[links[link].Column] == 1)
                {
                    stack[stacked++] = links[link].Column;
                }
            }
        }
    }

    private void PivotOnRowSingletons(SparseLu lu, int size, EditableLines matrix, ReadOnlySpan<int> columns)
    {
        int[] slotOfRow = lu.SlotOfRow, stack = _stack;
        (int Count, int Columns)[] tally = _rowTally;
        int stacked = 0;
        for (int row = 0; row < size; row++)
        {
            if (tally[row].Count == 1 && slotOfRow[row] < 0)
            {
                stack[stacked++] = row;
            }
        }

        while (stacked > 0)
        {
            int pivotRow = stack[--stacked], column = tally[pivotRow].Columns;
            double pivot = tally[pivotRow].Count == 1 ? matrix.At(columns[column], pivotRow) : 0;
            if (Math.Abs(pivot) < SparseLuKernel.SmallestRowSingleton)
            {
                continue;
            }

            ReadOnlySpan<int> rows = matrix.Indices(columns[column]);
            ReadOnlySpan<double> values = matrix.Values(columns[column]);
            for (int k = 0; k < rows.Length; k++)
            {
                int row = rows[k];
                if (slotOfRow[row] >= 0)
                {
                    lu.Upper.Add(slotOfRow[row], values[k]);
                }
                else if (row != pivotRow)
                {
                    lu.Lower.Add(row, values[k] / pivot);
                    tally[row].Columns ^= column;
                    if (--tally[row].Count == 1)
                    {
                        stack[stacked++] = row;
                    }
                }
            }

            lu.ClosePivot(pivotRow, column, pivot);
        }
    }

    private void FactorizeKernel(SparseLu lu, int size, EditableLines matrix, ReadOnlySpan<int> columns)
    {
        _kernel.Begin(lu, size, columns.Length);
        int[] slotOfRow = lu.SlotOfRow;
        for (int row = 0; row < size; row++)
        {
            if (slotOfRow[row] < 0)
            {
                _kernel.AddRow(row, _rowTally[row].Count);
            }
        }

        foreach (int column in _open.AsSpan(0, _openCount))
        {
            if (lu.SlotOfColumn[column] < 0)
            {
                _kernel.AddColumn(column, _columnCount[column], matrix.Indices(columns[column]), matrix.Values(columns[column]));
            }
        }

        _kernel.Factorize(PivotThreshold);
    }
}
