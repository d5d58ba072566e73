using Thalweg.Engines.Simplex;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Cuts;

/// <summary>
/// Cuts a <see cref="VertexFunction"/> by the facet of its envelope at the point. A small LP over the vertices gives the slopes,
/// and the intercept is then lowered until the plane passes below every vertex.
/// </summary>
internal sealed class VertexEnvelopeSeparator(Formulation formulation, ProductTable products) : BudgetedSeparator
{
    private const double WidestRange = 1e5;

    private readonly Lazy<VertexFunction[]> _functions = new(() => VertexFunction.FindAll(formulation, products));

    public override string Name => "cuts.vertex-envelopes";

    protected override bool Applies => !formulation.IsConvex && _functions.Value.Length > 0;

    protected override double TreeShare => 0.01;

    protected override void Find(SearchState search, RowBuilder row)
    {
        (Box box, double[] point) = (GlobalBox(search), search.Point.Values);
        foreach (VertexFunction function in _functions.Value)
        {
            if (Array.TrueForAll(function.Inputs, column => box[column] is { Width: > 1e-6, Magnitude: < WidestRange })
                && ValueAt(function, point, row.Scratch) > function.Sum.At(point) + 1e-6)
            {
                double[] values = VertexValues(function, box, row.Scratch);
                if (Slopes(search, function.Inputs, values, box) is { } slopes)
                {
                    Build(function, values, slopes, box, row);
                    Propose(search, row);
                }
            }
        }
    }

    private static double ValueAt(VertexFunction function, double[] point, double[] scratch)
    {
        Array.ForEach(function.Inputs, column => scratch[column] = point[column]);
        Array.ForEach(function.Steps, term => scratch[term.Result.Column] = term.Value(scratch));
        return function.Sum.At(scratch);
    }

    /// <summary>Bit k of a vertex's number says whether input k is at its upper bound.</summary>
    private static double[] VertexValues(VertexFunction function, Box box, double[] scratch)
    {
        double[] values = new double[1 << function.Inputs.Length];
        for (int vertex = 0; vertex < values.Length; vertex++)
        {
            foreach ((int k, int column) in function.Inputs.Index())
            {
                scratch[column] = ((vertex >> k) & 1) == 0 ? box.Lower[column] : box.Upper[column];
            }

            values[vertex] = ValueAt(function, scratch, scratch);
        }

        return values;
    }

    /// <summary>The duals of writing the point as the cheapest mixture of vertices: slopes for inputs scaled to [0, 1].</summary>
    private static double[]? Slopes(SearchState search, int[] inputs, double[] values, Box box)
    {
        int[] vertices = [.. Enumerable.Range(0, values.Length)];
        double[] ones = [.. vertices.Select(_ => 1.0)];
        var lp = new SimplexSolver(values, new double[values.Length], ones, search.Deadline);
        foreach ((int k, int column) in inputs.Index())
        {
            double share = Math.Clamp((search.Point.Values[column] - box.Lower[column]) / box[column].Width, 1e-4, 1 - 1e-4);
            lp.AddRow(
                Array.FindAll(vertices, vertex => ((vertex >> k) & 1) == 1), ones.AsSpan(0, values.Length / 2), share, share);
        }

        lp.AddRow(vertices, ones, 1, 1);
        bool isSolved = lp.Solve() == LpStatus.Optimal;
        search.AddWork(lp.Work + 10_000);
        return isSolved ? lp.RowDuals[..inputs.Length].ToArray() : null;
    }

    private static void Build(VertexFunction function, double[] values, double[] slopes, Box box, RowBuilder row)
    {
        row.Clear();
        row.AddConstant(-values.Select((value, vertex) => value - slopes.Where((_, k) => ((vertex >> k) & 1) == 1).Sum()).Min());
        row.AddConstant(1e-13 * values.Max(Math.Abs));
        foreach ((int column, double coefficient) in function.Sum.Nodes.Zip(function.Sum.Coefficients))
        {
            row.Add(column, coefficient);
        }

        foreach ((int k, int column) in function.Inputs.Index())
        {
            row.Add(new Affine(column, 1, -box.Lower[column]), -slopes[k] / box[column].Width);
        }
    }
}
