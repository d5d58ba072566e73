using System.Runtime.InteropServices;
using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Search.Heuristics;

/// <summary>
/// A point of a problem with the values of all nodes, rows and the objective, kept up to date as single variables move. A move
/// costs only what depends on its variable, and can be taken back.
/// </summary>
internal sealed class MovingPoint
{
    private const double Slack = 0.1 * Tolerances.Feasibility;

    private readonly Problem _problem;
    private readonly double[] _values;
    private readonly double[] _costs;
    private readonly double[] _activities;
    private readonly (int Node, double Coefficient)[][] _parents;
    private readonly (int Row, double Coefficient)[][] _entries;

    /// <summary>Earlier values: of a node, or of the row whose number is the complement.</summary>
    private readonly List<(int Index, double Value)> _trail = [];
    private readonly PriorityQueue<int, int> _stale = new();
    private readonly double[] _sumChanges;
    private readonly bool[] _isStale;
    private readonly List<int> _violated = [];
    private readonly int[] _places;

    public MovingPoint(Problem problem)
    {
        _problem = problem;
        int count = problem.Graph.Count;
        (_values, _costs, _sumChanges, _isStale) = (new double[count], new double[count], new double[count], new bool[count]);
        (_activities, _places, Weights) =
            (new double[problem.Rows.Length], new int[problem.Rows.Length], new double[problem.Rows.Length]);
        _entries =
            Transpose(count, problem.Rows.Length, row => (problem.Rows[row].Body.Nodes, problem.Rows[row].Body.Coefficients));
        _parents = Transpose(count, count, node => (problem.Graph[node].Children, problem.Graph[node].Form?.Coefficients));
        for (int k = 0; k < problem.Objective.Count; k++)
        {
            _costs[problem.Objective.Nodes[k]] = problem.Objective.Coefficients[k];
        }
    }

    public ReadOnlySpan<double> Variables => _values.AsSpan(0, _problem.VariableCount);

    /// <summary>Not finite where any node is undefined.</summary>
    public double Objective { get; private set; }

    public ReadOnlySpan<int> ViolatedRows => CollectionsMarshal.AsSpan(_violated);

    /// <summary>What a unit of each row's violation counts in <see cref="RowEffect"/> and <see cref="Violation"/>.</summary>
    public double[] Weights { get; }

    public long Work { get; set; }

    public (int Length, double Objective) Mark => (_trail.Count, Objective);

    public void Reset(ReadOnlySpan<double> variables)
    {
        variables.CopyTo(_values);
        _problem.Graph.Evaluate(_values);
        Objective = Array.TrueForAll(_values, double.IsFinite) ? _problem.Objective.At(_values) : double.NaN;
        _violated.Clear();
        Array.Fill(_places, -1);
        for (int row = 0; row < _activities.Length; row++)
        {
            LinearForm body = _problem.Rows[row].Body;
            SetActivity(row, body.At(_values));
            Weights[row] = body.Count / Math.Max(body.Coefficients.Sum(Math.Abs), Slack);
        }

        Commit();
        Work += 10 * Effort.SizeOf(_problem);
    }

    /// <summary>By how much a row's activity must change to meet it.</summary>
    public double Shortfall(int row) => Shortfall(row, _activities[row]);

    public double Violation()
    {
        double sum = 0;
        foreach (int row in _violated)
        {
            sum += Weights[row] * Math.Abs(Shortfall(row));
        }

        Work += 3L * _violated.Count;
        return sum;
    }

    /// <summary>The change in violation from a step of a variable, counting only where it appears linearly.</summary>
    public double RowEffect(int variable, double step)
    {
        double effect = 0;
        foreach ((int row, double coefficient) in _entries[variable])
        {
            double after = Shortfall(row, _activities[row] + (coefficient * step));
            effect += Weights[row] * (Math.Abs(after) - Math.Abs(Shortfall(row)));
        }

        Work += 5 + (5L * _entries[variable].Length);
        return effect;
    }

