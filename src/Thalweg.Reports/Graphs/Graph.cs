namespace Thalweg.Reports.Graphs;

/// <summary>
/// An undirected graph without loops or parallel edges, with the length at which each edge is best drawn. That length grows with
/// the degrees of its ends, which gives the neighbours of a hub room (Gansner, Koren and North 2004).
/// </summary>
internal sealed class Graph
{
    private readonly double[] _distances;
    private readonly PriorityQueue<int, (double Distance, int Node)> _queue = new();
    private readonly List<int> _reached = [];

    public Graph(int count, IEnumerable<(int From, int To)> edges)
    {
        ILookup<int, int> neighbours = edges.Where(edge => edge.From != edge.To)
            .SelectMany(edge => new[] { edge, (From: edge.To, To: edge.From) }).Distinct()
            .ToLookup(edge => edge.From, edge => edge.To);
        Neighbours = [.. Enumerable.Range(0, count).Select(node => neighbours[node].ToArray())];
        _distances = [.. Enumerable.Repeat(double.PositiveInfinity, count)];
    }

    public int Count => Neighbours.Length;

    public int[][] Neighbours { get; }

    /// <summary>It is 1 along a chain.</summary>
    public double Length(int from, int to) => Math.Sqrt(Neighbours[from].Length + Neighbours[to].Length) / 2;

    /// <summary>The nodes nearest to a source, by Dijkstra's method, the source first.</summary>
    public List<(int Node, double Distance)> Nearest(int source, int most = int.MaxValue)
    {
        List<(int, double)> found = [];
        Reach(source, 0);
        while (found.Count < most && _queue.TryDequeue(out int node, out (double Distance, int) key))
        {
            if (key.Distance == _distances[node])
            {
                found.Add((node, key.Distance));
                foreach (int neighbour in Neighbours[node])
                {
                    Reach(neighbour, key.Distance + Length(node, neighbour));
                }
            }
        }

        _reached.ForEach(node => _distances[node] = double.PositiveInfinity);
        _reached.Clear();
        _queue.Clear();
        return found;
    }

    /// <summary>The connected parts, each with the nodes here that its own nodes stand for.</summary>
    public IEnumerable<(Graph Part, int[] Nodes)> Components()
    {
        int[] local = [.. Enumerable.Repeat(-1, Count)];
        for (int first = 0; first < Count; first++)
        {
            if (local[first] < 0)
            {
                int[] nodes = [.. Nearest(first).Select(reached => reached.Node)];
                for (int k = 0; k < nodes.Length; k++)
                {
                    local[nodes[k]] = k;
                }

                IEnumerable<(int, int)> edges = nodes.SelectMany(node => Neighbours[node], (a, b) => (local[a], local[b]));
                yield return (new(nodes.Length, edges), nodes);
            }
        }
    }

    private void Reach(int node, double distance)
    {
        if (distance < _distances[node])
        {
            _distances[node] = distance;
            _reached.Add(node);
            _queue.Enqueue(node, (distance, node));
        }
    }
}
