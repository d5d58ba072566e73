namespace Thalweg.Reports.Graphs;

/// <summary>Nodes of a connected graph, each the farthest from those before it, with their distances to all nodes.</summary>
internal sealed class Pivots
{
    private const int PowerIterations = 100;

    public Pivots(Graph graph, int count)
    {
        Nodes = new int[count];
        Distances = new double[count][];
        Owners = new int[graph.Count];
        double[] nearest = [.. Enumerable.Repeat(double.PositiveInfinity, graph.Count)];
        for (int p = 0; p < count; p++)
        {
            Nodes[p] = Array.IndexOf(nearest, nearest.Max());
            Distances[p] = new double[graph.Count];
            foreach ((int node, double distance) in graph.Nearest(Nodes[p]))
            {
                Distances[p][node] = distance;
                if (distance < nearest[node])
                {
                    (nearest[node], Owners[node]) = (distance, p);
                }
            }
        }
    }

    public int[] Nodes { get; }

    /// <summary>By pivot, then by node.</summary>
    public double[][] Distances { get; }

    /// <summary>The pivot nearest to each node.</summary>
    public int[] Owners { get; }

    /// <summary>
    /// Pivot MDS (Brandes and Pich 2007). With C the squared distances from nodes to pivots, centred in rows and columns, the
    /// coordinates are C v / sqrt(s) for the two largest singular values s of C and their right vectors v.
    /// The scale is arbitrary.
    /// </summary>
    public Place[] Embed()
    {
        double[][] centred = Array.ConvertAll(Distances, row => Centre(Array.ConvertAll(row, distance => distance * distance)));
        for (int node = 0; node < Owners.Length; node++)
        {
            double mean = centred.Average(row => row[node]);
            Array.ForEach(centred, row => row[node] -= mean);
        }

        double[][] gram = Array.ConvertAll(centred, a => Array.ConvertAll(centred, b => Dot(a, b)));
        double[] x = NextCoordinate(gram, centred), y = NextCoordinate(gram, centred);
        return [.. x.Zip(y, (a, b) => new Place(a, b))];
    }

    /// <summary>Finds the leading eigenvector of C'C by power iteration, and takes it out of that matrix.</summary>
    private static double[] NextCoordinate(double[][] gram, double[][] centred)
    {
        // The start depends on the matrix, so that the second vector of a repeated eigenvalue is not orthogonal to it.
        double[] vector = gram.MaxBy(row => Dot(row, row))!;
        double value = 0;
        for (int iteration = 0; iteration < PowerIterations; iteration++)
        {
            double[] image = Array.ConvertAll(gram, row => Dot(row, vector));
            value = Math.Max(Math.Sqrt(Dot(image, image)), 1e-100);
            vector = Array.ConvertAll(image, entry => entry / value);
        }

        double[] coordinate = new double[centred[0].Length];
        for (int p = 0; p < gram.Length; p++)
        {
            AddTo(gram[p], -value * vector[p], vector);
            AddTo(coordinate, vector[p] / Math.Pow(value, 0.25), centred[p]);
        }

        return coordinate;
    }

    private static double[] Centre(double[] values)
    {
        double mean = values.Average();
        return Array.ConvertAll(values, value => value - mean);
    }

    private static double Dot(double[] a, double[] b)
    {
        double sum = 0;
        for (int k = 0; k < a.Length; k++)
        {
            sum += a[k] * b[k];
        }

        return sum;
    }

    private static void AddTo(double[] sum, double factor, double[] term)
    {
        for (int k = 0; k < sum.Length; k++)
        {
            sum[k] += factor * term[k];
        }
    }
}
