using Thalweg.Numerics;

namespace Thalweg.Search.Cuts.Discrete;

/// <summary>
/// Propagates both values of binary columns at the root, the fractional ones first (Savelsbergh 1994). What both values imply
/// narrows the domain, and what only one implies goes into the table of implications.
/// </summary>
internal sealed class RootProbing(SearchState search, Implications implications) : ISearchMethod
{
    public const string Switch = "cuts.probing";

    private const long Allowance = 2_000_000;

    private const double Share = 0.1;

    private readonly bool[] _isProbed = new bool[search.Formulation.ColumnCount];
    private readonly bool[] _isTouched = new bool[search.Formulation.ColumnCount];
    private readonly List<int> _touched = [];
    private readonly List<int> _literals = [];

    /// <summary>The range of each touched column when the probed one is 0, and when it is 1.</summary>
    private readonly Interval[][] _ranges =
        [new Interval[search.Formulation.ColumnCount], new Interval[search.Formulation.ColumnCount]];

    public string Name => Switch;

    /// <summary>Probes the columns that are not probed yet, as far as the budget goes.</summary>
    public void Run(IReadOnlyList<int> columns)
    {
        using var call = new MeteredCall(search, this);
        Domain domain = search.Domain;
        long limit = search.Work + Allowance + (long)(Share * search.Work) - call.Method.Work;
        bool isFeasible = Settle();
        for (int k = 0; k < columns.Count && isFeasible && search.Work < limit && !search.Deadline.Expired; k++)
        {
            if (!_isProbed[columns[k]] && IsBinary(columns[k]))
            {
                int mark = domain.Mark;
                _isProbed[columns[k]] = true;
                Probe(columns[k]);
                call.Method.Successes += domain.Mark - mark;
                isFeasible = domain.Mark == mark || Settle();
            }
        }
    }

    private bool IsBinary(int column) =>
        search.Formulation.IsIntegral[column] && search.Domain.Lower[column] == 0 && search.Domain.Upper[column] == 1;

    /// <summary>Propagates the domain. A contradiction is left for the node's own propagation to find again.</summary>
    private bool Settle()
    {
        int mark = search.Domain.Mark;
        if (search.Propagation.Propagate())
        {
            return true;
        }

        search.Domain.Undo(mark);
        search.Propagation.WakeAll();
        return false;
    }

    private void Probe(int binary)
    {
        _touched.ForEach(column => _isTouched[column] = false);
        _touched.Clear();
        for (int value = 0; value < 2; value++)
        {
            if (!Try(binary, value))
            {
                search.Domain.Reasoner = Name;
                search.Domain.Deduce(binary, Interval.Point(1 - value));
                return;
            }
        }

        search.Domain.Reasoner = Name;
        foreach (int column in _touched)
        {
            (Interval off, Interval on) = (_ranges[0][column], _ranges[1][column]);
            search.Domain.Deduce(column, new(Math.Min(off.Lower, on.Lower), Math.Max(off.Upper, on.Upper)));
            if (!IsBinary(column))
            {
                AddBound(column, isUpper: false, binary, off.Lower, on.Lower);
                AddBound(column, isUpper: true, binary, off.Upper, on.Upper);
            }
        }

        for (int value = 0; value < 2; value++)
        {
            _literals.Clear();
            foreach (int column in _touched)
            {
                if (IsBinary(column) && _ranges[value][column] is var range && range.Lower == range.Upper)
                {
                    _literals.Add((2 * column) + 1 - (int)range.Lower);
                }
            }

            implications.SetConflicts((2 * binary) + value, [.. _literals]);
        }

        search.AddWork(100 + (60L * _touched.Count));
    }

    private void AddBound(int column, bool isUpper, int binary, double off, double on)
    {
        if (Math.Abs(on - off) > 100 * CutRound.AtBound * Math.Max(1, Math.Abs(off)))
        {
            implications.Add(column, isUpper, new(binary, on - off, off), isBinary: true);
        }
    }

    private bool Try(int binary, int value)
    {
        Domain domain = search.Domain;
        int mark = domain.Mark;
        bool isFeasible = domain.Decide(BoundChange.Fix(binary, value)) && search.Propagation.Propagate();
        foreach ((int column, double oldLower, double oldUpper) in domain.Trail[mark..])
        {
            if (!_isTouched[column] && column != binary)
            {
                _isTouched[column] = true;
                _touched.Add(column);
                _ranges[1 - value][column] = new(oldLower, oldUpper);
            }
        }

        foreach (int column in _touched)
        {
            _ranges[value][column] = domain[column];
        }

        domain.Undo(mark);
        return isFeasible;
    }
}
