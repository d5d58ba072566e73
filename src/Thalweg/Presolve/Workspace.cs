using System.Diagnostics.CodeAnalysis;
using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Presolve;

/// <summary>
/// The problem while it is being reduced. A reduction edits it, and <see cref="Commit"/> then carries out the substitutions,
/// drops what was removed and renumbers the rest.
/// </summary>
internal sealed class Workspace
{
    /// <summary>Bounds that are this close, relative to their size, fix their variable.</summary>
    public const double FixedWidth = 1e-11;

    /// <summary>
    /// A term that varies by less than this, on its row's scale, may be rounding error. Nothing is deduced about it.
    /// </summary>
    public const double NoiseWidth = 1e-9;

    /// <summary>However small a row's coefficient, its tolerance moves an integer's bound by no more than this.</summary>
    public const double LargestIntegerSlack = 1e-2;

    /// <summary>Beyond the small size, a rebuilding waits for a change in every so many terms.</summary>
    private const long SmallSize = 100_000, SizePerChange = 30;

    private const int PassesPerRebuilding = 3;

    private readonly bool _removesFixed;
    private readonly HashSet<int> _kept;
    private Rewrite _rewrite = new();
    private Columns? _columns;
    private Usage[]? _usages;
    private bool _rowsChanged;
    private bool _boundsChanged;
    private bool _needsEvaluation;
    private bool _needsRebuilding;
    private long _changesAtRebuilding;

    public Workspace(Problem problem, PresolveOptions options, Deadline deadline)
    {
        (Options, Deadline) = (options, deadline);
        _removesFixed = options.Log[Presolver.FixedVariables.Name].Enabled;
        _kept = [.. options.Kept];
        History = new(problem.VariableCount);
        RowScales = [.. Enumerable.Repeat(1.0, problem.Rows.Length)];
        Load(problem);
        for (int j = 0; j < VariableCount; j++)
        {
            if (Ranges[j].Width <= FixedWidth || IsInteger[j])
            {
                Ranges[j] = Interval.Entire;
                Tighten(j, new(problem.Lower[j], problem.Upper[j]));
            }
        }

        RefreshRanges();
        (Changes, _boundsChanged) = (0, false);
    }

    public PresolveOptions Options { get; }

    public Deadline Deadline { get; }

    public History History { get; }

    public ExpressionGraph Graph { get; private set; }

    public int VariableCount => Graph.VariableCount;

    /// <summary>The variables' bounds, then enclosures of the operations over the bounds at the last commit.</summary>
    public Interval[] Ranges { get; private set; }

    public bool[] IsInteger { get; private set; }

    public LinearForm Objective { get; set; }

    /// <summary>For reading. A removed row has no terms and no sides until a commit drops it.</summary>
    public List<Row> Rows { get; private set; }

    /// <summary>The factor on each row's tolerance that it owes to large terms that have become constants.</summary>
    public List<double> RowScales { get; private set; }

    public List<OrderedSet> Sets { get; private set; }

    public List<ConeRow> Cones { get; private set; }

    /// <summary>The columns at the last commit. Ask for them before the first edit of a row.</summary>
    public Columns Columns => _columns ??= new(Graph.Count, Rows);

    public Usage[] Usages => _usages ??= FindUsages();

    /// <summary>The number of nodes, rows and terms: the work of one pass.</summary>
    public long Size { get; private set; }

    public long Work { get; set; }

    public long Changes { get; private set; }

    /// <summary>Set by a reduction that has dropped feasible points, which excuses losing the debug solution.</summary>
    public bool DroppedPoints { get; set; }

    /// <summary>The largest contradiction met; see <see cref="Conflicts"/>.</summary>
    public double Conflict { get; private set; }

    public bool HasConflict => Conflict > Tolerances.Feasibility;

    public bool IsBinary(int variable) => IsInteger[variable] && Ranges[variable] == new Interval(0, 1);

    public void Report(double conflict) => Conflict = conflict > Conflict ? conflict : Conflict;

    /// <summary>Narrows a variable's bounds, never past the opposite bound, and tells whether they changed.</summary>
    /// <param name="variable">The variable.</param>
    /// <param name="bounds">The new bounds.</param>
    /// <param name="weight">The violation of their source for each unit by which they are missed.</param>
    public bool Tighten(int variable, Interval bounds, double weight = 1)
    {
        Interval old = Ranges[variable];
        if (IsInteger[variable])
        {
            double slack = Math.Min(Tolerances.Feasibility / weight, LargestIntegerSlack);
            bounds = new(Math.Ceiling(bounds.Lower - slack) + 0.0, Math.Floor(bounds.Upper + slack));
        }

        Interval common = old.Intersect(bounds);
        if (common.IsEmpty || common.Lower == double.PositiveInfinity || common.Upper == double.NegativeInfinity)
        {
            Report(common.IsEmpty ? weight * (common.Lower - common.Upper) : double.PositiveInfinity);
            common = Interval.Point(old.Clamp(double.IsFinite(common.Lower) ? common.Lower : 0));
        }
        else if (common.IsBounded && common.Width <= FixedWidth * Math.Clamp(common.Magnitude, 1, 1 / Tolerances.SummandScale))
        {
            common = Interval.Point(common.Clamp(Math.Round(common.Lower)));
        }

        if (common == old)
        {
            return false;
        }

        Ranges[variable] = common;
        _boundsChanged = true;
        Changes++;
        return true;
    }

    public void MakeInteger(int variable)
    {
        IsInteger[variable] = true;
        Changes++;
        Tighten(variable, Ranges[variable]);
    }

    public void SetRow(int index, Row row)
    {
        _rowsChanged |= row.Body != Rows[index].Body;
        Rows[index] = row;
        Changes++;
    }

