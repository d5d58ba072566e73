namespace Thalweg.Numerics;

/// <summary>
/// The factors R_k ... R_1 L^-1 B = U of a square matrix B whose columns are replaced one at a time (Forrest and Tomlin 1972).
/// <para>
/// All factors are indexed by slot, the place of a pivot in the elimination order, so L and U are triangular as stored. An update
/// retires the slot of the leaving column and appends a new one: the row transformation R moves the retired row there and
/// the spike becomes its column of U. A retired slot has inverse pivot zero, which discards whatever reaches it. Nothing is ever
/// deleted, and so updates are undone by truncation.
/// </para>
/// </summary>
internal sealed class SparseLu
{
    public const int MaximumUpdates = 256;

    /// <summary>Results this small are rounding noise in a scaled matrix.</summary>
    public const double DropTolerance = 1e-14;

    private readonly SparseLuWorkspace _workspace = new();
    private readonly PackedLines _lowerRows = new();
    private readonly PackedLines _upperRows = new();
    private readonly PackedLines _transformations = new();
    private readonly PackedLines _spike = new();
    private readonly PackedLines _eliminator = new();
    private (int Slot, double InversePivot)[] _retired = [];
    private int[] _slotOfRow = [], _rowOfSlot = [], _slotOfColumn = [], _columnOfSlot = [];
    private double[] _inversePivot = [];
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

    public long Work => _workspace.Work;

    /// <summary>The entries that the updates have added, all of which a pair of solves reads.</summary>
    public int UpdateEntries => _transformations.EntryCount + Upper.EntryCount - _upperRows.EntryCount + (4 * UpdateCount);

    /// <summary>Starts a factorisation with the columns that are -e_i. Such a column is listed as firstUnit + i.</summary>
    public void Begin(int size, ReadOnlySpan<int> columns, int firstUnit)
    {
        int slots = size + MaximumUpdates;
        Buffers.Grow(ref _slotOfRow, size);
        Buffers.Grow(ref _rowOfSlot, size);
        Buffers.Grow(ref _slotOfColumn, Math.Max(size, columns.Length));
        Buffers.Grow(ref _columnOfSlot, slots);
        Buffers.Grow(ref _inversePivot, slots);
        _workspace.Reserve(slots);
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

    /// <summary>
    /// Records the next pivot, whose entries are in the open lines of <see cref="Lower"/> and <see cref="Upper"/>.
    /// </summary>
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

    /// <summary>
    /// Overwrites b with the solution of B x = b. If b is to enter B, its spike is kept for <see cref="Update"/>.
    /// </summary>
    public void Solve(SparseVector vector, bool entering = false)
    {
        _workspace.Load(vector, _slotOfRow);
        _workspace.SweepForward(Lower, _firstLower, null);
        double[] work = _workspace.Values;
        for (int update = 0; update < UpdateCount; update++)
        {
            _workspace.Store(_size + update, _workspace.Take(_retired[update].Slot) - _transformations.Dot(update, work));
        }

        if (entering)
        {
            _workspace.CopyTo(_spike, _size + UpdateCount, 1, -1);
        }

        _workspace.Work += _transformations.EntryCount + (3 * UpdateCount);
        _workspace.SweepBackward(Upper, _unitCount, _inversePivot, _columnOfSlot, vector);
    }

    /// <summary>Overwrites b with the solution of B' y = b. A leaving column is named by its unit vector b.</summary>
    public void SolveTransposed(SparseVector vector, bool leaving = false)
    {
        int leavingSlot = leaving ? _slotOfColumn[vector.Indices[0]] : -1;
        _workspace.Load(vector, _slotOfColumn);
        _workspace.SweepForward(_upperRows, 0, _inversePivot);
        double[] work = _workspace.Values;
        for (int slot = _size; slot < _size + UpdateCount; slot++)
        {
            double inverse = _inversePivot[slot];
            _workspace.Store(slot, inverse == 0 ? 0 : (work[slot] - Upper.Dot(slot, work)) * inverse);
        }

        if (leaving)
        {
            // With z = U^-T e_p, adding u_pp z_k times each other row k to row p clears all of it but the pivot.
            _workspace.CopyTo(_eliminator, _size + UpdateCount, -1 / _inversePivot[leavingSlot], leavingSlot);
        }

        for (int update = UpdateCount - 1; update >= 0; update--)
        {
            double value = _workspace.Take(_size + update);
            if (Math.Abs(value) > DropTolerance)
            {
                _workspace.Store(_retired[update].Slot, value);
                _workspace.Work += _workspace.Subtract(_transformations, update, value);
            }
        }

        _workspace.Work += Upper.EntryCount - _upperRows.EntryCount + (4 * UpdateCount);
        _workspace.SweepBackward(_lowerRows, _firstLower, null, _rowOfSlot, vector);
    }

    /// <summary>
    /// Replaces the last leaving column by the last entering one, whose solution has this pivot in that column.
    /// </summary>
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
}
