using System.Numerics;
using System.Runtime.CompilerServices;

namespace Thalweg.Numerics;

/// <summary>
/// The factors R_k ... R_1 L^-1 B = U of a square matrix B whose columns are replaced one at a time (Forrest and Tomlin 1972).
/// <para>
/// All factors are indexed by slot, the place of a pivot in the elimination order, so L and U are triangular as stored. An update
/// retires the slot of the leaving column and appends a new one: the row transformation R moves the retired row there and
/// the spike becomes its column of U. A retired slot has inverse pivot zero, which discards whatever reaches it. Nothing is ever
/// deleted, and so updates are undone by truncation.
/// </para>
/// <para>
/// A bit set marks the slots that may be nonzero. Solves walk it in slot order, which costs the arithmetic plus one word for
/// 64 slots, however sparse the result. Between solves the work array and the marks are zero.
/// </para>
/// </summary>
internal sealed class SparseLu
{
    public const int MaximumUpdates = 256;

    /// <summary>Results this small are rounding noise in a scaled matrix.</summary>
    public const double DropTolerance = 1e-14;

    private readonly PackedLines _lowerRows = new();
    private readonly PackedLines _upperRows = new();
    private readonly PackedLines _transformations = new();
    private readonly PackedLines _spike = new();
    private readonly PackedLines _eliminator = new();
    private (int Slot, double InversePivot)[] _retired = [];
    private int[] _slotOfRow = [], _rowOfSlot = [], _slotOfColumn = [], _columnOfSlot = [];
    private double[] _inversePivot = [], _work = [];
    private ulong[] _marks = [];
    private int _size, _unitCount, _firstLower;

    /// <summary>The multipliers below each pivot. Until <see cref="Finish"/> they are indexed by row.</summary>
    public PackedLines Lower { get; } = new();

    /// <summary>The entries above each pivot, indexed by slot.</summary>
    public PackedLines Upper { get; } = new();

    /// <summary>The slot of each row's pivot, or -1 for a row without one.</summary>
    public int[] SlotOfRow => _slotOfRow;

    /// <summary>The slot of each column's pivot, or -1 for a column without one.</summary>
    public int[] SlotOfColumn => _slotOfColumn;

    public int Rank { get; private set; }

    public int UpdateCount { get; private set; }

    public long Work { get; private set; }

    /// <summary>The entries that the updates have added, all of which a pair of solves reads.</summary>
    public int UpdateEntries => _transformations.EntryCount + Upper.EntryCount - _upperRows.EntryCount + (4 * UpdateCount);

    private int WordCount => (_size + UpdateCount + 63) >> 6;

    /// <summary>Starts a factorisation with the columns that are -e_i. Such a column is listed as firstUnit + i.</summary>
    public void Begin(int size, ReadOnlySpan<int> columns, int firstUnit)
    {
        int slots = size + MaximumUpdates;
        Buffers.Grow(ref _slotOfRow, size);
        Buffers.Grow(ref _rowOfSlot, size);
        Buffers.Grow(ref _slotOfColumn, Math.Max(size, columns.Length));
        Buffers.Grow(ref _columnOfSlot, slots);
        Buffers.Grow(ref _inversePivot, slots);
        Buffers.Grow(ref _work, slots);
        Buffers.Grow(ref _marks, (slots >> 6) + 1);
        int[] slotOfRow = _slotOfRow, rowOfSlot = _rowOfSlot, slotOfColumn = _slotOfColumn, columnOfSlot = _columnOfSlot;
        slotOfRow.AsSpan(0, size).Fill(-1);
        int slot = 0;
        for (int column = 0; column < columns.Length; column++)
        {
            int row = columns[column] - firstUnit;
            slotOfColumn[column] = -1;
            if (row >= 0)
            {
                (slotOfRow[row], slotOfColumn[column], rowOfSlot[slot], columnOfSlot[slot]) = (slot, slot, row, column);
                slot++;
            }
        }

        _inversePivot.AsSpan(0, slot).Fill(-1);
        (_size, _unitCount, Rank, UpdateCount) = (size, slot, slot, 0);
        Lower.ResetToEmptyLines(slot);
        Upper.ResetToEmptyLines(slot);
        _transformations.Truncate(0);
    }

