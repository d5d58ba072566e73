using System.Runtime.InteropServices;
using Thalweg.Engines.Simplex;
using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Search.Relaxations;

/// <summary>Names a row that comes and goes: a cut, or else the estimator of a term by its side and parameter.</summary>
internal readonly record struct RowKey(LinearRow? Cut, int Term = -1, Side Side = default, double Parameter = 0);

/// <summary>A basis: the statuses of the columns and permanent rows, and the other rows that are tight. Immutable.</summary>
internal sealed record WarmStart(BasisStatus[] Statuses, RowKey[] TightRows);

/// <summary>One worker's linear relaxation, kept in step with its domain. Objective values include the constant.</summary>
internal sealed class Relaxation
{
    /// <summary>Bounds beyond this are weakened before the LP sees them, since they would swamp its arithmetic.</summary>
    private const double LargestBound = 1e13;

    /// <summary>A row goes once it has had slack in this many solves running.</summary>
    private const int OldestAge = 4;

    private readonly Formulation _formulation;
    private readonly Domain _domain;
    private readonly DebugWatch? _debug;
    private readonly RowBuilder _builder;
    private readonly Box _synced;
    private readonly bool[] _isChanged;
    private readonly List<Slot> _slots = [];
    private readonly Dictionary<RowKey, Slot> _slotsByKey = [];
    private readonly Stack<Slot> _spareSlots = [];
    private bool[] _removals = [];
    private BasisStatus[] _rowStatuses = [];
    private long _work;

    public Relaxation(Formulation formulation, Domain domain, DebugWatch? debug, Deadline deadline)
    {
        _formulation = formulation;
        _domain = domain;
        _debug = debug;
        _builder = new(formulation.ColumnCount);
        _synced = domain.Copy();
        _isChanged = new bool[formulation.ColumnCount];
        Costs = new double[formulation.ColumnCount];
        for (int k = 0; k < formulation.Objective.Count; k++)
        {
            Costs[formulation.Objective.Nodes[k]] = formulation.Objective.Coefficients[k];
        }

        Lp = new(Costs, Array.ConvertAll(domain.Lower, LowerForLp), Array.ConvertAll(domain.Upper, UpperForLp), deadline);
        foreach (LinearRow row in formulation.Rows)
        {
            Lp.AddRow(row.Columns, row.Values, row.Lower, row.Upper);
        }
    }

    /// <summary>The solver. Whoever changes its costs or adds rows to it directly puts that back.</summary>
    public SimplexSolver Lp { get; }

    public double[] Costs { get; }

    /// <summary>Whether nothing has changed since the last solve.</summary>
    public bool IsSolved { get; private set; }

    public double Objective => Lp.Objective + _formulation.Objective.Constant;

    public double SafeBound => Rounding.AddDown(Lp.SafeBound, _formulation.Objective.Constant);

    public long Work => _work + Lp.Work;

    private int PermanentCount => _formulation.Rows.Length;

    /// <summary>A row of the LP as it stands, and whether it is valid only in the current domain.</summary>
    public RowView RowAt(int index)
    {
        if ((index < PermanentCount ? _formulation.Rows[index] : _slots[index - PermanentCount].Key.Cut) is { } row)
        {
            return new(row.Columns, row.Values, row.Lower, row.Upper, isLocal: false);
        }

        Slot slot = _slots[index - PermanentCount];
        return new(slot.Columns, slot.Values, slot.Lower, double.PositiveInfinity, slot.FollowsDomain);
    }

    public LpStatus Solve(double cutoff, int iterationLimit = int.MaxValue)
    {
        Sync([]);
        IsSolved = true;
        return Lp.Solve(cutoff - _formulation.Objective.Constant, iterationLimit);
    }

    /// <summary>Says that the LP's solution is no longer that of the current node.</summary>
    public void Invalidate() => IsSolved = false;

