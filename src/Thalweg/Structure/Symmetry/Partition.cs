namespace Thalweg.Structure.Symmetry;

/// <summary>
/// An ordered partition of a graph's vertices, refined until the members of each cell see every cell alike (McKay 1981). A cell
/// is a stretch of <see cref="Order"/> and goes by its first position. No step depends on the vertices' numbers, so an
/// automorphism takes each refinement to another with the same cell positions and the same trace.
/// </summary>
internal sealed class Partition
{
    private readonly ColouredGraph _graph;
    private readonly int[] _positions;
    private readonly int[] _cells;
    private readonly int[] _ends;
    private readonly int[] _touchedCounts;
    private readonly bool[] _isQueued;

    /// <summary>
    /// For each vertex, a hash of the labels of its edges into the cell that is being used to split; 0 if there are none.
    /// </summary>
    private readonly ulong[] _weights;

    private readonly ulong[] _keys;
    private readonly Queue<int> _queue = new();
    private readonly List<int> _touched = [];
    private readonly List<int> _touchedCells = [];

    /// <summary>The cells that have been split off, each from the cell before it.</summary>
    private readonly Stack<int> _splits = new();

    private ulong _trace;

    public Partition(ColouredGraph graph)
    {
        _graph = graph;
        int count = graph.Count;
        Order = [.. Enumerable.Range(0, count)];
        (_positions, _cells, _ends, _touchedCounts) = ([.. Order], new int[count], new int[count], new int[count]);
        (_isQueued, _weights, _keys) = (new bool[count], new ulong[count], new ulong[count]);
        for (int vertex = 0; vertex < count; vertex++)
        {
            _weights[vertex] = (ulong)graph.ColourOf(vertex);
        }

        _ends[0] = count;
        Enqueue(0);
        Split(0, 0);
        Refine();
    }

    public int[] Order { get; }

    public long Work { get; private set; }

    /// <summary>The present state, for <see cref="Undo"/>.</summary>
    public int Mark => _splits.Count;

    public int CellOf(int vertex) => _cells[vertex];

    public ReadOnlySpan<int> Members(int cell) => Order.AsSpan(cell.._ends[cell]);

    /// <summary>Gives a vertex a cell of its own and refines. Returns the trace, a hash of the splits that followed.</summary>
    public ulong Individualize(int vertex)
    {
        int cell = _cells[vertex];
        _trace = 0;
        Move(vertex, _ends[cell] - 1);
        Split(cell, _ends[cell] - 1);
        Refine();
        return _trace;
    }

    public void Undo(int mark)
    {
        while (_splits.Count > mark)
        {
            int cell = _splits.Pop(), before = _cells[Order[cell - 1]];
            Assign(cell, _ends[cell], before);
        }
    }

    private void Assign(int from, int to, int cell)
    {
        _ends[cell] = to;
        Work += to - from;
        for (int position = from; position < to; position++)
        {
            _cells[Order[position]] = cell;
        }
    }

    private void Move(int vertex, int position)
    {
        int other = Order[position];
        (Order[_positions[vertex]], _positions[other]) = (other, _positions[vertex]);
        (Order[position], _positions[vertex]) = (vertex, position);
    }

    private void Enqueue(int cell)
    {
        if (!_isQueued[cell])
        {
            _isQueued[cell] = true;
            _queue.Enqueue(cell);
        }
    }

    private void Refine()
    {
        while (_queue.TryDequeue(out int splitter))
        {
            _isQueued[splitter] = false;
            foreach (int vertex in Members(splitter))
            {
                Weigh(_graph.EdgesOf(vertex));
            }

            foreach (int vertex in _touched)
            {
                int cell = _cells[vertex];
                if (_touchedCounts[cell]++ == 0)
                {
                    _touchedCells.Add(cell);
                }

                Move(vertex, _ends[cell] - _touchedCounts[cell]);
            }

            _touchedCells.Sort();
            foreach (int cell in _touchedCells)
            {
                Split(cell, _ends[cell] - _touchedCounts[cell]);
                _touchedCounts[cell] = 0;
            }

            _touched.Clear();
            _touchedCells.Clear();
        }
    }

    private void Weigh(ReadOnlySpan<Edge> edges)
    {
        Work += 1 + edges.Length;
        foreach ((int to, int label) in edges)
        {
            if (_ends[_cells[to]] - _cells[to] > 1)
            {
                if (_weights[to] == 0)
                {
                    _touched.Add(to);
                }

                // Terms of 32 bits, none of them zero, cannot add up to zero.
                _weights[to] += 1 + (ColouredGraph.Scramble((ulong)label) >> 32);
            }
        }
    }

    /// <summary>
    /// Splits off the members from a position on, by weight. Unless the cell is queued, its largest part need not be.
    /// </summary>
    private void Split(int cell, int from)
    {
        int end = _ends[cell];
        for (int position = from; position < end; position++)
        {
            (_keys[position], _weights[Order[position]]) = (_weights[Order[position]], 0);
        }

        _keys.AsSpan(from..end).Sort(Order.AsSpan(from..end));
        Work += 4 * (end - from);
        _ends[cell] = from;
        int largest = cell;
        for (int start = from, stop = from; start < end; start = stop)
        {
            for (; stop < end && _keys[stop] == _keys[start]; stop++)
            {
                _positions[Order[stop]] = stop;
            }

            Assign(start, stop, start);
            _trace = ColouredGraph.Scramble(_trace + _keys[start]) + (ulong)start;
            largest = stop - start > _ends[largest] - largest ? start : largest;
            if (start > cell)
            {
                _splits.Push(start);
            }
        }

        int spared = _isQueued[cell] ? cell : largest;
        for (int part = cell; part < end; part = _ends[part])
        {
            if (part != spared)
            {
                Enqueue(part);
            }
        }
    }
}