    public void Move(int variable, double value)
    {
        Set(variable, value);
        while (_stale.TryDequeue(out int id, out _))
        {
            Node node = _problem.Graph[id];
            double next = node.Kind == NodeKind.Sum ? _values[id] + _sumChanges[id] : ExpressionGraph.ValueOf(node, _values);
            (_isStale[id], _sumChanges[id]) = (false, 0);
            Work += 30;
            Set(id, next);
        }
    }

    /// <summary>Makes the moves so far final.</summary>
    public void Commit() => _trail.Clear();

    public void Undo((int Length, double Objective) mark)
    {
        for (int k = _trail.Count - 1; k >= mark.Length; k--)
        {
            (int index, double value) = _trail[k];
            if (index >= 0)
            {
                _values[index] = value;
            }
            else
            {
                SetActivity(~index, value);
            }
        }

        CollectionsMarshal.SetCount(_trail, mark.Length);
        Objective = mark.Objective;
    }

    private static (int, double)[][] Transpose(
        int nodeCount, int lineCount, Func<int, (int[] Nodes, double[]? Coefficients)> lineAt)
    {
        int[] counts = new int[nodeCount];
        for (int line = 0; line < lineCount; line++)
        {
            Array.ForEach(lineAt(line).Nodes, node => counts[node]++);
        }

        (int, double)[][] lists = Array.ConvertAll(counts, count => count == 0 ? [] : new (int, double)[count]);
        for (int line = 0; line < lineCount; line++)
        {
            (int[] nodes, double[]? coefficients) = lineAt(line);
            for (int k = 0; k < nodes.Length; k++)
            {
                lists[nodes[k]][--counts[nodes[k]]] = (line, coefficients?[k] ?? 0);
            }
        }

        return lists;
    }

    private double Shortfall(int row, double activity)
    {
        ref Row sides = ref _problem.Rows[row];
        return activity < sides.Lower - Slack ? sides.Lower - activity
            : activity > sides.Upper + Slack ? sides.Upper - activity
            : 0;
    }

    private void Set(int node, double value)
    {
        double change = Store(node, value);
        if (change == 0)
        {
            return;
        }

        Work += 10 + (10L * _parents[node].Length);
        foreach ((int parent, double coefficient) in _parents[node])
        {
            // A product on which nothing depends need not wait for its turn.
            if (_parents[parent].Length == 0 && _problem.Graph[parent] is { Kind: NodeKind.Product } product)
            {
                Store(parent, ExpressionGraph.ValueOf(product, _values));
                continue;
            }

            _sumChanges[parent] += coefficient * change;
            if (!_isStale[parent])
            {
                _isStale[parent] = true;
                _stale.Enqueue(parent, parent);
            }
        }
    }

    /// <summary>Gives a node a value, in the rows and the objective too, and returns the change.</summary>
    private double Store(int node, double value)
    {
        double change = value - _values[node];
        if (change != 0)
        {
            _trail.Add((node, _values[node]));
            _values[node] = value;
            Objective += _costs[node] * change;
            Work += 5 + (12L * _entries[node].Length);
            foreach ((int row, double coefficient) in _entries[node])
            {
                _trail.Add((~row, _activities[row]));
                SetActivity(row, _activities[row] + (coefficient * change));
            }
        }

        return change;
    }

    private void SetActivity(int row, double activity)
    {
        _activities[row] = activity;
        bool isViolated = Shortfall(row, activity) != 0;
        if (isViolated && _places[row] < 0)
        {
            _places[row] = _violated.Count;
            _violated.Add(row);
        }
        else if (!isViolated && _places[row] >= 0)
        {
            int last = _violated[^1];
            (_violated[_places[row]], _places[last]) = (last, _places[row]);
            _violated.RemoveAt(_violated.Count - 1);
            _places[row] = -1;
        }
    }
}
