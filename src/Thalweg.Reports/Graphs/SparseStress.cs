namespace Thalweg.Reports.Graphs;

/// <summary>
/// Lowers the stress, the sum of w (|x_i - x_j| - d)^2 over pairs at distance d in the graph, keeping for each node only the
/// pairs with its nearest nodes, for which w = 1 / d^2, and with the pivots (Ortmann, Klimenta and Brandes 2016). A pivot stands
/// for the nodes of its region within d / 2 of it, and its w is multiplied by their number. A step moves one node towards the
/// minimum of the majorant: the weighted mean of x_j + d (x_i - x_j) / |x_i - x_j|.
/// </summary>
internal sealed class SparseStress
{
    private const int NearestCount = 40;

    /// <summary>A step beyond the minimum, by a factor below 2, still lowers the majorant, and saves sweeps.</summary>
    private const double Overrelaxation = 1.6;

    private readonly Term[][] _terms;

    public SparseStress(Graph graph, Pivots pivots)
    {
        ILookup<int, int> members = Enumerable.Range(0, graph.Count).ToLookup(node => pivots.Owners[node]);
        double[][] regions = [.. pivots.Distances.Select((row, p) => members[p].Select(node => row[node]).Order().ToArray())];
        int[] pairedWith = [.. Enumerable.Repeat(-1, graph.Count)];
        _terms = new Term[graph.Count][];
        List<Term> terms = [];
        for (int node = 0; node < graph.Count; node++)
        {
            terms.Clear();
            pairedWith[node] = node;
            foreach ((int other, double distance) in graph.Nearest(node, NearestCount + graph.Neighbours[node].Length).Skip(1))
            {
                pairedWith[other] = node;
                terms.Add(Term.Of(other, distance, 1));
            }

            for (int p = 0; p < pivots.Nodes.Length; p++)
            {
                if (pairedWith[pivots.Nodes[p]] != node)
                {
                    double distance = pivots.Distances[p][node];
                    int place = Array.BinarySearch(regions[p], distance / 2);
                    terms.Add(Term.Of(pivots.Nodes[p], distance, place < 0 ? ~place : place + 1));
                }
            }

            _terms[node] = [.. terms];
        }
    }

    /// <summary>The terms that one sweep evaluates.</summary>
    public long Size => _terms.Sum(terms => (long)terms.Length);

    /// <summary>Moves each node once, and returns the mean length of the moves.</summary>
    public double Sweep(Place[] places)
    {
        double moved = 0;
        for (int node = 0; node < places.Length; node++)
        {
            (double x, double y) = places[node];
            double stepX = 0, stepY = 0, weight = 0;
            foreach (Term term in _terms[node])
            {
                (double otherX, double otherY) = places[term.Other];
                double dx = x - otherX, dy = y - otherY;
                double pull = term.Weight * ((term.Distance / Math.Sqrt((dx * dx) + (dy * dy) + 1e-12)) - 1);
                (stepX, stepY, weight) = (stepX + (pull * dx), stepY + (pull * dy), weight + term.Weight);
            }

            Place step = Overrelaxation / weight * new Place(stepX, stepY);
            places[node] += step;
            moved += step.Length;
        }

        return moved / places.Length;
    }

    private readonly record struct Term(int Other, float Distance, float Weight)
    {
        public static Term Of(int other, double distance, int multiplicity) =>
            new(other, (float)distance, (float)(multiplicity / (distance * distance)));
    }
}