    /// <summary>Records the next pivot, whose entries are in the open lines of <see cref="Lower"/> and <see cref="Upper"/>.</summary>
    public void ClosePivot(int row, int column, double pivot)
    {
        int slot = Rank++;
        (_slotOfRow[row], _slotOfColumn[column], _rowOfSlot[slot], _columnOfSlot[slot]) = (slot, slot, row, column);
        _inversePivot[slot] = 1 / pivot;
        Lower.CloseLine();
        Upper.CloseLine();
    }

    /// <summary>Readies the factors for solves, once every row has a pivot.</summary>
    public void Finish()
    {
        foreach (ref int index in Lower.Index.AsSpan(0, Lower.EntryCount))
        {
            index = _slotOfRow[index];
        }

        _firstLower = _unitCount;
        while (_firstLower < _size && Lower.Start[_firstLower + 1] == 0)
        {
            _firstLower++;
        }

        _lowerRows.SetToTranspose(Lower, _firstLower);
        _upperRows.SetToTranspose(Upper, _unitCount);
    }

    /// <summary>Overwrites b with the solution of B x = b. If b is to enter B, its spike is kept for <see cref="Update"/>.</summary>
    public void Solve(SparseVector vector, bool entering = false)
    {
        Load(vector, _slotOfRow);
        SweepForward(Lower, _firstLower, divide: false);
        double[] work = _work;
        for (int update = 0; update < UpdateCount; update++)
        {
            ref double retired = ref work[_retired[update].Slot];
            Store(_size + update, retired - _transformations.Dot(update, work));
            retired = 0;
        }

        if (entering)
        {
            Gather(_spike, 1, -1);
        }

        Work += _transformations.EntryCount + (3 * UpdateCount);
        SweepBackward(Upper, divide: true, _columnOfSlot, vector);
    }

    /// <summary>Overwrites b with the solution of B' y = b. A leaving column is named by its unit vector b.</summary>
    public void SolveTransposed(SparseVector vector, bool leaving = false)
    {
        int leavingSlot = leaving ? _slotOfColumn[vector.Indices[0]] : -1;
        Load(vector, _slotOfColumn);
        SweepForward(_upperRows, 0, divide: true);
        double[] work = _work;
        for (int slot = _size; slot < _size + UpdateCount; slot++)
        {
            double inverse = _inversePivot[slot];
            Store(slot, inverse == 0 ? 0 : (work[slot] - Upper.Dot(slot, work)) * inverse);
        }

        if (leaving)
        {
            // With z = U^-T e_p, adding u_pp z_k times each other row k to row p clears all of it but the pivot.
            Gather(_eliminator, -1 / _inversePivot[leavingSlot], leavingSlot);
        }

        for (int update = UpdateCount - 1; update >= 0; update--)
        {
            int slot = _size + update;
            double value = work[slot];
            work[slot] = 0;
            _marks[slot >> 6] &= ~(1UL << slot);
            if (Math.Abs(value) > DropTolerance)
            {
                Store(_retired[update].Slot, value);
                Work += Eliminate(_transformations, update, value, work, _marks);
            }
        }

        Work += Upper.EntryCount - _upperRows.EntryCount + (4 * UpdateCount);
        SweepBackward(_lowerRows, divide: false, _rowOfSlot, vector);
    }

    /// <summary>Replaces the last leaving column by the last entering one, whose solution has this pivot in that column.</summary>
    public void Update(int column, double pivot)
    {
        int retired = _slotOfColumn[column], slot = _size + UpdateCount;
        Buffers.Grow(ref _retired, UpdateCount + 1);
        _retired[UpdateCount++] = (retired, _inversePivot[retired]);
        _inversePivot[slot] = _inversePivot[retired] / pivot;
        _inversePivot[retired] = 0;
        _slotOfColumn[column] = slot;
        _columnOfSlot[slot] = column;
        Upper.AppendFirstLineOf(_spike);
        _transformations.AppendFirstLineOf(_eliminator);
    }