    /// <summary>
    /// Brings the bounds and the estimators into step with the domain, and says whether that cuts off the point, if any.
    /// </summary>
    public bool Sync(ReadOnlySpan<double> point)
    {
        bool isCutOff = false, anyChanged = false;
        _work += _synced.Count;
        for (int column = 0; column < _isChanged.Length; column++)
        {
            double lower = _domain.Lower[column], upper = _domain.Upper[column];
            if (_isChanged[column] = lower != _synced.Lower[column] || upper != _synced.Upper[column])
            {
                (_synced.Lower[column], _synced.Upper[column], anyChanged) = (lower, upper, true);
                Lp.SetColumnBounds(column, LowerForLp(lower), UpperForLp(upper));
                isCutOff |= !point.IsEmpty && Math.Max(lower - point[column], point[column] - upper) > Tolerances.Feasibility;
            }
        }

        for (int k = 0; anyChanged && k < _slots.Count; k++)
        {
            if (_slots[k].FollowsDomain && IsStale(_slots[k].Key))
            {
                Refresh(k);
                isCutOff |= !point.IsEmpty && _builder.ViolationAt(point) > 10 * Tolerances.Feasibility;
            }
        }

        IsSolved &= !anyChanged;
        return isCutOff;
    }

    /// <summary>Adds the row unless it is there already or cannot be built, and says whether it did.</summary>
    public bool Add(RowKey key, string source)
    {
        if (_slotsByKey.ContainsKey(key))
        {
            return false;
        }

        Slot slot = _spareSlots.TryPop(out Slot? spare) ? spare : new();
        slot.Start(key, key.Cut is null && !_formulation.Terms[key.Term].IsConvex(key.Side, _formulation.Bounds));
        if (key.Cut is { } cut)
        {
            _debug?.CheckRow(source, null, cut.Columns, cut.Values, cut.Lower, cut.Upper);
            Lp.AddRow(cut.Columns, cut.Values, cut.Lower, cut.Upper);
        }
        else if (TryBuild(slot))
        {
            slot.Store(_builder);
            Lp.AddRow(slot.Columns, slot.Values, slot.Lower, double.PositiveInfinity);
        }
        else
        {
            _spareSlots.Push(slot);
            return false;
        }

        _slots.Add(slot);
        _slotsByKey[key] = slot;
        _work += 100;
        IsSolved = false;
        return true;
    }

    /// <summary>Counts the last solve against the rows that had slack in it.</summary>
    public void Age()
    {
        for (int k = 0; k < _slots.Count; k++)
        {
            _slots[k].Age = Lp.RowStatus(PermanentCount + k) == BasisStatus.Basic ? _slots[k].Age + 1 : 0;
        }
    }

    /// <summary>
    /// Removes the rows that have long had slack, once there are enough to be worth it; or all that have slack now.
    /// </summary>
    public void Purge(bool allSlack = false)
    {
        int oldest = allSlack ? 1 : OldestAge, old = 0;
        foreach (Slot slot in _slots)
        {
            old += slot.Age >= oldest ? 1 : 0;
        }

        if (old == 0 || (!allSlack && old * 10 < Lp.RowCount))
        {
            return;
        }

        Grow(ref _removals, Lp.RowCount);
        _removals.AsSpan(0, PermanentCount).Clear();
        int kept = 0;
        for (int k = 0; k < _slots.Count; k++)
        {
            Slot slot = _slots[k];
            if (_removals[PermanentCount + k] = slot.Age >= oldest && Lp.RowStatus(PermanentCount + k) == BasisStatus.Basic)
            {
                _slotsByKey.Remove(slot.Key);
                _spareSlots.Push(slot);
            }
            else
            {
                _slots[kept++] = slot;
            }
        }

        Lp.RemoveRows(_removals.AsSpan(0, Lp.RowCount));
        CollectionsMarshal.SetCount(_slots, kept);
        IsSolved = false;
    }

    public WarmStart Save()
    {
        int columns = Lp.ColumnCount, tight = 0;
        for (int k = 0; k < _slots.Count; k++)
        {
            tight += Lp.RowStatus(PermanentCount + k) == BasisStatus.Basic ? 0 : 1;
        }

        var start = new WarmStart(new BasisStatus[columns + PermanentCount + tight], new RowKey[tight]);
        for (int k = 0; k < columns + PermanentCount; k++)
        {
            start.Statuses[k] = k < columns ? Lp.ColumnStatus(k) : Lp.RowStatus(k - columns);
        }

        tight = 0;
        for (int k = 0; k < _slots.Count; k++)
        {
            if (Lp.RowStatus(PermanentCount + k) is not BasisStatus.Basic and var status)
            {
                start.Statuses[columns + PermanentCount + tight] = status;
                start.TightRows[tight++] = _slots[k].Key;
            }
        }

        _work += 2L * start.Statuses.Length;
        return start;
    }

