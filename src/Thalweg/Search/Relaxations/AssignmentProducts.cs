using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Search.Relaxations;

/// <summary>
/// The reformulation-linearisation of assignment rows, those that make exactly one of some binaries 1. Level 1 multiplies each
/// row by each binary (Adams and Johnson 1994), and level 2 by each product of two (Adams, Guignard, Hahn and Hightower 2007).
/// Two binaries of one row have the product 0. The equations imply the products' own rows, and give a far better bound.
/// </summary>
internal sealed class AssignmentProducts
{
    /// <summary>Level 1 is used where at least this share of its products are in the problem already.</summary>
    private const double LeastKnownShare = 0.5;

    private const int MostRows = 3000;

    private const int MostRowsAtLevel2 = 2500;

    private readonly ColumnTable _columns;
    private readonly int[][] _assignments;
    private readonly HashSet<(int, int)> _exclusive = [];
    private readonly List<LinearRow> _rows = [];

    private AssignmentProducts(ColumnTable columns, int[][] assignments)
    {
        _columns = columns;
        _assignments = assignments;
        _exclusive.UnionWith(assignments.SelectMany(row => row.SelectMany(a => row.Where(b => b != a).Select(b => (a, b)))));
    }

    public static List<LinearRow> Rows(Problem problem, ColumnTable columns, Method method)
    {
        HashSet<int> factors = [.. columns.Terms.OfType<ProductTerm>().Where(term => term.Arguments.All(columns.IsBinary))
            .SelectMany(term => term.Arguments)];
        int[][] assignments = [.. problem.Rows
            .Where(row => row.IsEquality && row.Body.Count > 2 && problem.Graph.IsLinear(row.Body)
                && row.Body.Nodes.All(factors.Contains)
                && row.Body.Coefficients.All(coefficient => coefficient == row.Lower))
            .Select(row => row.Body.Nodes)];
        int[] binaries = [.. assignments.SelectMany(row => row).Distinct().Order()];
        if (assignments.Length == 0 || (long)assignments.Length * binaries.Length > MostRows || binaries.Length > 200)
        {
            return [];
        }

        var products = new AssignmentProducts(columns, assignments);
        int[][] pairs = [.. binaries
            .SelectMany(a =>
                binaries.Where(b => b > a && !products._exclusive.Contains((a, b))).Select(b => (int[])[a, b]))];
        if (pairs.Count(pair => columns.FindProduct(pair[0], pair[1]) is not null) < LeastKnownShare * pairs.Length)
        {
            return [];
        }

        products.MultiplyBy(binaries.Select(binary => (int[])[binary]));
        if ((long)pairs.Length * assignments.Length <= MostRowsAtLevel2)
        {
            products.MultiplyBy(pairs);
        }

        method.Successes += products._rows.Count;
        return products._rows;
    }

    private void MultiplyBy(IEnumerable<int[]> multipliers)
    {
        var sum = new FormAccumulator();
        foreach (int[] multiplier in multipliers)
        {
            foreach (int[] row in _assignments.Where(row => !row.Intersect(multiplier).Any()))
            {
                sum.Add(ColumnOf(multiplier), -1);
                foreach (int binary in row.Where(binary => !multiplier.Any(factor => _exclusive.Contains((binary, factor)))))
                {
                    sum.Add(ColumnOf([.. multiplier, binary]), 1);
                }

                _rows.Add(LinearRow.Of(sum.Take(), 0, 0));
            }
        }

        // The products that the rows exclude may be in the problem too.
        _rows.AddRange(_exclusive.Where(pair => pair.Item1 < pair.Item2)
            .Select(pair => _columns.FindProduct(pair.Item1, pair.Item2))
            .OfType<int>()
            .Where(_columns.Exact.Add).Select(column => new LinearRow([column], [1], 0, 0)));
    }

    private int ColumnOf(int[] binaries) => binaries.Order().Aggregate((product, binary) =>
    {
        int column = _columns.Product(new(product), new(binary)).Nodes[0];
        _columns.Exact.Add(column);
        return column;
    });
}
