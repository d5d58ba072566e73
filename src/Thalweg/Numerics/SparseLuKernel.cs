namespace Thalweg.Numerics;

/// <summary>
/// Gaussian elimination with the pivot rule of Markowitz (1957): among the entries that are large in their column, take one of
/// least (row count - 1)(column count - 1). The active matrix is held by columns, with its pattern also by rows. Once it has
/// filled in, <see cref="SparseLuDenseBlock"/> takes over.
/// </summary>
internal sealed class SparseLuKernel(Deadline deadline)
{
    /// <summary>A column with no entry this large depends on the columns before it.</summary>
    public const double SingularTolerance = 1e-11;

    /// <summary>A row singleton below this would make huge multipliers, and is left to the threshold test.</summary>
    public const double SmallestRowSingleton = 1e-4;

    private const int SearchedLines = 4;
    private const int SpareRoom = 4;
    private const double DenseFraction = 0.4;

    private readonly EditableLines _columns = new(), _rows = new(), _above = new();
    private readonly CountBuckets _columnBuckets = new(), _rowBuckets = new();
    private readonly SparseLuDenseBlock _dense = new(deadline);
    private SparseLu _lu = null!;
    private int[] _rowList = [], _columnList = [], _visit = [];
    private double[] _columnMaximum = [], _multiplier = [];
    private int _size, _columnTotal, _rowCount, _columnCount, _entries;

    public long Work { get; private set; }

    public void Begin(SparseLu lu, int size, int columnTotal)
    {
        (_lu, _size, _columnTotal, _rowCount, _columnCount, _entries) = (lu, size, columnTotal, 0, 0, 0);
        _columns.Clear();
        _rows.Clear();
        _above.Clear();
        Buffers.Grow(ref _rowList, size);
        Buffers.Grow(ref _visit, size);
        Buffers.Grow(ref _multiplier, size);
        Buffers.Grow(ref _columnList, columnTotal);
        Buffers.Grow(ref _columnMaximum, columnTotal);
    }

    public void AddRow(int row, int count)
    {
        _rowList[_rowCount++] = row;
        _rows.Open(row, count + SpareRoom);
    }

    /// <summary>Adds a column, of which this many entries lie in kernel rows. The others belong to U.</summary>
    public void AddColumn(int column, int count, ReadOnlySpan<int> rows, ReadOnlySpan<double> values)
    {
        int[] slotOfRow = _lu.SlotOfRow;
        _columnList[_columnCount++] = column;
        _columnMaximum[column] = -1;
        _columns.Open(column, count + SpareRoom);
        _above.Open(column, rows.Length + SpareRoom);
        _entries += count;
        for (int k = 0; k < rows.Length; k++)
        {
            int row = rows[k];
            if (slotOfRow[row] >= 0)
            {
                _above.Add(column, slotOfRow[row], values[k]);
            }
            else
            {
                _columns.Add(column, row, values[k]);
                _rows.Add(row, column, 0);
            }
        }

        Work += 20 + (4 * rows.Length);
    }

    public void Factorize(double threshold)
    {
        int largestCount = Math.Max(_rowCount, _columnCount);
        _rowBuckets.Reset(_size, largestCount);
        _columnBuckets.Reset(_columnTotal, largestCount);
        foreach (int row in _rowList.AsSpan(0, _rowCount))
        {
            _rowBuckets.Insert(row, _rows.Length(row));
        }

        foreach (int column in _columnList.AsSpan(0, _columnCount))
        {
            _columnBuckets.Insert(column, _columns.Length(column));
        }

        for (int done = 0; done < _rowCount; done++)
        {
            if (_entries >= DenseFraction * (_rowCount - done) * (_columnCount - done))
            {
                Work += _dense.Factorize(
                    _lu, Unpivoted(_rowList, _rowCount, _lu.SlotOfRow), Unpivoted(_columnList, _columnCount, _lu.SlotOfColumn),
                    _columns, _above);
                return;
            }

            (int row, int column) = FindPivot(threshold, largestCount);
            if (row < 0 || ((done & 255) == 255 && deadline.Expired))
            {
                return;
            }

            Eliminate(row, column);
        }
    }

    private static Span<int> Unpivoted(int[] list, int count, int[] slotOf)
    {
        int kept = 0;
        foreach (int item in list.AsSpan(0, count))
        {
            if (slotOf[item] < 0)
            {
                list[kept++] = item;
            }
        }

        return list.AsSpan(0, kept);
    }

