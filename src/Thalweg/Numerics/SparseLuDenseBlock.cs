namespace Thalweg.Numerics;

/// <summary>Ends a sparse factorisation whose active matrix has filled in, by dense elimination with partial pivoting.</summary>
internal sealed class SparseLuDenseBlock(Deadline deadline)
{
    private double[] _block = [];
    private int[] _placeOfRow = [], _order = [];

    /// <summary>Appends the pivots of the active columns to the factors and returns the work. Reorders both lists.</summary>
    public long Factorize(SparseLu lu, Span<int> rows, Span<int> columns, EditableLines active, EditableLines above)
    {
        int height = rows.Length, firstSlot = lu.Rank, done = 0;
        Load(lu, rows, columns, active);
        long work = 4L * height * columns.Length;
        for (int j = 0; j < columns.Length && done < height && ((j & 63) != 63 || !deadline.Expired); j++)
        {
            Span<double> column = _block.AsSpan(j * height, height);
            int best = done;
            for (int i = done + 1; i < height; i++)
            {
                best = Math.Abs(column[i]) > Math.Abs(column[best]) ? i : best;
            }

            double pivot = column[best];
            if (!(Math.Abs(pivot) >= SparseLuKernel.SingularTolerance))
            {
                continue;
            }

            (rows[done], rows[best]) = (rows[best], rows[done]);
            (column[done], column[best]) = (pivot, column[done]);
            Emit(lu, column, rows, done, firstSlot, above.Indices(columns[j]), above.Values(columns[j]));
            lu.ClosePivot(rows[done], columns[j], pivot);
            for (int later = j + 1; later < columns.Length; later++)
            {
                Span<double> target = _block.AsSpan(later * height, height);
                double value = target[best];
                target[best] = target[done];
                target[done] = value;
                if (Math.Abs(value) > SparseLu.DropTolerance)
                {
                    DenseKernels.AddMultiple(target[(done + 1)..], -value, column[(done + 1)..]);
                    work += 4 + ((height - done) >> 2);
                }
            }

            done++;
        }

        return work;
    }

    /// <summary>Writes a column's entries to U and L, and turns those below the pivot into multipliers.</summary>
    private static void Emit(
        SparseLu lu, Span<double> column, Span<int> rows, int pivot, int firstSlot, Span<int> slots, Span<double> values)
    {
        for (int k = 0; k < slots.Length; k++)
        {
            lu.Upper.Add(slots[k], values[k]);
        }

        for (int i = 0; i < pivot; i++)
        {
            if (Math.Abs(column[i]) > SparseLu.DropTolerance)
            {
                lu.Upper.Add(firstSlot + i, column[i]);
            }
        }

        for (int i = pivot + 1; i < column.Length; i++)
        {
            column[i] /= column[pivot];
            if (Math.Abs(column[i]) > SparseLu.DropTolerance)
            {
                lu.Lower.Add(rows[i], column[i]);
            }
        }
    }

    /// <summary>Copies the active matrix into the block, short columns first, as they fill in least.</summary>
    private void Load(SparseLu lu, Span<int> rows, Span<int> columns, EditableLines active)
    {
        Buffers.Grow(ref _block, rows.Length * columns.Length);
        Buffers.Grow(ref _placeOfRow, lu.SlotOfRow.Length);
        Buffers.Grow(ref _order, columns.Length);
        _block.AsSpan(0, rows.Length * columns.Length).Clear();
        for (int i = 0; i < rows.Length; i++)
        {
            _placeOfRow[rows[i]] = i;
        }

        for (int j = 0; j < columns.Length; j++)
        {
            _order[j] = active.Length(columns[j]);
        }

        _order.AsSpan(0, columns.Length).Sort(columns);
        for (int j = 0; j < columns.Length; j++)
        {
            ReadOnlySpan<int> indices = active.Indices(columns[j]);
            ReadOnlySpan<double> values = active.Values(columns[j]);
            for (int k = 0; k < indices.Length; k++)
            {
                _block[(j * rows.Length) + _placeOfRow[indices[k]]] = values[k];
            }
        }
    }
}
