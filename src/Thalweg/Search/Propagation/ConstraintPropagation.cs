using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search.Conflicts;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Propagation;

/// <summary>
/// Carries bound changes through the rows, terms and ordered sets of a formulation, and through the objective with its cut-off.
/// Only those that hold a changed column are visited. What has been learnt from conflicts propagates along with them.
/// </summary>
internal sealed class ConstraintPropagation
{
    /// <summary>One call visits each constraint about this often at most.</summary>
    private const int MostVisits = 20;

    private readonly Domain _domain;
    private readonly Incumbent _incumbent;
    private readonly LinearForm _objective;
    private readonly LinearRow[] _rows;
    private readonly Term[] _terms;
    private readonly OrderedSet[] _sets;
    private readonly Method _method;
    private readonly Deadline _deadline;

    // Constraints are numbered: rows, terms, sets, the objective. A watch is a number times 4, plus 1 if a rising lower bound
    // wakes it and 2 if a falling upper bound does.
    private readonly int[] _watchStarts;
    private readonly int[] _watches;
    private readonly Queue<int> _queue = new();
    private readonly bool[] _isQueued;
    private LinearRow? _cutoffRow;
    private double _cutoff = double.PositiveInfinity;

    public ConstraintPropagation(Formulation formulation, Domain domain, Incumbent incumbent, MethodLog log, Deadline deadline)
    {
        _domain = domain;
        _incumbent = incumbent;
        _objective = formulation.Objective;
        _rows = [.. formulation.Rows, .. formulation.PropagatedRows];
        _terms = formulation.Terms;
        _sets = formulation.Problem.Sets;
        _method = log[Name];
        _deadline = deadline;
        NoGoods = new(domain, formulation.IsIntegral, _method);
        Proofs = new(domain, _method);
        _isQueued = new bool[ObjectiveNumber + 1];
        _watchStarts = new int[formulation.ColumnCount + 2];
        ForEachWatch((column, _) => _watchStarts[column + 2]++);
        for (int column = 2; column < _watchStarts.Length; column++)
        {
            _watchStarts[column] += _watchStarts[column - 1];
        }

        _watches = new int[_watchStarts[^1]];
        ForEachWatch((column, watch) => _watches[_watchStarts[column + 1]++] = watch);
    }

    public static string Name => "propagation.constraints";

    public long Work => _method.Work;

    public NoGoodStore NoGoods { get; }

    public ProofStore Proofs { get; }

    /// <summary>
    /// The row, term or no-good on which the last call failed; null if it did not, or failed on something else.
    /// </summary>
    public object? Failure { get; private set; }

    private int ObjectiveNumber => _rows.Length + _terms.Length + _sets.Length;

    /// <summary>Makes the next call visit everything.</summary>
    public void WakeAll()
    {
        for (int number = 0; number <= ObjectiveNumber; number++)
        {
            Wake(number);
        }
    }

    /// <summary>Makes the next call visit the objective, as it must after the cut-off has fallen.</summary>
    public void WakeObjective() => Wake(ObjectiveNumber);

    /// <summary>Propagates the changes since the last call; false if the domain holds no better solution.</summary>
    public bool Propagate()
    {
        _method.Calls++;
        _domain.Reasoner = Name;
        int start = _domain.Mark;
        bool isFeasible = !_method.Enabled || (NoGoods.PropagateUnwatched() && Drain());
        (Failure, _domain.Reason) = (isFeasible ? null : _domain.Reason, null);
        while (_queue.TryDequeue(out int number))
        {
            _isQueued[number] = false;
        }

        _domain.Propagated = _domain.Mark;
        _method.Successes += _domain.Mark - start;
        return isFeasible;
    }

    private void Wake(int number)
    {
        if (!_isQueued[number])
        {
            _isQueued[number] = true;
            _queue.Enqueue(number);
        }
    }