    public void Load(WarmStart start)
    {
        Sync([]);
        int columns = Lp.ColumnCount;
        _slots.ForEach(slot => slot.Status = BasisStatus.Basic);
        for (int k = 0; k < start.TightRows.Length; k++)
        {
            if (_slotsByKey.TryGetValue(start.TightRows[k], out Slot? slot) || Add(start.TightRows[k], "a warm start"))
            {
                slot ??= _slots[^1];
                (slot.Status, slot.Age) = (start.Statuses[columns + PermanentCount + k], 0);
            }
        }

        Grow(ref _rowStatuses, Lp.RowCount);
        start.Statuses.AsSpan(columns, PermanentCount).CopyTo(_rowStatuses);
        for (int k = 0; k < _slots.Count; k++)
        {
            _rowStatuses[PermanentCount + k] = _slots[k].Status;
        }

        Lp.SetBasis(start.Statuses.AsSpan(0, columns), _rowStatuses.AsSpan(0, Lp.RowCount));
        _work += 20L * start.TightRows.Length;
        IsSolved = false;
    }

    /// <summary>Returns to the state that the LP saved, once the domain is as it was then.</summary>
    public void Restore()
    {
        Sync([]);
        Lp.RestoreState();
        IsSolved = true;
    }

    private static double LowerForLp(double lower) =>
        lower < -LargestBound ? double.NegativeInfinity : Math.Min(lower, Tolerances.Huge);

    private static double UpperForLp(double upper) => -LowerForLp(-upper);

    private static void Grow<T>(ref T[] array, int length)
    {
        if (array.Length < length)
        {
            array = new T[2 * length];
        }
    }

    private bool IsStale(in RowKey key)
    {
        Term term = _formulation.Terms[key.Term];
        foreach (int column in term.Arguments)
        {
            if (_isChanged[column])
            {
                return true;
            }
        }

        return _isChanged[term.Result.Column] && term.DependsOnResult(key.Parameter);
    }

    private bool TryBuild(Slot slot)
    {
        Term term = _formulation.Terms[slot.Key.Term];
        Box box = slot.FollowsDomain ? _domain : _formulation.Bounds;
        _work += 60;
        _builder.Clear();
        if (!term.TryEstimate(slot.Key.Side, slot.Key.Parameter, box, _builder) || !_builder.TryFinish(box, term.Result.Column))
        {
            _builder.Clear();
            return false;
        }

        _debug?.CheckRow("cuts.estimators", box, _builder.Columns, _builder.Values, _builder.Lower, double.PositiveInfinity);
        return true;
    }

    /// <summary>Builds an estimator for the current domain. Where there is none, its row stays as 0 &gt;= 0.</summary>
    private void Refresh(int index)
    {
        Slot slot = _slots[index];
        TryBuild(slot);
        bool hasSameTerms = slot.Columns.SequenceEqual(_builder.Columns) && slot.Values.SequenceEqual(_builder.Values);
        if (!hasSameTerms)
        {
            slot.Store(_builder);
            Lp.ReplaceRow(PermanentCount + index, slot.Columns, slot.Values, slot.Lower, double.PositiveInfinity);
        }
        else if (slot.Lower != _builder.Lower)
        {
            slot.Store(_builder);
            Lp.SetRowBounds(PermanentCount + index, slot.Lower, double.PositiveInfinity);
        }
    }

    /// <summary>A row after the permanent ones. An estimator keeps its coefficients here.</summary>
    private sealed class Slot
    {
        private int[] _columns = [];
        private double[] _values = [];
        private int _count;

        public RowKey Key { get; private set; }

        public bool FollowsDomain { get; private set; }

        public int Age { get; set; }

        public BasisStatus Status { get; set; }

        public double Lower { get; private set; }

        public ReadOnlySpan<int> Columns => _columns.AsSpan(0, _count);

        public ReadOnlySpan<double> Values => _values.AsSpan(0, _count);

        public void Start(RowKey key, bool followsDomain) =>
            (Key, FollowsDomain, Age, Status) = (key, followsDomain, 0, BasisStatus.Basic);

        public void Store(RowBuilder row)
        {
            Grow(ref _columns, row.Count);
            Grow(ref _values, row.Count);
            row.Columns.CopyTo(_columns);
            row.Values.CopyTo(_values);
            (_count, Lower) = (row.Count, row.Lower);
        }
    }
}
