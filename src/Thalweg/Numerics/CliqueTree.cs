namespace Thalweg.Numerics;

/// <summary>The maximal cliques of a chordal extension of a graph, as a forest (Vandenberghe and Andersen 2015).</summary>
/// <remarks>
/// The extension is the fill of a minimum degree ordering. A clique's separator is what it shares with its parent, and holds all
/// that it shares with any later clique. Its other vertices are its own, and every vertex is the own vertex of one clique.
/// </remarks>
internal sealed class CliqueTree
{
    public const int None = -1;

    private const long FillLimit = 50_000_000;

    private CliqueTree(int vertexCount, List<int>?[] own, int[][] separators, int[] parents)
    {
        int[] kept = [.. Enumerable.Range(0, own.Length).Where(k => own[k] is not null)];
        Owner = new int[vertexCount];
        for (int k = 0; k < kept.Length; k++)
        {
            own[kept[k]]!.ForEach(vertex => Owner[vertex] = k);
        }

        Separators = [.. kept.Select(k => separators[k])];
        Cliques = [.. kept.Select(k => (int[])[.. own[k]!.Concat(separators[k]).Order()])];
        Parents = [.. kept.Select(k => parents[k] == None ? None : Array.BinarySearch(kept, parents[k]))];
    }

    /// <summary>
    /// What a clique costs, given its size and the matrix elements that it shares with its parent and children.
    /// </summary>
    public delegate double CliqueCost(int size, double withParent, double withChildren);

    /// <summary>The ascending vertices of each clique. Children come before their parents.</summary>
    public int[][] Cliques { get; }

    public int[][] Separators { get; }

    /// <summary>The parent of each clique, or <see cref="None"/> for the root of a connected component.</summary>
    public int[] Parents { get; }

    /// <summary>The last clique that holds each vertex.</summary>
    public int[] Owner { get; }

    /// <summary>Loops and repeated edges are allowed. Null if the extension is too large or time runs out.</summary>
    public static CliqueTree? Of(int vertexCount, IEnumerable<(int First, int Second)> edges, Deadline deadline)
    {
        List<int> ends = [];
        HashSet<long> seen = [];
        foreach ((int first, int second) in edges)
        {
            if (first != second && seen.Add(((long)Math.Min(first, second) * vertexCount) + Math.Max(first, second)))
            {
                ends.AddRange(first, second);
            }
        }

        var graph = Buckets.Of([.. ends], vertexCount);
        foreach (ref int item in graph.Items.AsSpan())
        {
            item = ends[item ^ 1];
        }

        return MinimumDegree.Order(vertexCount, graph.Start, graph.Items, deadline) is { } order
            ? Eliminate(graph, order, deadline)
            : null;
    }

    /// <summary>The last clique that holds both ends of an edge of the extension.</summary>
    public int OwnerOf(int first, int second) => Math.Min(Owner[first], Owner[second]);

    public double TotalCost(CliqueCost cost)
    {
        double[] below = SharedWithChildren();
        return Enumerable.Range(0, Cliques.Length).Sum(k => cost(Cliques[k].Length, SharedWithParent(k), below[k]));
    }

    /// <summary>Merges cliques into their parents, those that gain most first, for as long as the total cost falls.</summary>
    public CliqueTree Merge(CliqueCost cost)
    {
        int[] sizes = [.. Cliques.Select(clique => clique.Length)], target = [.. Enumerable.Range(0, Cliques.Length)];
        double[] below = SharedWithChildren();
        var queue = new PriorityQueue<int, double>();
        for (bool merged = true; merged;)
        {
            merged = false;
            queue.EnqueueRange(Enumerable.Range(0, sizes.Length)
                .Where(k => target[k] == k && Parents[k] != None).Select(k => (k, Change(k))));
            while (queue.TryDequeue(out int k, out _))
            {
                if (Change(k) < 0)
                {
                    int parent = target[k] = Find(Parents[k]);
                    sizes[parent] += sizes[k] - Separators[k].Length;
                    below[parent] += below[k] - SharedWithParent(k);
                    merged = true;
                }
            }
        }

        var own = new List<int>?[sizes.Length];
        for (int vertex = 0; vertex < Owner.Length; vertex++)
        {
            (own[Find(Owner[vertex])] ??= []).Add(vertex);
        }

        return new(Owner.Length, own, Separators, [.. Parents.Select(parent => parent == None ? None : Find(parent))]);

        int Find(int k)
        {
            while (target[k] != k)
            {
                k = target[k] = target[target[k]];
            }

            return k;
        }

        double Change(int k)
        {
            int parent = Find(Parents[k]);
            double shared = SharedWithParent(k), above = SharedWithParent(parent);
            return cost(sizes[parent] + sizes[k] - Separators[k].Length, above, below[parent] + below[k] - shared)
                - cost(sizes[parent], above, below[parent]) - cost(sizes[k], shared, below[k]);
        }
    }

    /// <summary>
    /// Each vertex starts a clique with its later neighbours, unless that is just the separator of a child, which it then takes
    /// over.
    /// </summary>
    private static CliqueTree? Eliminate(Buckets graph, int[] order, Deadline deadline)
    {
        int count = order.Length;
        int[] position = new int[count], stamp = new int[count], parents = new int[count], successor = new int[count];
        (List<int>?[] own, List<int>?[] children) = (new List<int>?[count], new List<int>?[count]);
        var later = new int[count][];
        List<int> found = [];
        for (int k = 0; k < count; k++)
        {
            (position[order[k]], successor[k]) = (k, k);
        }

        long fill = 0;
        for (int step = 0; step < count; step++)
        {
            found.Clear();
            Include(graph[order[step]], step);
            children[step]?.ForEach(child => Include(later[child], step));
            found.Sort();
            later[step] = [.. found];
            parents[step] = found.Count == 0 ? None : found.Min(vertex => position[vertex]);
            if (parents[step] != None)
            {
                (children[parents[step]] ??= []).Add(step);
            }

            if (children[step]?.FindIndex(child => later[child].Length == found.Count + 1) is >= 0 and int index)
            {
                int child = children[step]![index];
                (own[step], own[child], successor[child], later[child]) = (own[child], null, step, []);
            }

            (own[step] ??= []).Add(order[step]);
            if ((fill += found.Count) > FillLimit || (step % 256 == 255 && deadline.Expired))
            {
                return null;
            }
        }

        for (int k = count - 1; k >= 0; k--)
        {
            successor[k] = successor[successor[k]];
        }

        return new(count, own, later, [.. parents.Select(parent => parent == None ? None : successor[parent])]);

        void Include(ReadOnlySpan<int> vertices, int step)
        {
            foreach (int vertex in vertices)
            {
                if (position[vertex] > step && stamp[vertex] != step + 1)
                {
                    stamp[vertex] = step + 1;
                    found.Add(vertex);
                }
            }
        }
    }

    private double SharedWithParent(int clique) => Separators[clique].Length * (Separators[clique].Length + 1.0) / 2;

    private double[] SharedWithChildren()
    {
        var shared = new double[Cliques.Length];
        for (int k = 0; k < shared.Length; k++)
        {
            if (Parents[k] != None)
            {
                shared[Parents[k]] += SharedWithParent(k);
            }
        }

        return shared;
    }
}