    /// <summary>Removes a row. Where its operations are not defined everywhere, the commit adds rows for their domains.</summary>
    public void RemoveRow(int index) => SetRow(index, new(LinearForm.Zero, double.NegativeInfinity, double.PositiveInfinity));

    public void AddRow(Row row)
    {
        Rows.Add(row);
        RowScales.Add(1);
        _rowsChanged = true;
        Changes++;
    }

    public void SetSets(List<OrderedSet> sets)
    {
        (Sets, _usages, _rowsChanged) = (sets, null, true);
        Changes++;
    }

    public void SetCones(List<ConeRow> cones)
    {
        (Cones, _usages, _rowsChanged) = (cones, null, true);
        Changes++;
    }

    /// <summary>
    /// Replaces a node by a form over variables that are not themselves replaced before the commit. A variable leaves the
    /// problem, and postsolve gives it the form's value.
    /// </summary>
    public void Substitute(int node, LinearForm form)
    {
        _rewrite.Substitute(node, form);
        Changes++;
    }

    /// <summary>Removes a variable that is left in no row and has no cost. Postsolve makes it fit the given rows.</summary>
    public void Eliminate(int variable, params Row[] rows)
    {
        History.Push(new ValueChoice(variable, Ranges[variable], IsInteger[variable], rows));
        _needsEvaluation |= !Array.TrueForAll(rows, row => Graph.IsLinear(row.Body));
        Substitute(variable, LinearForm.Zero);
    }

    /// <summary>Turns a bounded variable into a binary that chooses between its bounds.</summary>
    public void Binarize(int variable)
    {
        (Interval bounds, Origin origin) = (Ranges[variable], History.Origins[variable]);
        if (bounds != new Interval(0, 1))
        {
            _rewrite.Rescale(variable, bounds);
            History.Origins[variable] =
                new(origin.Variable, origin.Offset + (origin.Scale * bounds.Lower), origin.Scale * bounds.Width);
            Ranges[variable] = new(0, 1);
        }

        MakeInteger(variable);
    }

    /// <summary>
    /// Ends a pass. A large problem keeps its fixed variables and removed rows until they are worth a rebuilding.
    /// </summary>
    public void Commit(bool isFinal)
    {
        if (HasConflict)
        {
            return;
        }

        if (_needsEvaluation)
        {
            History.PushEvaluation(Graph);
        }

        bool mayRebuild = isFinal || !_rewrite.IsEmpty || Size <= SmallSize
            || (Changes - _changesAtRebuilding) * SizePerChange > Size;
        for (int j = 0; j < VariableCount && mayRebuild && _removesFixed; j++)
        {
            if (Ranges[j].IsPoint && (Sets.Count == 0 || (Usages[j] & Usage.SetMember) == 0))
            {
                _rewrite.Fix(j);
            }
        }

        if (mayRebuild && (_needsRebuilding || _rowsChanged || !_rewrite.IsEmpty))
        {
            (Problem problem, RowScales) = new Rebuilder(this, _rewrite).Build();
            Work += PassesPerRebuilding * Size;
            Load(problem);

            // Simplification can open new reductions, so a rebuilding counts as a change.
            (_rewrite, _changesAtRebuilding) = (new(), ++Changes);
            (_needsRebuilding, _rowsChanged, _boundsChanged) = (false, false, true);
        }

        if (_boundsChanged)
        {
            RefreshRanges();
        }

        _needsRebuilding |= _rowsChanged;
        _columns = _rowsChanged ? null : _columns;
        _rowsChanged = _boundsChanged = _needsEvaluation = false;
    }

    /// <summary>The problem as it stands after a commit.</summary>
    public Problem ToProblem()
    {
        (double[] lower, double[] upper) = (new double[VariableCount], new double[VariableCount]);
        for (int j = 0; j < VariableCount; j++)
        {
            (lower[j], upper[j]) = Ranges[j];
        }

        return new(Graph, lower, upper, [.. IsInteger], Objective, [.. Rows], [.. Sets]) { Cones = [.. Cones] };
    }

    [MemberNotNull(nameof(Graph), nameof(Ranges), nameof(IsInteger), nameof(Objective), nameof(Rows))]
    [MemberNotNull(nameof(Sets), nameof(Cones))]
    private void Load(Problem problem)
    {
        (Graph, Objective, _columns) = (problem.Graph, problem.Objective, null);
        IsInteger = [.. problem.IsInteger];
        Rows = [.. problem.Rows];
        Sets = [.. problem.Sets];
        Cones = [.. problem.Cones];
        Ranges = new Interval[Graph.Count];
        for (int j = 0; j < VariableCount; j++)
        {
            Ranges[j] = new(problem.Lower[j], problem.Upper[j]);
        }

        Size = (3L * Graph.Count) - (2L * VariableCount) + Rows.Count + Objective.Count + Cones.Sum(cone => cone.Size);
        foreach (Row row in problem.Rows)
        {
            Size += row.Body.Count;
        }
    }

    private Usage[] FindUsages()
    {
        Usage[] usages = Presolve.Usages.Find(Graph, Ranges, Sets, Cones);
        for (int j = 0; j < VariableCount && _kept.Count > 0; j++)
        {
            usages[j] |= _kept.Contains(History.Origins[j].Variable) ? Usage.Kept : 0;
        }

        return usages;
    }

    private void RefreshRanges()
    {
        _usages = null;
        for (int id = VariableCount; id < Graph.Count; id++)
        {
            Node node = Graph[id];
            Ranges[id] = GraphIntervals.RangeOf(node, Ranges);
            if (Ranges[id].IsEmpty && node.Operator is { } function)
            {
                Report(Conflicts.OutsideDomain(function, Ranges[node.Children[0]]));
                Ranges[id] = Interval.Entire;
            }
        }
    }
}
