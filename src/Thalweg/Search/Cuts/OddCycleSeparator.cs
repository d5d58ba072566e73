using Thalweg.Numerics;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Cuts;

/// <summary>
/// With the factors scaled to [0, 1], z = x + y - 2xy says whether an edge of the graph of products is cut. A cycle is cut an
/// even number of times, so for an odd set F of its edges, the sum of 1 - z over F and z over the rest is at least 1. The most
/// violated are shortest paths between a vertex's two copies in a doubled graph (Barahona and Mahjoub 1986; Padberg 1989).
/// </summary>
internal sealed class OddCycleSeparator : BudgetedSeparator
{
    private const double LeastViolation = 0.02;

    /// <summary>Added to each edge's length, so that of equally violated cycles the shortest wins.</summary>
    private const double EdgeCost = 1e-4;

    private readonly ProductTable _products;
    private readonly int[] _columns;
    private readonly (int Vertex, int Edge)[][] _neighbours;
    private readonly double[] _cutValues;
    private readonly double[] _distances;
    private readonly (int State, int Edge)[] _previous;
    private readonly PriorityQueue<int, double> _queue = new();
    private readonly List<int> _reached = [];
    private readonly HashSet<long> _seen = [];
    private int _next;

    public OddCycleSeparator(Formulation formulation, ProductTable products)
    {
        _products = products;
        _columns = [.. products.Factors.Where(column => products.PartnersOf(column).Count > 1)];
        Dictionary<int, int> vertices = _columns.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var neighbours = Array.ConvertAll(_columns, _ => new List<(int, int)>());
        var forest = new Structure.DisjointSets(_columns.Length);
        int cycles = 0;
        foreach ((int edge, (int first, int second)) in products.Pairs.Index())
        {
            if (vertices.TryGetValue(first, out int a) && vertices.TryGetValue(second, out int b))
            {
                neighbours[a].Add((b, edge));
                neighbours[b].Add((a, edge));
                cycles += forest.Find(a) == forest.Find(b) ? 1 : 0;
                forest.Join(a, b);
            }
        }

        Applies = cycles > 0;
        TreeShare = _columns.All(formulation.IsBinary) ? 0.3 : 0.03;
        _neighbours = Array.ConvertAll(neighbours, list => list.ToArray());
        _cutValues = new double[products.Pairs.Count];
        _distances = [.. Enumerable.Repeat(double.PositiveInfinity, 2 * _columns.Length)];
        _previous = new (int, int)[2 * _columns.Length];
    }

    public override string Name => "cuts.odd-cycle";

    protected override bool Applies { get; }

    protected override double TreeShare { get; }

    protected override int MostCuts => 400;

    protected override double LeastDistance => 1e-6;

    protected override void Find(SearchState search, RowBuilder row)
    {
        (Box box, double[] point) = (GlobalBox(search), search.Point.Values);
        foreach ((int edge, (int first, int second)) in _products.Pairs.Index())
        {
            (Interval x, Interval y) = (box[first], box[second]);
            double product = _products.ValueOf(first, second, point)
                - (x.Lower * point[second]) - (y.Lower * point[first]) + (x.Lower * y.Lower);
            bool isUsable = x.Width is > 1e-6 and < 1e6 && y.Width is > 1e-6 and < 1e6;
            double value = ((point[first] - x.Lower) / x.Width) + ((point[second] - y.Lower) / y.Width)
                - (2 * product / (x.Width * y.Width));
            _cutValues[edge] = isUsable ? Math.Clamp(value, 0, 1) : double.NaN;
        }

        search.AddWork(30L * _cutValues.Length);
        _seen.Clear();
        long workLimit = search.Work + 10_000_000;
        for (int count = 0; count < _columns.Length && search.Work < workLimit; count++)
        {
            _next = (_next + 1) % _columns.Length;
            if (point[_columns[_next]] - box.Lower[_columns[_next]] > 1e-6
                && box.Upper[_columns[_next]] - point[_columns[_next]] > 1e-6)
            {
                SearchFrom(search, _next, row);
            }
        }
    }

    /// <summary>
    /// A state is twice a vertex, plus the parity of the edges of F on the way. Two paths of different parity close a cycle.
    /// </summary>
    private void SearchFrom(SearchState search, int start, RowBuilder row)
    {
        (int meeting, double shortest) = (-1, 1 - LeastViolation);
        Reach(2 * start, 0, (-1, -1));
        while (_queue.TryDequeue(out int state, out double distance) && 2 * distance < shortest)
        {
            search.AddWork(30);
            foreach ((int vertex, int edge) in distance > _distances[state] ? [] : _neighbours[state / 2].AsSpan())
            {
                for (int flip = 0; flip < 2; flip++)
                {
                    int next = (2 * vertex) + ((state & 1) ^ flip);
                    double length = distance + EdgeCost + (flip == 0 ? _cutValues[edge] : 1 - _cutValues[edge]);
                    if (length < Math.Min(shortest, _distances[next]))
                    {
                        Reach(next, length, (state, edge));
                        (meeting, shortest) = length + _distances[next ^ 1] < shortest
                            ? (next, length + _distances[next ^ 1])
                            : (meeting, shortest);
                    }
                }
            }

            search.AddWork(6L * _neighbours[state / 2].Length);
        }

        row.Clear();
        row.AddConstant(-1);
        if (meeting >= 0 && _seen.Add(AddPath(meeting, GlobalBox(search), row) + AddPath(meeting ^ 1, GlobalBox(search), row)))
        {
            Propose(search, row);
        }

        _reached.ForEach(state => _distances[state] = double.PositiveInfinity);
        _reached.Clear();
        _queue.Clear();
    }

    private void Reach(int state, double distance, (int State, int Edge) from)
    {
        (_distances[state], _previous[state]) = (distance, from);
        _reached.Add(state);
        _queue.Enqueue(state, distance);
    }

    /// <summary>Adds the edges of the path to a state, and returns a fingerprint that ignores their order.</summary>
    private long AddPath(int state, Box box, RowBuilder row)
    {
        long fingerprint = 0;
        for (; _previous[state] is ( >= 0 and var from, int edge); state = from)
        {
            int flip = (state ^ from) & 1;
            (int first, int second) = _products.Pairs[edge];
            var x = new Affine(first, 1 / box[first].Width, -box.Lower[first] / box[first].Width);
            var y = new Affine(second, 1 / box[second].Width, -box.Lower[second] / box[second].Width);
            double sign = 1 - (2 * flip);
            row.AddConstant(flip);
            row.Add(x, sign * (1 - (2 * y.Offset)));
            row.Add(y, sign);
            row.Add(second, -2 * sign * x.Offset * y.Scale);
            _products.Add(first, second, -2 * sign * x.Scale * y.Scale, row);
            long code = (2L * edge) + flip + 1;
            fingerprint += unchecked(code * code * code * 0x2545F4914F6CDD1D) ^ (code << 7);
        }

        return fingerprint;
    }
}
