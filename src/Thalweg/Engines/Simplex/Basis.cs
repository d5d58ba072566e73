using Thalweg.Numerics;

namespace Thalweg.Engines.Simplex;

/// <summary>
/// The status of every variable, the basic ones by position, the factors of their matrix B, and for each position an estimate
/// of the squared norm of that row of B^-1. After an edit the basic variables may be too many, too few or dependent; the next
/// factorisation repairs that. A saved state keeps its factors, as later factorisations go to a second set.
/// </summary>
internal sealed class Basis
{
    private const int RepairAttempts = 4;

    private readonly ScaledLp _lp;
    private readonly Deadline _deadline;
    private SparseLu _otherFactors = new();
    private int[] _newRow = [];
    private int _count;
    private long _factorizationWork, _updateWork;
    private (SparseLu? Factors, int Updates, bool Factorized, int Count, long UpdateWork) _saved;
    private BasisStatus[] _savedStatus = [];
    private int[] _savedVariables = [];
    private double[] _savedWeights = [];

    public Basis(ScaledLp lp, Deadline deadline)
    {
        (_lp, _deadline) = (lp, deadline);
        Factorizer = new SparseLuFactorizer(deadline);
        Status = new BasisStatus[lp.ColumnCount];
        Reset();
    }

    public BasisStatus[] Status { get; private set; }

    /// <summary>The basic variable at each position.</summary>
    public int[] Variables { get; private set; } = [];

    public double[] Weights { get; private set; } = [];

    public SparseLu Factors { get; private set; } = new();

    public SparseLuFactorizer Factorizer { get; }

    public bool IsFactorized { get; set; }

    /// <summary>How many factorisations have had to change the basis.</summary>
    public int Repairs { get; private set; }

    public long Work => Factorizer.Work + Factors.Work + _otherFactors.Work;

    /// <summary>
    /// Whether to factorise afresh. The mean cost of an iteration is least when the extra work that the updates now cause
    /// equals the mean, since the last factorisation, of that work and the factorisation's.
    /// </summary>
    public bool IsWorn =>
        Factors.UpdateCount >= SparseLu.MaximumUpdates || ExtraWork * Factors.UpdateCount > _factorizationWork + _updateWork;

    public bool IsAllLogical => !Status.AsSpan(0, _lp.ColumnCount).Contains(BasisStatus.Basic);

    private long ExtraWork => 3L * Factors.UpdateEntries;

    /// <summary>Makes the logicals basic. The columns are Free until they are placed at their bounds nearest to zero.</summary>
    public void Reset()
    {
        Status.AsSpan(0, _lp.ColumnCount).Fill(BasisStatus.Free);
        _count = 0;
        IsFactorized = false;
        for (int row = 0; row < _lp.RowCount; row++)
        {
            Append(_lp.ColumnCount + row);
        }
    }

    /// <summary>
    /// Takes new statuses. Rows without a status are basic. The weights of a different basis start again at one.
    /// </summary>
    public void Set(ReadOnlySpan<BasisStatus> columns, ReadOnlySpan<BasisStatus> rows)
    {
        int kept = 0;
        for (int position = 0; position < _count; position++)
        {
            int variable = Variables[position];
            if (Wanted(variable, columns, rows) == BasisStatus.Basic)
            {
                Variables[kept++] = variable;
            }
        }

        if (kept < _count)
        {
            IsFactorized = false;
            Weights.AsSpan(0, kept).Fill(1);
        }

        _count = kept;
        for (int variable = 0; variable < _lp.VariableCount; variable++)
        {
            BasisStatus wanted = Wanted(variable, columns, rows);
            if (wanted == BasisStatus.Basic && Status[variable] != BasisStatus.Basic)
            {
                Append(variable);
            }

            Status[variable] = wanted;
        }

        _lp.Work += 3 * _lp.VariableCount;
    }

    /// <summary>Makes a variable basic at a new position.</summary>
    public void Append(int variable)
    {
        if (Status.Length <= variable || Variables.Length <= _count)
        {
            Status = Buffers.Grown(Status, variable + 1);
            Variables = Buffers.Grown(Variables, _count + 1);
            Weights = Buffers.Grown(Weights, _count + 1);
        }

        Status[variable] = BasisStatus.Basic;
        Variables[_count] = variable;
        Weights[_count++] = 1;
        IsFactorized = false;
    }