    private (int Row, int Column) FindPivot(double threshold, int largestCount)
    {
        (int Row, int Column) best = (-1, -1);
        long bestMerit = long.MaxValue;
        int searched = 0;
        for (int count = 1; count <= largestCount; count++)
        {
            long floor = (long)(count - 1) * (count - 1);
            for (int column = _columnBuckets.First(count); column != _columnBuckets.End; column = _columnBuckets.Next(column))
            {
                double least = SmallestPivot(column, threshold);
                ReadOnlySpan<int> rows = _columns.Indices(column);
                ReadOnlySpan<double> values = _columns.Values(column);
                for (int k = 0; k < rows.Length; k++)
                {
                    long merit = (long)(count - 1) * (_rows.Length(rows[k]) - 1);
                    if (merit < bestMerit && Math.Abs(values[k]) >= least)
                    {
                        (best, bestMerit) = ((rows[k], column), merit);
                    }
                }

                Work += 5 + (2 * count);
                if (bestMerit <= floor || (++searched >= SearchedLines && best.Row >= 0))
                {
                    return best;
                }
            }

            for (int row = _rowBuckets.First(count); row != _rowBuckets.End; row = _rowBuckets.Next(row))
            {
                foreach (int column in _rows.Indices(row))
                {
                    long merit = (long)(count - 1) * (_columns.Length(column) - 1);
                    if (merit < bestMerit && Math.Abs(_columns.At(column, row)) >= SmallestPivot(column, threshold))
                    {
                        (best, bestMerit) = ((row, column), merit);
                    }
                }

                Work += 5 + (5 * count);
                if (bestMerit <= floor + count - 1 || (++searched >= SearchedLines && best.Row >= 0))
                {
                    return best;
                }
            }
        }

        return best;
    }

    private double SmallestPivot(int column, double threshold)
    {
        double maximum = _columnMaximum[column];
        if (maximum < 0)
        {
            foreach (double value in _columns.Values(column))
            {
                maximum = double.MaxNative(maximum, Math.Abs(value));
            }

            _columnMaximum[column] = maximum;
        }

        return double.MaxNative(threshold * maximum, SingularTolerance);
    }

    private void Eliminate(int pivotRow, int pivotColumn)
    {
        _rowBuckets.Remove(pivotRow);
        _columnBuckets.Remove(pivotColumn);
        double pivot = _columns.Remove(pivotColumn, pivotRow);
        _rows.Remove(pivotRow, pivotColumn);
        _entries -= 1 + _columns.Length(pivotColumn) + _rows.Length(pivotRow);

        PackedLines lower = _lu.Lower;
        int first = lower.EntryCount;
        ReadOnlySpan<int> rows = _columns.Indices(pivotColumn);
        ReadOnlySpan<double> values = _columns.Values(pivotColumn);
        for (int k = 0; k < rows.Length; k++)
        {
            int row = rows[k];
            _multiplier[row] = values[k] / pivot;
            _visit[row] = -1;
            lower.Add(row, _multiplier[row]);
            _rows.Remove(row, pivotColumn);
            _rowBuckets.Remove(row);
        }

        rows = lower.Index.AsSpan(first, rows.Length);
        for (int k = 0; k < _rows.Length(pivotRow); k++)
        {
            int column = _rows.Indices(pivotRow)[k];
            double value = _columns.Remove(column, pivotRow);
            if (Math.Abs(value) > SparseLu.DropTolerance)
            {
                _above.Add(column, _lu.Rank, value);
                UpdateColumn(column, value, rows);
            }

            _columnMaximum[column] = -1;
            _columnBuckets.Remove(column);
            _columnBuckets.Insert(column, _columns.Length(column));
        }

        foreach (int row in rows)
        {
            _multiplier[row] = 0;
            _rowBuckets.Insert(row, _rows.Length(row));
        }

        ReadOnlySpan<int> slots = _above.Indices(pivotColumn);
        values = _above.Values(pivotColumn);
        for (int k = 0; k < slots.Length; k++)
        {
            _lu.Upper.Add(slots[k], values[k]);
        }

        _lu.ClosePivot(pivotRow, pivotColumn, pivot);
        Work += 40 + (15 * rows.Length);
    }

    /// <summary>Subtracts a multiple of the multipliers, which are zero outside the given rows, from an active column.</summary>
    private void UpdateColumn(int column, double multiple, ReadOnlySpan<int> pivotRows)
    {
        double[] multiplier = _multiplier;
        int[] visit = _visit;
        ReadOnlySpan<int> rows = _columns.Indices(column);
        Span<double> values = _columns.Values(column);
        for (int k = 0; k < rows.Length; k++)
        {
            int row = rows[k];
            values[k] -= multiple * multiplier[row];
            visit[row] = column;
        }

        foreach (int row in pivotRows)
        {
            if (visit[row] != column)
            {
                _columns.Add(column, row, -multiple * multiplier[row]);
                _rows.Add(row, column, 0);
                _entries++;
            }
        }

        Work += 20 + (2 * (rows.Length + pivotRows.Length));
    }
}
