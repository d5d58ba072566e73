using Thalweg.Expressions.Operators;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Cuts;

/// <summary>The products of two columns that are linear in the columns: those with a term, and the square of a binary.</summary>
internal sealed class ProductTable
{
    private readonly Formulation _formulation;
    private readonly Dictionary<(int, int), (int Result, Affine Left, Affine Right)> _products = [];
    private readonly SortedDictionary<int, List<int>> _partners = [];

    public ProductTable(Formulation formulation)
    {
        _formulation = formulation;
        foreach (Term term in formulation.Terms)
        {
            if (term is ProductTerm { IsImplied: false } product
                && _products.TryAdd(
                    Key(product.Left.Column, product.Right.Column), (term.Result.Column, product.Left, product.Right)))
            {
                Link(product.Left.Column, product.Right.Column);
                Link(product.Right.Column, product.Left.Column);
                Pairs.Add(Key(product.Left.Column, product.Right.Column));
            }
            else if (term is UnaryTerm { Function: Power { Exponent: 2 }, Argument: var x } && term.Needs != Needs.None)
            {
                _products.TryAdd((x.Column, x.Column), (term.Result.Column, x, x));
            }
        }
    }

    /// <summary>The pairs of different columns that have a product, the lower first.</summary>
    public List<(int First, int Second)> Pairs { get; } = [];

    /// <summary>The columns that are in a pair, ascending.</summary>
    public IEnumerable<int> Factors => _partners.Keys;

    public IReadOnlyList<int> PartnersOf(int column) => _partners.GetValueOrDefault(column) ?? [];

    public bool Has(int first, int second) =>
        (first == second && _formulation.IsBinary(first)) || _products.ContainsKey(Key(first, second));

    /// <summary>The value that the point gives the product.</summary>
    public double ValueOf(int first, int second, ReadOnlySpan<double> point)
    {
        if (first == second && _formulation.IsBinary(first))
        {
            return point[first];
        }

        (int result, Affine x, Affine y) = _products[Key(first, second)];
        return (point[result] - (x.Offset * y.At(point)) - (y.Offset * x.Scale * point[x.Column])) / (x.Scale * y.Scale);
    }

    /// <summary>Adds factor x first x second to the row.</summary>
    public void Add(int first, int second, double factor, RowBuilder row)
    {
        if (first == second && _formulation.IsBinary(first))
        {
            row.Add(first, factor);
            return;
        }

        (int result, Affine x, Affine y) = _products[Key(first, second)];
        factor /= x.Scale * y.Scale;
        row.Add(result, factor);
        row.Add(y, -factor * x.Offset);
        row.Add(x.Column, -factor * y.Offset * x.Scale);
    }

    private static (int, int) Key(int first, int second) => (Math.Min(first, second), Math.Max(first, second));

    private void Link(int column, int partner)
    {
        if (!_partners.TryGetValue(column, out List<int>? partners))
        {
            _partners[column] = partners = [];
        }

        partners.Add(partner);
    }
}
