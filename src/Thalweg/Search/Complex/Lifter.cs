using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Structure;
using Thalweg.Structure.Lifting;

namespace Thalweg.Search.Complex;

/// <summary>Builds the <see cref="LiftedModel"/> of a quadratic model whose variables are paired.</summary>
/// <remarks>
/// W is blind to a common phase of connected entries. That loses nothing while they appear in products alone and at most one of
/// them is real, since the phase can then be chosen afterwards. Otherwise entries are anchored by their product with the entry 1.
/// </remarks>
internal sealed class Lifter
{
    /// <summary>A variable is replaced by its definition if that has no more terms than one minor.</summary>
    private const int LongestDefinition = 4;

    /// <summary>A bound on a part is left out if it is within this share of the bound on the magnitude.</summary>
    private const double Redundancy = 1e-9;

    private readonly QuadraticModel _model;
    private readonly List<double> _lower, _upper;
    private readonly Entry[] _entries;
    private readonly int[] _entryOf;
    private readonly List<Minor> _minors = [];
    private readonly Dictionary<(int, int), int> _minorOf = [];
    private readonly Dictionary<int, LinearForm> _definitions = [];
    private readonly FormAccumulator _sum = new();

    private Lifter(QuadraticModel model, ComplexEntry[] entries)
    {
        (_model, _lower, _upper) = (model, [.. model.Lower], [.. model.Upper]);
        _entries =
        [
            .. entries.Select(entry => new Entry(entry.Real, entry.Imaginary, AddColumn(Interval.NonNegative))),
            new(-1, -1, AddColumn(Interval.Point(1))),
        ];
        _entryOf = [.. Enumerable.Repeat(-1, model.VariableCount)];
        for (int i = 0; i < entries.Length; i++)
        {
            _entryOf[entries[i].Real] = _entryOf[entries[i].IsReal ? entries[i].Real : entries[i].Imaginary] = i;
        }
    }

    private int Unit => _entries.Length - 1;

    /// <summary>The model, with the cliques of a chordal extension that have at most the given number of entries.</summary>
    public static LiftedModel Build(
        Problem problem, QuadraticModel model, ComplexEntry[] entries, int largestClique, Deadline deadline) =>
        new Lifter(model, entries).Build(problem, largestClique, deadline);

    private LiftedModel Build(Problem problem, int largestClique, Deadline deadline)
    {
        Row[] rows = [.. Define([.. _model.Rows.Select(row => Row.Of(Lift(row.Body), row.Lower, row.Upper))])
            .Select(row => Row.Of(Substitute(row.Body), row.Lower, row.Upper)).Where(row => !TryMakeBound(row))];
        LinearForm Of(QuadraticFunction function) => Substitute(Lift(function));
        LinearForm objective = Of(_model.Objective);
        LiftedCone[] cones = [.. _model.Cones.Select(cone => new LiftedCone(
            [.. cone.Parts.Select(Of)], Of(cone.Left), cone.Right is null ? null : Of(cone.Right), cone.IsEpigraph))];
        Anchor();

        var forest = new SpanningForest(_entries, _minors);
        CliqueTree? tree = largestClique < 3 ? null
            : CliqueTree.Of(_entries.Length, _minors.Select(minor => (minor.First, minor.Second)), deadline);
        Clique[] cliques = [.. (tree?.Cliques ?? []).Where(c => c.Length >= 3 && c.Length <= largestClique).Select(Fill)];
        int chordalMinors = _minors.Count;
        Hub[] hubs = largestClique < 3 ? []
            : new HubFinder(_entries, _minors, _upper).Find(rows, Fill, () => AddColumn(Interval.Entire));

        bool[] isEnforced = new bool[_lower.Count];
        for (int j = 0; j < problem.VariableCount; j++)
        {
            isEnforced[j] = double.IsFinite(_lower[j]) || double.IsFinite(_upper[j]) || problem.IsInteger[j]
                || (_entryOf[j] >= 0 && _entries[_entryOf[j]].IsReal);
        }

        Array.ForEach(_entries, entry => isEnforced[entry.Square] = true);
        var model = new LiftedModel(problem, _entries, [.. _minors], new([.. _lower], [.. _upper]), objective, rows, cones)
        {
            Definitions = _definitions,
            IsEnforced = isEnforced,
            Cliques = cliques,
            Forest = forest,
            ChordalMinors = chordalMinors,
            Hubs = hubs,
        };
        return model with { Discs = Disc.FindAll(model) };
    }

    /// <summary>
    /// Re W = ee' + ff' and Im W = fe' - ef'. The form is Hermitian, so the first product of each tells its coefficient.
    /// </summary>
    private LinearForm Lift(QuadraticFunction function)
    {
        _sum.Add(function.Linear);
        foreach ((int x, int y, double weight) in function.Products)
        {
            (int left, int right) = _entryOf[x] <= _entryOf[y] ? (x, y) : (y, x);
            (int i, int j) = (_entryOf[left], _entryOf[right]);
            (bool isLeftReal, bool isRightReal) = (_entries[i].Real == left, _entries[j].Real == right);
            if (i == j)
            {
                _sum.Add(_entries[i].Square, isLeftReal && isRightReal ? weight : 0);
            }
            else if (isRightReal || _entries[i].IsReal)
            {
                Minor minor = _minors[MinorOf(i, j, Math.Abs(weight))];
                _sum.Add(isLeftReal && isRightReal ? minor.Real : minor.Imaginary, isRightReal ? weight : -weight);
            }
        }

        return _sum.Take();
    }

