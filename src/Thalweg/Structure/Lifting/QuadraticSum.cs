using System.Runtime.InteropServices;
using Thalweg.Expressions;

namespace Thalweg.Structure.Lifting;

/// <summary>Adds up quadratic terms, with fixed variables replaced by their values. Reusable.</summary>
internal sealed class QuadraticSum(ExpressionGraph graph, double[] lower, double[] upper)
{
    /// <summary>A total this small beside its largest part is the rounding error of a cancellation.</summary>
    private const double Cancellation = 4e-15;

    private const long MostProducts = 4_000_000;

    private readonly FormAccumulator _linear = new();
    private Dictionary<(int First, int Second), (double Total, double Largest)> _products = [];
    private long _multiplied;

    /// <summary>Whether so much has been multiplied out that terms have been left out since.</summary>
    public bool IsOverrun => _multiplied > MostProducts;

    /// <summary>The two affine factors of a node, if it has such.</summary>
    public (LinearForm Left, LinearForm Right)? AffineFactorsOf(int node) =>
        QuadraticForm.FactorsOf(graph[node]) is (int left, int right)
        && (graph.FormOf(left), graph.FormOf(right)) is var (a, b) && graph.IsLinear(a) && graph.IsLinear(b)
            ? (a, b)
            : null;

    /// <summary>The form as a quadratic function, or null if it is none. The sum must be empty.</summary>
    public QuadraticFunction? Expand(LinearForm form)
    {
        bool isQuadratic = true;
        AddConstant(form.Constant);
        for (int k = 0; k < form.Count && isQuadratic; k++)
        {
            isQuadratic = TryAdd(form.Nodes[k], form.Coefficients[k]);
        }

        QuadraticFunction function = Take();
        return isQuadratic ? function : null;
    }

    /// <summary>Adds a multiple of a node that is a variable or a product of two affine factors.</summary>
    public bool TryAdd(int node, double weight)
    {
        if (graph.IsVariable(node))
        {
            AddVariable(node, weight);
            return true;
        }

        if (AffineFactorsOf(node) is not var (left, right))
        {
            return false;
        }

        AddProduct(left, right, weight);
        return true;
    }

    public void AddConstant(double value) => _linear.AddConstant(value);

    public void AddVariable(int variable, double weight)
    {
        if (IsFixed(variable))
        {
            _linear.AddConstant(weight * lower[variable]);
        }
        else
        {
            _linear.Add(variable, weight);
        }
    }

    public void AddProduct(LinearForm left, LinearForm right, double weight)
    {
        _multiplied += (long)left.Count * right.Count;
        AddConstant(weight * left.Constant * right.Constant);
        for (int j = 0; j < right.Count; j++)
        {
            AddVariable(right.Nodes[j], weight * left.Constant * right.Coefficients[j]);
        }

        for (int i = 0; i < left.Count && !IsOverrun; i++)
        {
            AddVariable(left.Nodes[i], weight * right.Constant * left.Coefficients[i]);
            for (int j = 0; j < right.Count; j++)
            {
                AddProduct(left.Nodes[i], right.Nodes[j], weight * left.Coefficients[i] * right.Coefficients[j]);
            }
        }
    }

    public void AddProduct(int first, int second, double weight)
    {
        if (IsFixed(first) || IsFixed(second))
        {
            (int other, int constant) = IsFixed(first) ? (second, first) : (first, second);
            AddVariable(other, weight * lower[constant]);
            return;
        }

        ref (double Total, double Largest) sum =
            ref CollectionsMarshal.GetValueRefOrAddDefault(_products, (Math.Min(first, second), Math.Max(first, second)), out _);
        sum = (sum.Total + weight, Math.Max(sum.Largest, Math.Abs(weight)));
    }

    /// <summary>The sum so far. It is empty afterwards.</summary>
    public QuadraticFunction Take()
    {
        QuadraticEntry[] products = [.. _products.Where(pair => Math.Abs(pair.Value.Total) > Cancellation * pair.Value.Largest)
            .Select(pair => new QuadraticEntry(pair.Key.First, pair.Key.Second, pair.Value.Total))];
        _products = [];
        return new(products, _linear.Take());
    }

    /// <summary>The products in groups that share no variable.</summary>
    public static IEnumerable<QuadraticBlock> BlocksOf(QuadraticEntry[] products)
    {
        static int[] VariablesOf(IEnumerable<QuadraticEntry> entries) =>
            [.. entries.Select(entry => entry.First).Union(entries.Select(entry => entry.Second)).Order()];

        int[] variables = VariablesOf(products);
        var groups = new DisjointSets(variables.Length);
        foreach ((int first, int second, _) in products)
        {
            groups.Join(Array.BinarySearch(variables, first), Array.BinarySearch(variables, second));
        }

        return products.GroupBy(entry => groups.Find(Array.BinarySearch(variables, entry.First))).Select(group =>
        {
            int[] own = VariablesOf(group);
            return new QuadraticBlock(own, [.. group.Select(entry =>
                new QuadraticEntry(Array.BinarySearch(own, entry.First), Array.BinarySearch(own, entry.Second), entry.Weight))]);
        });
    }

    private bool IsFixed(int variable) => variable < lower.Length && lower[variable] == upper[variable];
}