    /// <summary>Visits what is awake. The proofs are long, so they wait until nothing else is.</summary>
    private bool Drain()
    {
        for (long visits = (MostVisits * (long)ObjectiveNumber) + 200; visits > 0; visits--)
        {
            if (!WakeWatchers())
            {
                return false;
            }

            if ((_queue.Count == 0 && !Proofs.IsAnyAwake) || ((visits & 0xFFF) == 0 && _deadline.Expired))
            {
                break;
            }

            if (!(_queue.TryDequeue(out int number) ? Visit(number) : Proofs.VisitNext()))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Goes through the new part of the trail. No-goods propagate at once; false if one fails.</summary>
    private bool WakeWatchers()
    {
        while (_domain.Propagated < _domain.Mark)
        {
            (int column, double oldLower, double oldUpper) = _domain.Trail[_domain.Propagated++];
            bool hasRisen = _domain.Lower[column] > oldLower, hasFallen = _domain.Upper[column] < oldUpper;
            int changed = (hasRisen ? 1 : 0) | (hasFallen ? 2 : 0);
            for (int k = _watchStarts[column]; k < _watchStarts[column + 1]; k++)
            {
                if ((_watches[k] & changed) != 0)
                {
                    Wake(_watches[k] >> 2);
                }
            }

            _method.Work += 10 + (2 * (_watchStarts[column + 1] - _watchStarts[column]));
            Proofs.Wake(column, hasRisen, hasFallen);
            if ((hasRisen && !NoGoods.Propagate(column, isLower: true))
                || (hasFallen && !NoGoods.Propagate(column, isLower: false)))
            {
                return false;
            }
        }

        return true;
    }

    private bool Visit(int number)
    {
        _isQueued[number] = false;
        if (number < _rows.Length)
        {
            LinearRow row = _rows[number];
            _domain.Reason = row;
            _method.Work += 20 + (3 * row.Columns.Length);
            return (double.IsPositiveInfinity(row.Upper)
                    || RowPropagation.Propagate(_domain, row.Columns, row.Values, 1, row.Upper, Tolerances.Feasibility))
                && (double.IsNegativeInfinity(row.Lower)
                    || RowPropagation.Propagate(_domain, row.Columns, row.Values, -1, row.Lower, Tolerances.Feasibility));
        }

        if (number == ObjectiveNumber)
        {
            _method.Work += 20 + (2 * _objective.Count);
            if (_incumbent.Cutoff != _cutoff)
            {
                (_cutoff, _cutoffRow) = (_incumbent.Cutoff, LinearRow.Of(_objective, double.NegativeInfinity, _incumbent.Cutoff));
            }

            _domain.Reason = _cutoffRow;
            return _cutoffRow is null
                || RowPropagation.Propagate(_domain, _cutoffRow.Columns, _cutoffRow.Values, 1, _cutoffRow.Upper, 0);
        }

        _method.Work += 50;
        number -= _rows.Length;
        _domain.Reason = number < _terms.Length ? _terms[number] : null;
        return number < _terms.Length ? _terms[number].Propagate(_domain) : Propagate(_sets[number - _terms.Length]);
    }

    /// <summary>A member that cannot be zero leaves room only for its neighbours within the width.</summary>
    private bool Propagate(OrderedSet set)
    {
        bool IsNonzero(int column) =>
            _domain.Lower[column] > Tolerances.Feasibility || _domain.Upper[column] < -Tolerances.Feasibility;
        int first = Array.FindIndex(set.Variables, IsNonzero), last = Array.FindLastIndex(set.Variables, IsNonzero);
        for (int k = 0; first >= 0 && k < set.Variables.Length; k++)
        {
            if ((k >= first + set.Width || k <= last - set.Width) && !_domain.Deduce(set.Variables[k], Interval.Point(0)))
            {
                return false;
            }
        }

        return true;
    }

    private void ForEachWatch(Action<int, int> visit)
    {
        int number = 0;
        void VisitRow(int[] columns, double[] values, bool hasLower, bool hasUpper)
        {
            int ofPositive = (hasUpper ? 1 : 0) | (hasLower ? 2 : 0), ofNegative = (hasUpper ? 2 : 0) | (hasLower ? 1 : 0);
            for (int k = 0; k < columns.Length; k++)
            {
                visit(columns[k], (number << 2) | (values[k] > 0 ? ofPositive : ofNegative));
            }

            number++;
        }

        foreach (LinearRow row in _rows)
        {
            VisitRow(row.Columns, row.Values, double.IsFinite(row.Lower), double.IsFinite(row.Upper));
        }

        IEnumerable<int[]> ofTerms =
            _terms.Select(term => term.Propagates ? (int[])[.. term.Arguments, term.Result.Column] : []);
        foreach (int[] columns in ofTerms.Concat(_sets.Select(set => set.Variables)))
        {
            Array.ForEach(columns, column => visit(column, (number << 2) | 3));
            number++;
        }

        VisitRow(_objective.Nodes, _objective.Coefficients, hasLower: false, hasUpper: true);
    }
}