    /// <summary>Drops the logicals of removed rows. Returns whether all of them were basic.</summary>
    public bool RemoveRows(ReadOnlySpan<bool> remove)
    {
        int columnCount = _lp.ColumnCount, rows = 0, kept = 0;
        Buffers.Grow(ref _newRow, remove.Length);
        for (int row = 0; row < remove.Length; row++)
        {
            _newRow[row] = remove[row] ? -1 : rows++;
        }

        for (int position = 0; position < _count; position++)
        {
            int variable = Variables[position], row = variable - columnCount;
            if (row < 0 || !remove[row])
            {
                (Variables[kept], Weights[kept]) = (row < 0 ? variable : columnCount + _newRow[row], Weights[position]);
                kept++;
            }
        }

        bool allBasic = _count - kept == remove.Length - rows;
        _count = kept;
        Buffers.Compact(Status.AsSpan(columnCount), remove);
        IsFactorized = false;
        return allBasic;
    }

    /// <summary>Exchanges the basic variable at a position, after the factors have solved for both sides of the pivot.</summary>
    public void Exchange(int position, int entering, BasisStatus leavingStatus, double pivot)
    {
        Status[Variables[position]] = leavingStatus;
        Status[entering] = BasisStatus.Basic;
        Variables[position] = entering;
        Factors.Update(position, pivot);
        _updateWork += ExtraWork;
    }

    /// <summary>Factorises B, with logicals in place of dependent columns. Returns whether the basis stayed as it was.</summary>
    public bool Factorize()
    {
        if (Factors == _saved.Factors)
        {
            (Factors, _otherFactors) = (_otherFactors, Factors);
        }

        long before = Factorizer.Work;
        int attempt = 0;
        while (!Factorizer.Factorize(Factors, _lp.RowCount, _lp.Matrix.Columns, Variables.AsSpan(0, _count), _lp.ColumnCount))
        {
            if (++attempt > RepairAttempts || _deadline.Expired)
            {
                Reset();
            }
            else
            {
                Repair();
            }
        }

        // A factorisation is followed by fresh primal and dual values, which count towards its price.
        _factorizationWork = Factorizer.Work - before + (2L * _lp.Matrix.EntryCount) + (12L * _lp.VariableCount) + 500;
        _updateWork = 0;
        IsFactorized = true;
        Repairs += attempt > 0 ? 1 : 0;
        return attempt == 0;
    }

    public void Save()
    {
        _saved = (Factors, Factors.UpdateCount, IsFactorized, _count, _updateWork);
        _savedStatus = Buffers.Copy(Status, _savedStatus, _lp.VariableCount);
        _savedVariables = Buffers.Copy(Variables, _savedVariables, _count);
        _savedWeights = Buffers.Copy(Weights, _savedWeights, _count);
    }

    public void Restore()
    {
        if (Factors != _saved.Factors)
        {
            (Factors, _otherFactors) = (_otherFactors, Factors);
        }

        (_, int updates, IsFactorized, _count, _updateWork) = _saved;
        if (IsFactorized)
        {
            Factors.RollBack(updates);
        }

        Buffers.Copy(_savedStatus, Status, _lp.VariableCount);
        Buffers.Copy(_savedVariables, Variables, _count);
        Buffers.Copy(_savedWeights, Weights, _count);
    }

    private BasisStatus Wanted(int variable, ReadOnlySpan<BasisStatus> columns, ReadOnlySpan<BasisStatus> rows)
    {
        int row = variable - _lp.ColumnCount;
        return row < 0 ? columns[variable] : row < rows.Length ? rows[row] : BasisStatus.Basic;
    }

    private void Repair()
    {
        int kept = 0;
        for (int position = 0; position < _count; position++)
        {
            int variable = Variables[position];
            if (Factors.SlotOfColumn[position] < 0)
            {
                Status[variable] = BasisStatus.Free;
            }
            else
            {
                // The weights of a nearly singular basis say nothing about the repaired one.
                (Variables[kept], Weights[kept]) = (variable, 1);
                kept++;
            }
        }

        _count = kept;
        for (int row = 0; row < _lp.RowCount; row++)
        {
            if (Factors.SlotOfRow[row] < 0)
            {
                Append(_lp.ColumnCount + row);
            }
        }
    }
}
