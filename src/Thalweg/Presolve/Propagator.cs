using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Presolve;

/// <summary>
/// Narrows a copy of the workspace's ranges through rows, the cut-off and both directions of every operation, revisiting
/// only what a change touches. Changes since the last <see cref="Keep"/> can be taken back.
/// </summary>
internal sealed class Propagator
{
    /// <summary>A bound must gain this share of its width or size, which stops creeping.</summary>
    private const double LeastGain = 0.05;

    /// <summary>Integers with no more values than this take every step.</summary>
    private const double FewValues = 100;

    private const double LargestBound = 1e9;

    /// <summary>An integer's bound rounds past a value only if it misses it by this much.</summary>
    private const double IntegerSlack = 1e-4;

    /// <summary>The budget of a full propagation: so many passes, but on a large problem few more than the base work.</summary>
    private const long MostPasses = 30, LeastPasses = 2, BaseWork = 1_000_000;

    /// <summary>The work of deriving one bound, where that of adding up one term is 1.</summary>
    private const int WorkPerBound = 4;

    private const int WorkBetweenPolls = 50_000;

    private readonly Workspace _workspace;
    private readonly ExpressionGraph _graph;
    private readonly double _leastConflict;
    private readonly List<Row> _rows;
    private readonly Columns _columns;

    /// <summary>The operations over each node, as the columns of one row for each operation.</summary>
    private readonly Columns _parents;

    /// <summary>The operations, from 0, and after them the rows.</summary>
    private readonly WorkQueue _queue;

    private readonly List<(int Node, Interval Before)> _trail = [];
    private readonly int _operationCount;
    private Interval[] _laterFactors = [];
    private double _conflict;
    private long _nextPoll;

    /// <param name="workspace">The problem, which must keep its rows while the propagator is in use.</param>
    /// <param name="leastConflict">Smaller contradictions are passed over.</param>
    public Propagator(Workspace workspace, double leastConflict)
    {
        (_workspace, _graph, _leastConflict) = (workspace, workspace.Graph, leastConflict);
        bool hasCutoff = double.IsFinite(workspace.Options.Cutoff);
        _rows = hasCutoff ? [.. workspace.Rows,
            Row.Of(workspace.Objective, double.NegativeInfinity, workspace.Options.Cutoff)] : workspace.Rows;
        _columns = hasCutoff ? new(_graph.Count, _rows) : workspace.Columns;
        _operationCount = _graph.Count - _graph.VariableCount;
        _parents = Columns.OfOperations(_graph);
        _queue = new(_operationCount + _rows.Count);
        Ranges = [.. workspace.Ranges];
    }

    public Interval[] Ranges { get; }

    /// <summary>The changes that can be taken back, oldest first.</summary>
    public IReadOnlyList<(int Node, Interval Before)> Trail => _trail;

    public int OccurrencesOf(int node) => _columns[node].Length + _parents[node].Length;

    /// <summary>Propagates every row and operation. Returns the size of the conflict found, or 0.</summary>
    public double PropagateAll()
    {
        _queue.AddAll();
        return Propagate(Math.Min((MostPasses * _workspace.Size) + WorkBetweenPolls, (LeastPasses * _workspace.Size) + BaseWork));
    }

    /// <summary>
    /// Propagates what <see cref="Narrow"/> has changed, within a budget. Returns the size of the conflict found, or 0.
    /// </summary>
    public double Propagate(long budget)
    {
        long end = _workspace.Work + budget;
        while (_conflict == 0 && _workspace.Work < end && _queue.TryTake(out int item))
        {
            if (item < _operationCount)
            {
                ReviseOperation(_graph.VariableCount + item);
            }
            else
            {
                ReviseRow(item - _operationCount);
            }

            if (_workspace.Work >= _nextPoll)
            {
                _nextPoll = _workspace.Work + WorkBetweenPolls;
                end = _workspace.Deadline.Expired ? 0 : end;
            }
        }

        _queue.Clear();
        (double conflict, _conflict) = (_conflict, 0);
        return conflict;
    }

    public void Keep() => _trail.Clear();

    public void TakeBack()
    {
        for (int k = _trail.Count - 1; k >= 0; k--)
        {
            Ranges[_trail[k].Node] = _trail[k].Before;
        }

        _trail.Clear();
    }

    /// <summary>
    /// Takes those of the bounds that are a real gain, never past the opposite bound. Empty bounds are ignored.
    /// </summary>
    public void Narrow(int node, Interval bounds, double integerSlack = IntegerSlack)
    {
        if (bounds.IsEmpty)
        {
            return;
        }

        Interval old = Ranges[node];
        bool isVariable = _graph.IsVariable(node);
        bool isInteger = isVariable && _workspace.IsInteger[node];
        if (isInteger)
        {
            bounds = new(Math.Ceiling(bounds.Lower - integerSlack), Math.Floor(bounds.Upper + integerSlack));
            if (bounds.IsEmpty)
            {
                _conflict = 1;
                return;
            }
        }

        (double lower, double upper) = (old.Clamp(bounds.Lower), old.Clamp(bounds.Upper));
        double largest = isVariable ? LargestBound : Tolerances.Huge;
        bool takesAny = (isInteger && old.Width <= FewValues)
            || (upper - lower <= Workspace.FixedWidth && old.Width > Workspace.FixedWidth);
        bool rises = lower > old.Lower && Math.Abs(lower) <= largest && (takesAny || IsGain(old.Lower, lower, old.Width));
        bool falls = upper < old.Upper && Math.Abs(upper) <= largest && (takesAny || IsGain(-old.Upper, -upper, old.Width));
        if (rises || falls)
        {
            _trail.Add((node, old));
            Ranges[node] = new(rises ? lower : old.Lower, falls ? upper : old.Upper);
            Wake(node, rises, falls);
        }
    }

