namespace Thalweg.Reports.Graphs;

/// <summary>
/// Places the nodes of a graph that has no coordinates, so that distances in the plane follow those in the graph. An edge of a
/// chain is about 1 long. Nothing is random and the work is counted, so the same graph always gets the same places.
/// </summary>
internal static class GraphLayout
{
    /// <summary>Nodes are pushed apart until they are about this far from each other.</summary>
    public const double Clearance = 0.8;

    private const int FewestPivots = 16, MostPivots = 120, PivotDistances = 1_000_000;
    private const int FewestSweeps = 10, MostSweeps = 400, Separations = 30;
    private const long TermBudget = 60_000_000;
    private const double SettledMove = 5e-4;
    private const double ComponentGap = 1.5, Aspect = 1.8;

    public static Place[] Of(Graph graph)
    {
        Piece[] pieces =
        [
            .. graph.Components().Select(component => new Piece(component.Nodes, OfConnected(component.Part, graph.Count)))
                .OrderByDescending(piece => piece.Box.Size.Y),
        ];
        return Pack(pieces, graph.Count);
    }

    private static Place[] OfConnected(Graph graph, int totalCount)
    {
        if (graph.Count <= 2)
        {
            return [.. Enumerable.Range(0, graph.Count).Select(node => new Place(node, 0))];
        }

        var pivots = new Pivots(graph, Math.Min(graph.Count, Math.Clamp(PivotDistances / totalCount, FewestPivots, MostPivots)));
        Place[] places = Scale(graph, pivots, pivots.Embed());
        var stress = new SparseStress(graph, pivots);
        long sweeps = Math.Clamp(TermBudget * graph.Count / totalCount / stress.Size, FewestSweeps, MostSweeps);
        while (sweeps > 0 && stress.Sweep(places) > SettledMove)
        {
            sweeps--;
        }

        for (int round = 0; round < Separations; round++)
        {
            Separate(places);
        }

        return LaidFlat(places);
    }

    /// <summary>Fits the scale to the distances from the first pivot, and parts the nodes that coincide.</summary>
    private static Place[] Scale(Graph graph, Pivots pivots, Place[] places)
    {
        Place origin = places[pivots.Nodes[0]];
        double factor = pivots.Distances[0].Sum() / Math.Max(places.Sum(place => (place - origin).Length), 1e-9);
        return [.. Enumerable.Range(0, graph.Count).Select(node => (factor * places[node]) + (0.1 * Place.Scattered(node)))];
    }

    /// <summary>Pushes apart the pairs that are too close. A grid of cells finds them.</summary>
    private static void Separate(Place[] places)
    {
        const int MostInCell = 32;
        var lastInCell = new Dictionary<(int, int), int>(places.Length);
        int[] previous = new int[places.Length];
        for (int node = 0; node < places.Length; node++)
        {
            (int column, int row) = ((int)Math.Floor(places[node].X / Clearance), (int)Math.Floor(places[node].Y / Clearance));
            for (int cell = 0; cell < 9; cell++)
            {
                int other = lastInCell.TryGetValue((column + (cell % 3) - 1, row + (cell / 3) - 1), out int last) ? last : -1;
                for (int seen = 0; other >= 0 && seen < MostInCell; other = previous[other], seen++)
                {
                    Place apart = places[node] - places[other];
                    double length = apart.Length;
                    if (length < Clearance)
                    {
                        Place push = 0.4 * (Clearance - length) * (length > 1e-9 ? 1 / length * apart : Place.Scattered(node));
                        (places[node], places[other]) = (places[node] + push, places[other] - push);
                    }
                }
            }

            previous[node] = lastInCell.GetValueOrDefault((column, row), -1);
            lastInCell[(column, row)] = node;
        }
    }

    /// <summary>Turns the places to the angle at which they fill most of a wide frame.</summary>
    private static Place[] LaidFlat(Place[] places)
    {
        const int Angles = 36;
        return Enumerable.Range(0, Angles).Select(k => Math.SinCos(Math.PI * k / Angles))
            .Select(turn => Array.ConvertAll(places, place => (turn.Cos * place) + (turn.Sin * new Place(-place.Y, place.X))))
            .MinBy(turned => Place.BoxAround(turned).Size is var size ? Math.Max(size.X / Aspect, size.Y) + (0.1 * size.Y) : 0)!;
    }

    /// <summary>Sets the components in rows, the tallest first.</summary>
    private static Place[] Pack(Piece[] pieces, int count)
    {
        double area = pieces.Sum(piece => (piece.Box.Size.X + ComponentGap) * (piece.Box.Size.Y + ComponentGap));
        double width = Math.Max(Math.Sqrt(Aspect * area), pieces.Select(piece => piece.Box.Size.X).DefaultIfEmpty().Max());
        var places = new Place[count];
        double left = 0, top = 0, bottom = 0;
        foreach (Piece piece in pieces)
        {
            (Place corner, Place size) = piece.Box;
            if (left + size.X > width)
            {
                (left, top) = (0, bottom + ComponentGap);
            }

            for (int k = 0; k < piece.Nodes.Length; k++)
            {
                places[piece.Nodes[k]] = piece.Places[k] - corner + new Place(left, top);
            }

            (left, bottom) = (left + size.X + ComponentGap, Math.Max(bottom, top + size.Y));
        }

        return places;
    }

    private sealed record Piece(int[] Nodes, Place[] Places)
    {
        public (Place Corner, Place Size) Box { get; } = Place.BoxAround(Places);
    }
}