    /// <summary>Undoes all but the first updates.</summary>
    public void RollBack(int updateCount)
    {
        while (UpdateCount > updateCount)
        {
            (int slot, double inversePivot) = _retired[--UpdateCount];
            _inversePivot[slot] = inversePivot;
            _slotOfColumn[_columnOfSlot[slot]] = slot;
        }

        Upper.Truncate(_size + updateCount);
        _transformations.Truncate(updateCount);
    }

    /// <summary>Subtracts a multiple of a line from the work array, and returns the line's length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Eliminate(PackedLines lines, int line, double multiple, double[] work, ulong[] marks)
    {
        int start = lines.Start[line], end = lines.Start[line + 1];
        int[] index = lines.Index;
        double[] value = lines.Value;
        for (int k = start; k < end; k++)
        {
            int slot = index[k];
            work[slot] -= multiple * value[k];
            marks[slot >> 6] |= 1UL << slot;
        }

        return end - start;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store(int slot, double value)
    {
        _work[slot] = value;
        _marks[slot >> 6] |= (value != 0 ? 1UL : 0UL) << slot;
    }

    private void Load(SparseVector vector, int[] slotOf)
    {
        double[] values = vector.Values, work = _work;
        ulong[] marks = _marks;
        foreach (int index in vector.Nonzeros)
        {
            int slot = slotOf[index];
            work[slot] = values[index];
            marks[slot >> 6] |= 1UL << slot;
            values[index] = 0;
        }

        Work += 20 + (2 * vector.Count);
    }

    private void Gather(PackedLines target, double factor, int skippedSlot)
    {
        target.Truncate(0);
        double[] work = _work;
        for (int word = 0, words = WordCount; word < words; word++)
        {
            for (ulong pending = _marks[word]; pending != 0; pending &= pending - 1)
            {
                int slot = (word << 6) + BitOperations.TrailingZeroCount(pending);
                if (Math.Abs(work[slot]) > DropTolerance && slot != skippedSlot)
                {
                    target.Add(slot, factor * work[slot]);
                }
            }
        }

        target.CloseLine();
        Work += 2 * target.EntryCount;
    }

    /// <summary>Substitutes through the original slots in rising order, leaving the result in the work array.</summary>
    private void SweepForward(PackedLines lines, int firstSlot, bool divide)
    {
        double[] work = _work, inversePivot = _inversePivot;
        ulong[] marks = _marks;
        int size = _size, touched = 0;
        for (int word = firstSlot >> 6; word << 6 < size; word++)
        {
            for (ulong pending = marks[word]; pending != 0;)
            {
                int slot = (word << 6) + BitOperations.TrailingZeroCount(pending);
                if (slot >= size)
                {
                    break;
                }

                double value = divide ? work[slot] * inversePivot[slot] : work[slot];
                if (Math.Abs(value) > DropTolerance)
                {
                    work[slot] = value;
                    touched += 4 + Eliminate(lines, slot, value, work, marks);
                }
                else
                {
                    work[slot] = 0;
                }

                pending = marks[word] & (~1UL << slot);
            }
        }

        Work += touched + (size >> 6);
    }

    /// <summary>Substitutes through all slots in falling order, moving the result out of the work array.</summary>
    private void SweepBackward(PackedLines lines, bool divide, int[] indexOfSlot, SparseVector result)
    {
        double[] work = _work, inversePivot = _inversePivot, values = result.Values;
        int[] indices = result.Indices;
        ulong[] marks = _marks;
        int count = 0, touched = 0;
        for (int word = WordCount - 1; word >= 0; word--)
        {
            for (ulong pending = marks[word]; pending != 0;)
            {
                int slot = (word << 6) + BitOperations.Log2(pending);
                double value = divide ? work[slot] * inversePivot[slot] : work[slot];
                work[slot] = 0;
                if (Math.Abs(value) > DropTolerance)
                {
                    int index = indexOfSlot[slot];
                    indices[count++] = index;
                    values[index] = value;
                    touched += Eliminate(lines, slot, value, work, marks);
                }

                pending = marks[word] & ((1UL << slot) - 1);
            }

            marks[word] = 0;
        }

        result.Count = count;
        Work += touched + (5 * count) + WordCount;
    }
}