    /// <summary>
    /// Takes out the equations that define a variable by a few columns of W, and puts its bounds in their place.
    /// </summary>
    private List<Row> Define(Row[] rows)
    {
        List<Row> kept = [];
        foreach (Row row in rows)
        {
            if (row is { IsEquality: true, Body: { Count: <= LongestDefinition + 1, Nodes: [int j, int next, ..] } body }
                && j < _model.VariableCount && next >= _model.VariableCount && _entryOf[j] < 0 && !_model.IsInteger[j]
                && !_definitions.ContainsKey(j))
            {
                _definitions[j] =
                    new LinearForm(body.Nodes[1..], body.Coefficients[1..], -row.Lower).Times(-1 / body.Coefficients[0]);
                kept.Add(new(LinearForm.OfNode(j), _lower[j], _upper[j]));
            }
            else
            {
                kept.Add(row);
            }
        }

        return kept.FindAll(row => !row.IsFree);
    }

    private LinearForm Substitute(LinearForm form)
    {
        _sum.AddConstant(form.Constant);
        foreach ((int column, double coefficient) in form.Nodes.Zip(form.Coefficients))
        {
            _sum.Add(_definitions.GetValueOrDefault(column) ?? LinearForm.OfNode(column), coefficient);
        }

        return _sum.Take();
    }

    private bool TryMakeBound(Row row)
    {
        if (row.Body.Nodes is not [int column] || column < _entries[0].Square || column > _entries[Unit].Square)
        {
            return false;
        }

        Narrow(column, new Interval(row.Lower, row.Upper) / row.Body.Coefficients[0]);
        return true;
    }

    private void Anchor()
    {
        var components = new DisjointSets(_entries.Length);
        _minors.ForEach(minor => components.Join(minor.First, minor.Second));
        HashSet<int> linear = [.. _model.Functions.SelectMany(function => function.Linear.Nodes)];
        bool NeedsAnchor(Entry entry, int part) => linear.Contains(part) || _model.IsInteger[part]
            || (!entry.IsReal && Math.Min(-_lower[part], _upper[part]) < (1 - Redundancy) * Math.Sqrt(_upper[entry.Square]));

        bool[] isNeeded = [.. _entries[..Unit].Select(e => NeedsAnchor(e, e.Real) || (!e.IsReal && NeedsAnchor(e, e.Imaginary)))];
        int[] references = new int[_entries.Length];
        for (int i = 0; i < Unit; i++)
        {
            references[components.Find(i)] += isNeeded[i] ? 2 : _entries[i].IsReal ? 1 : 0;
        }

        double weight = _minors.Count == 0 ? 1 : _minors.Average(minor => minor.Weight);
        for (int i = 0; i < Unit; i++)
        {
            Entry entry = _entries[i];
            if (isNeeded[i] || (entry.IsReal && references[components.Find(i)] > 1))
            {
                _entries[i] = entry with { IsAnchored = true };
                MinorOf(i, Unit, weight);
            }
            else if (entry.IsReal)
            {
                Interval magnitude = new Interval(_lower[entry.Real], _upper[entry.Real]).Abs();
                Narrow(entry.Square, magnitude * magnitude);
            }
        }
    }

    private Clique Fill(int[] members) => new(
        members,
        [.. members.SelectMany(i => members.Select(j => i == j ? -1 : MinorOf(Math.Min(i, j), Math.Max(i, j), 0)))],
        Array.TrueForAll(members, i => _entries[i].IsReal));

    private int MinorOf(int i, int j, double weight)
    {
        if (!_minorOf.TryGetValue((i, j), out int place))
        {
            _minorOf[(i, j)] = place = _minors.Count;
            int real = j == Unit ? _entries[i].Real : AddColumn(Interval.Entire);
            int imaginary = j == Unit ? _entries[i].Imaginary
                : _entries[i].IsReal && _entries[j].IsReal ? -1 : AddColumn(Interval.Entire);
            _minors.Add(new(i, j, real, imaginary, AddColumn(Interval.Entire), AddColumn(Interval.NonNegative)));
        }

        _minors[place] = _minors[place] with { Weight = Math.Max(weight, _minors[place].Weight) };
        return place;
    }

    private int AddColumn(Interval range)
    {
        _lower.Add(range.Lower);
        _upper.Add(range.Upper);
        return _lower.Count - 1;
    }

    private void Narrow(int column, Interval range) =>
        (_lower[column], _upper[column]) = PolarBox.Meet(new(_lower[column], _upper[column]), range);
}
