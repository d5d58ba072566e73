using Thalweg.Numerics;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Cuts;

/// <summary>
/// Multiplies a linear row by a column's distance from a bound, and puts columns for the products (Sherali and Alameddine 1992).
/// An equation is multiplied by the column itself, which needs no bounds (reduced RLT; Liberti 2005). A few products without a
/// column are replaced by their McCormick planes.
/// </summary>
internal sealed class RltSeparator : BudgetedSeparator
{
    private const int LongestRow = 200;

    private const int MostPairs = 50_000;

    private readonly ProductTable _products;
    private readonly List<(LinearRow Row, int Factor, bool IsComplete)> _pairs = [];
    private int _next;

    public RltSeparator(Formulation formulation, ProductTable products)
    {
        _products = products;
        Dictionary<int, int> counts = [];
        long budget = products.Pairs.Count == 0 ? 0 : 200L * MostPairs;
        foreach (LinearRow row in formulation.Rows.Where(row => row.Columns.Length is > 1 and <= LongestRow)
            .TakeWhile(_ => budget > 0))
        {
            counts.Clear();
            foreach (int column in row.Columns)
            {
                budget -= products.PartnersOf(column).Count;
                foreach (int factor in products.Has(column, column)
                    ? products.PartnersOf(column).Append(column)
                    : products.PartnersOf(column))
                {
                    counts[factor] = counts.GetValueOrDefault(factor) + 1;
                }
            }

            _pairs.AddRange(counts.Where(count => count.Value >= 2 && 3 * count.Value >= 2 * row.Columns.Length)
                .Take(MostPairs - _pairs.Count)
                .Select(count => (row, count.Key, count.Value == row.Columns.Length)));
        }
    }

    public override string Name => "cuts.rlt";

    protected override bool Applies => _pairs.Count > 0;

    protected override int MostCuts => 200;

    protected override void Find(SearchState search, RowBuilder cut)
    {
        Box box = GlobalBox(search);
        long workLimit = search.Work + 20_000_000;
        for (int count = 0; count < _pairs.Count && ((count & 63) != 0 || search.Work < workLimit); count++)
        {
            (LinearRow row, int factor, bool isComplete) = _pairs[_next = (_next + 1) % _pairs.Count];
            double value = search.Point.Values[factor];
            if (isComplete && row.Lower == row.Upper)
            {
                Multiply(search, row, 1, factor, 1, 0, cut);
                Multiply(search, row, 1, factor, -1, 0, cut);
            }
            else if (box.Lower[factor] < value && value < box.Upper[factor])
            {
                // At a bound of the factor, the products' own planes imply the cut.
                foreach (double sign in (ReadOnlySpan<double>)[1, -1])
                {
                    Multiply(search, row, sign, factor, 1, box.Lower[factor], cut);
                    Multiply(search, row, sign, factor, -1, box.Upper[factor], cut);
                }
            }
        }
    }

    /// <summary>
    /// Proposes rowSign (row - side) x direction (factor - origin) &gt;= 0, with the side that makes the first nonnegative.
    /// </summary>
    private void Multiply(
        SearchState search, LinearRow row, double rowSign, int factor, double direction, double origin, RowBuilder cut)
    {
        double side = rowSign > 0 ? row.Lower : row.Upper, sign = rowSign * direction;
        if (!double.IsFinite(side + origin))
        {
            return;
        }

        search.AddWork(15L * row.Columns.Length);
        cut.Clear();
        cut.Add(factor, -sign * side);
        cut.AddConstant(sign * side * origin);
        for (int k = 0; k < row.Columns.Length; k++)
        {
            (int column, double coefficient) = (row.Columns[k], sign * row.Values[k]);
            cut.Add(column, -coefficient * origin);
            if (_products.Has(column, factor))
            {
                _products.Add(column, factor, coefficient, cut);
            }
            else if (!TryOverestimate(search, column, factor, coefficient, cut))
            {
                return;
            }
        }

        Propose(search, cut);
    }

    /// <summary>Adds the plane above coefficient x first x second that is lowest at the point.</summary>
    private static bool TryOverestimate(SearchState search, int first, int second, double coefficient, RowBuilder cut)
    {
        (Interval x, Interval y) = (GlobalBox(search)[first], GlobalBox(search)[second]);
        (double atLower, double atUpper) = coefficient > 0 ? (y.Upper, y.Lower) : (y.Lower, y.Upper);
        (double u, double v) = (search.Point.Values[first], search.Point.Values[second]);
        (double a, double b) = Math.Abs((u - x.Lower) * (v - atLower)) <= Math.Abs((u - x.Upper) * (v - atUpper))
            || !double.IsFinite(x.Upper + atUpper)
            ? (x.Lower, atLower)
            : (x.Upper, atUpper);
        cut.Add(first, coefficient * b);
        cut.Add(second, coefficient * a);
        cut.AddConstant(-coefficient * a * b);
        return double.IsFinite(a + b);
    }
}
