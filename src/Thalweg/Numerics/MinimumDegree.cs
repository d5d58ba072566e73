namespace Thalweg.Numerics;

/// <summary>The approximate minimum degree ordering (Amestoy, Davis and Duff 1996).</summary>
/// <remarks>
/// An eliminated vertex becomes an element: the clique of its neighbours. A remaining vertex lists its elements, then the
/// vertices adjacent to it outside them, and that list never grows. Vertices with equal lists merge into one of greater
/// weight. Dense vertices are set aside and come last.
/// </remarks>
internal sealed class MinimumDegree
{
    private const int None = -1;

    private readonly int[] _start, _lists, _length, _elementCount;
    private readonly int[] _weight, _degree, _follower, _lastFollower;
    private readonly int[] _head, _next, _previous;
    private readonly int[] _clique, _inClique, _outside, _outsideStamp, _hash, _hashHead, _hashNext;
    private readonly long[] _seen;
    private readonly int[]?[] _members;
    private long _seenStamp;
    private int _smallestDegree, _remaining;

    private MinimumDegree(int size, int[] start, int[] neighbours)
    {
        _start = start;
        _lists = neighbours;
        (_length, _elementCount, _weight, _degree) = (new int[size], new int[size], new int[size], new int[size]);
        (_follower, _lastFollower, _next, _previous) = (new int[size], new int[size], new int[size], new int[size]);
        (_clique, _inClique, _outside, _outsideStamp) = (new int[size], new int[size], new int[size], new int[size]);
        (_hash, _hashHead, _hashNext, _head) = (new int[size], new int[size], new int[size], new int[size + 1]);
        _seen = new long[size];
        _members = new int[size][];
        Array.Fill(_head, None);
        Array.Fill(_hashHead, None);
        Array.Fill(_follower, None);
    }

    /// <summary>
    /// The vertices in elimination order, or null when out of time. The graph lists each edge at both ends, once. A vertex up to
    /// the usual degree is never taken for dense.
    /// </summary>
    public static int[]? Order(int size, int[] start, int[] neighbours, Deadline deadline, int usualDegree = 0) =>
        new MinimumDegree(size, start, [.. neighbours]).Run(size, deadline, usualDegree);

    private int[]? Run(int size, Deadline deadline, int usualDegree)
    {
        var order = new int[size];
        int denseDegree = Math.Max(Math.Max(16, usualDegree), (int)(10 * Math.Sqrt(size))), last = size;
        for (int i = size - 1; i >= 0; i--)
        {
            _length[i] = _start[i + 1] - _start[i];
            _lastFollower[i] = i;
            if (_length[i] > denseDegree)
            {
                order[--last] = i;
            }
            else
            {
                _weight[i] = 1;
            }
        }

        _remaining = last;
        for (int i = size - 1; i >= 0; i--)
        {
            if (_weight[i] > 0)
            {
                foreach (int j in _lists.AsSpan(_start[i], _length[i]))
                {
                    _degree[i] += _weight[j];
                }

                Enqueue(i);
            }
        }

        for (int placed = 0, step = 1; placed < last; step++)
        {
            if (step % 64 == 0 && deadline.Expired)
            {
                return null;
            }

            while (_head[_smallestDegree] == None)
            {
                _smallestDegree++;
            }

            int pivot = _head[_smallestDegree];
            Eliminate(pivot, step);
            for (int i = pivot; i != None; i = _follower[i])
            {
                order[placed++] = i;
            }
        }

        return order;
    }

    private void Eliminate(int pivot, int step)
    {
        Dequeue(pivot);
        _remaining -= _weight[pivot];
        _weight[pivot] = 0;
        Span<int> clique = GatherClique(pivot, step);

        // For each element that touches the clique, the weight of its members outside the clique.
        foreach (int i in clique)
        {
            foreach (int element in _lists.AsSpan(_start[i], _elementCount[i]))
            {
                _outside[element] = (_outsideStamp[element] == step ? _outside[element] : _degree[element]) - _weight[i];
                _outsideStamp[element] = step;
            }
        }

        foreach (int i in clique)
        {
            Prune(i, pivot, step);
        }

        int count = 0, weight = 0;
        foreach (int i in clique)
        {
            MergeTwins(_hash[i]);
        }

        foreach (int i in clique)
        {
            if (_weight[i] > 0)
            {
                clique[count++] = i;
                weight += _weight[i];
            }
        }

        foreach (int i in clique[..count])
        {
            _degree[i] = Math.Min(_degree[i] + weight, _remaining) - _weight[i];
            Enqueue(i);
        }

        _members[pivot] = clique[..count].ToArray();
        _degree[pivot] = weight;
    }