    private static bool IsGain(double before, double after, double width) =>
        (before < 0 && after >= 0) || double.IsInfinity(before)
        || after - before > Math.Max(Tolerances.Feasibility, LeastGain * Math.Min(width, Math.Max(1, Math.Abs(before))));

    private void Wake(int node, bool rises, bool falls)
    {
        foreach ((int row, double coefficient) in _columns[node])
        {
            if ((rises && double.IsFinite(_rows[row].SideAhead(coefficient)))
                || (falls && double.IsFinite(_rows[row].SideAhead(-coefficient))))
            {
                _queue.Add(_operationCount + row);
            }
        }

        foreach ((int parent, _) in _parents[node])
        {
            _queue.Add(parent);
        }

        if (!_graph.IsVariable(node))
        {
            _queue.Add(node - _graph.VariableCount);
        }

        _workspace.Work += OccurrencesOf(node);
    }

    private void ReviseRow(int index)
    {
        Row row = _rows[index];
        var activity = Activity.Of(row.Body, Ranges);
        _workspace.Work += WorkPerBound + row.Body.Count;
        double scale = index < _workspace.RowScales.Count ? _workspace.RowScales[index] : 1;
        double violation = activity.Violation(row.Sides(), scale);
        if (violation > _leastConflict)
        {
            _conflict = violation;
        }
        else if (violation <= Tolerances.Feasibility)
        {
            NarrowTerms(row.Body, activity, row.Sides(), Workspace.NoiseWidth * scale);
        }
    }

    private void NarrowTerms(LinearForm form, in Activity activity, Interval sides, double noise)
    {
        if (sides.Contains(activity.Range))
        {
            return;
        }

        double room = Math.Min(sides.Upper - activity.Range.Lower, activity.Range.Upper - sides.Lower);
        for (int k = 0; k < form.Count; k++)
        {
            (int node, double coefficient) = (form.Nodes[k], form.Coefficients[k]);
            Interval range = Ranges[node];
            double width = Math.Abs(coefficient) * range.Width;
            if (width > noise && (width > room || !range.IsBounded))
            {
                _workspace.Work += WorkPerBound;
                double slack =
                    Math.Clamp(Tolerances.Feasibility / Math.Abs(coefficient), IntegerSlack, Workspace.LargestIntegerSlack);
                Narrow(node, (sides - activity.Without(coefficient, range)) / coefficient, slack);
            }
        }
    }

    private void ReviseOperation(int id)
    {
        Node node = _graph[id];
        _workspace.Work += WorkPerBound * (1 + node.Children.Length);
        Interval image = GraphIntervals.RangeOf(node, Ranges);
        Interval values = image.Intersect(Ranges[id]);
        if (values.IsEmpty)
        {
            double conflict = image.IsEmpty ? Conflicts.OutsideDomain(node.Operator!, Ranges[node.Children[0]])
                : (values.Lower - values.Upper) / Math.Max(1, Math.Abs(values.Lower));
            _conflict = conflict > _leastConflict ? conflict : 0;
            return;
        }

        Narrow(id, values);
        if (node.Operator is { } function)
        {
            Interval argument = Ranges[node.Children[0]];
            if (values != image || !function.IsDefinedOn(argument))
            {
                Narrow(node.Children[0], Preimages.Of(function, values, argument));
            }
        }
        else if (values != image)
        {
            NarrowChildren(node, values);
        }
    }

    private void NarrowChildren(in Node node, Interval values)
    {
        if (node.Form is { } form)
        {
            NarrowTerms(form, Activity.Of(form, Ranges), values - form.Constant, Workspace.NoiseWidth);
        }
        else if (node.Kind == NodeKind.Product)
        {
            NarrowFactors(node.Children, values);
        }
        else
        {
            foreach (int child in node.Children)
            {
                Narrow(child, values with { Lower = double.NegativeInfinity });
            }
        }
    }

    private void NarrowFactors(int[] factors, Interval product)
    {
        if (_laterFactors.Length < factors.Length)
        {
            _laterFactors = new Interval[factors.Length];
        }

        _laterFactors[factors.Length - 1] = Interval.Point(1);
        for (int k = factors.Length - 1; k > 0; k--)
        {
            _laterFactors[k - 1] = _laterFactors[k] * Ranges[factors[k]];
        }

        Interval earlier = Interval.Point(1);
        for (int k = 0; k < factors.Length; k++)
        {
            (Interval others, Interval range) = (earlier * _laterFactors[k], Ranges[factors[k]]);
            Narrow(factors[k], Preimages.OfFactor(product, others, range));
            earlier *= range;
        }
    }
}
