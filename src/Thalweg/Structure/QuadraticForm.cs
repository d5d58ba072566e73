using System.Runtime.InteropServices;
using Thalweg.Expressions;
using Thalweg.Expressions.Operators;

namespace Thalweg.Structure;

/// <summary>How far products of affine factors are multiplied out.</summary>
internal enum Expansion
{
    /// <summary>Only products of two variables count as quadratic.</summary>
    None,

    /// <summary>All but the squares of sums.</summary>
    Products,
    All,
}

/// <summary>A form split into independent quadratic blocks in the variables, and the rest.</summary>
internal sealed record QuadraticForm(IReadOnlyList<QuadraticBlock> Blocks, LinearForm Rest, bool IsExpanded)
{
    private const int MostExpandedEntries = 1_000_000;

    public static QuadraticForm Of(ExpressionGraph graph, LinearForm form, Expansion expansion, FormAccumulator rest)
    {
        Dictionary<(int, int), double> entries = [];
        long budget = MostExpandedEntries;
        rest.AddConstant(form.Constant);
        for (int k = 0; k < form.Count; k++)
        {
            double weight = form.Coefficients[k];
            if (FactorsOf(graph[form.Nodes[k]]) is not (int left, int right))
            {
                rest.Add(form.Nodes[k], weight);
            }
            else if (graph.IsVariable(right))
            {
                CollectionsMarshal.GetValueRefOrAddDefault(entries, (left, right), out _) += weight;
            }
            else if (expansion >= (left == right ? Expansion.All : Expansion.Products)
                && (graph.FormOf(left), graph.FormOf(right)) is var (a, b)
                && graph.IsLinear(a) && graph.IsLinear(b) && (long)a.Count * b.Count <= budget)
            {
                budget -= (long)a.Count * b.Count;
                MultiplyOut(weight, a, b, entries, rest);
            }
            else
            {
                rest.Add(form.Nodes[k], weight);
            }
        }

        return new(Split(entries), rest.Take(), budget < MostExpandedEntries);
    }

    /// <summary>The two factors of a square or of a product of two, in ascending order.</summary>
    public static (int Left, int Right)? FactorsOf(in Node node) => node switch
    {
        { Operator: Power { Exponent: 2 }, Children: [int child] } => (child, child),
        { Kind: NodeKind.Product, Children: [int left, int right] } => (left, right),
        _ => null,
    };

    private static void MultiplyOut(
        double weight, LinearForm a, LinearForm b, Dictionary<(int, int), double> entries, FormAccumulator rest)
    {
        rest.Add(a, weight * b.Constant);
        rest.Add(b.WithConstant(0), weight * a.Constant);
        for (int i = 0; i < a.Count; i++)
        {
            for (int j = 0; j < b.Count; j++)
            {
                (int, int) pair = (Math.Min(a.Nodes[i], b.Nodes[j]), Math.Max(a.Nodes[i], b.Nodes[j]));
                CollectionsMarshal.GetValueRefOrAddDefault(entries, pair, out _) +=
                    weight * a.Coefficients[i] * b.Coefficients[j];
            }
        }
    }

    private static QuadraticBlock[] Split(Dictionary<(int First, int Second), double> entries)
    {
        if (entries.Count == 0)
        {
            return [];
        }

        KeyValuePair<(int First, int Second), double>[] nonzeros = [.. entries.Where(entry => entry.Value != 0)];
        int[] variables =
            [.. nonzeros.Select(entry => entry.Key.First).Union(nonzeros.Select(entry => entry.Key.Second)).Order()];
        var groups = new DisjointSets(variables.Length);
        int PlaceOf(int variable) => Array.BinarySearch(variables, variable);
        foreach (((int first, int second), _) in nonzeros)
        {
            groups.Join(PlaceOf(first), PlaceOf(second));
        }

        ILookup<int, int> members = variables.ToLookup(variable => groups.Find(PlaceOf(variable)));
        return [.. nonzeros.GroupBy(entry => groups.Find(PlaceOf(entry.Key.First))).Select(group =>
        {
            int[] own = [.. members[group.Key]];
            return new QuadraticBlock(own, [.. group.Select(entry =>
                new QuadraticEntry(
                    Array.BinarySearch(own, entry.Key.First), Array.BinarySearch(own, entry.Key.Second), entry.Value))]);
        })];
    }
}