    /// <summary>Collects the pivot's neighbours and absorbs its elements.</summary>
    private Span<int> GatherClique(int pivot, int step)
    {
        int count = 0, elements = _elementCount[pivot];
        for (int k = 0; k <= elements; k++)
        {
            int position = _start[pivot] + k;
            foreach (int i in k < elements ? _members[_lists[position]] : _lists.AsSpan(position, _length[pivot] - k))
            {
                if (_weight[i] > 0 && _inClique[i] != step)
                {
                    _inClique[i] = step;
                    _clique[count++] = i;
                    Dequeue(i);
                }
            }

            if (k < elements)
            {
                _members[_lists[position]] = null;
            }
        }

        return _clique.AsSpan(0, count);
    }

    /// <summary>Drops from a vertex's list what the new element covers, and bounds its degree outside that element.</summary>
    private void Prune(int vertex, int pivot, int step)
    {
        Span<int> list = _lists.AsSpan(_start[vertex], _length[vertex]);
        int kept = 0;
        long degree = 0, hash = 0;
        foreach (int element in list[.._elementCount[vertex]])
        {
            if (_members[element] is null || _outside[element] == 0)
            {
                _members[element] = null;
                continue;
            }

            degree += _outside[element];
            hash += element;
            list[kept++] = element;
        }

        int elements = kept;
        foreach (int j in list[_elementCount[vertex]..])
        {
            if (_weight[j] > 0 && _inClique[j] != step)
            {
                degree += _weight[j];
                hash += j;
                list[kept++] = j;
            }
        }

        if (kept == 0)
        {
            _remaining -= _weight[vertex];
            Follow(pivot, vertex);
            return;
        }

        // The list lost the pivot or one of its elements, so there is room for the new element.
        list[kept] = list[elements];
        list[elements] = pivot;
        (_elementCount[vertex], _length[vertex]) = (elements + 1, kept + 1);
        _degree[vertex] = (int)Math.Min(_degree[vertex], degree);
        int bucket = _hash[vertex] = (int)(hash % _hash.Length);
        _hashNext[vertex] = _hashHead[bucket];
        _hashHead[bucket] = vertex;
    }

    private void MergeTwins(int bucket)
    {
        for (int i = _hashHead[bucket]; i != None && _hashNext[i] != None; i = _hashNext[i])
        {
            if (_weight[i] == 0)
            {
                continue;
            }

            _seenStamp++;
            foreach (int entry in _lists.AsSpan(_start[i], _length[i]))
            {
                _seen[entry] = _seenStamp;
            }

            for (int j = _hashNext[i]; j != None; j = _hashNext[j])
            {
                bool same = _weight[j] > 0 && _length[j] == _length[i];
                for (int k = 0; same && k < _length[j]; k++)
                {
                    same = _seen[_lists[_start[j] + k]] == _seenStamp;
                }

                if (same)
                {
                    _weight[i] += _weight[j];
                    Follow(i, j);
                }
            }
        }

        _hashHead[bucket] = None;
    }

    /// <summary>Takes a vertex out of the graph, to be eliminated right after its leader.</summary>
    private void Follow(int leader, int vertex)
    {
        _weight[vertex] = 0;
        _follower[_lastFollower[leader]] = vertex;
        _lastFollower[leader] = _lastFollower[vertex];
    }

    private void Enqueue(int vertex)
    {
        int degree = _degree[vertex], first = _head[degree];
        (_previous[vertex], _next[vertex], _head[degree]) = (None, first, vertex);
        if (first != None)
        {
            _previous[first] = vertex;
        }

        _smallestDegree = Math.Min(_smallestDegree, degree);
    }

    private void Dequeue(int vertex)
    {
        int before = _previous[vertex], after = _next[vertex];
        (before == None ? ref _head[_degree[vertex]] : ref _next[before]) = after;
        if (after != None)
        {
            _previous[after] = before;
        }
    }
}
