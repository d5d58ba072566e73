using Thalweg.Expressions;
using Thalweg.Expressions.Operators;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Cuts;

/// <summary>
/// A sum of columns that is a concave function of each of a few inputs while the others stay fixed. Its convex envelope on a box
/// is then that of its values at the vertices (Tardella 2004; Meyer and Floudas 2005).
/// </summary>
/// <param name="Sum">The function, over columns.</param>
/// <param name="Inputs">The columns on which it depends.</param>
/// <param name="Steps">The terms that lead from the inputs to the sum's columns, in order.</param>
internal sealed record VertexFunction(LinearForm Sum, int[] Inputs, Term[] Steps)
{
    private const int MostInputs = 6;

    private const int MostFunctions = 400;

    /// <summary>Grouping costs the square of a row's length, and ends when those squares add up to this.</summary>
    private const long GroupingBudget = 500_000;

    /// <summary>
    /// The products of three or more columns, on each needed side, and small groups of the quadratic parts of rows.
    /// </summary>
    public static VertexFunction[] FindAll(Formulation formulation, ProductTable products)
    {
        if (products.Pairs.Count < 2)
        {
            return [];
        }

        long budget = GroupingBudget;
        static long Cost(LinearForm form) => (long)Math.Pow(Math.Min(form.Count, MostFunctions), 2);
        IEnumerable<LinearForm> wantedSmall = formulation.NonlinearRows.SelectMany(row => new[] { row.Upper, -row.Lower }
            .Select((side, k) =>
                double.IsFinite(side) ? new LinearForm(row.Columns, row.Values, 0).Times(1 - (2 * k)) : LinearForm.Zero));
        return [.. formulation.Terms.OfType<ProductTerm>().SelectMany(term => Multilinear(formulation, term))
            .Concat(wantedSmall.Prepend(formulation.Objective).TakeWhile(form => (budget -= Cost(form)) > 0)
                .SelectMany(form => EdgeConcave(formulation, form)))
            .Take(MostFunctions)];
    }

    private static Term? DefinitionOf(Formulation formulation, int column) =>
        column >= formulation.VariableCount
            && formulation.Definitions[column - formulation.VariableCount] is { Term: >= 0 and var index }
            ? formulation.Terms[index]
            : null;

    private static IEnumerable<VertexFunction> Multilinear(Formulation formulation, ProductTerm top)
    {
        List<int> inputs = [.. top.Arguments];
        List<Term> steps = [top];
        for (int k = 0; k < inputs.Count && inputs.Count < MostInputs && !top.IsImplied; k++)
        {
            if (DefinitionOf(formulation, inputs[k]) is ProductTerm inner)
            {
                inputs.RemoveAt(k--);
                inputs.AddRange(inner.Arguments);
                steps.Insert(0, inner);
            }
        }

        return steps.Count == 1 || inputs.Distinct().Count() < inputs.Count
            || steps.Exists(step => inputs.Contains(step.Result.Column))
            ? []
            : Enum.GetValues<Side>().Where(side => top.Needs.Has(side))
                .Select(side => new VertexFunction(LinearForm.OfNode(top.Result.Column, side.Sign()), [.. inputs], [.. steps]));
    }

    /// <summary>
    /// Grows groups greedily over the products. Without a cycle among them, their separate envelopes are as good.
    /// </summary>
    private static IEnumerable<VertexFunction> EdgeConcave(Formulation formulation, LinearForm form)
    {
        List<(Term Term, double Weight)> left = [.. form.Nodes.Select(column => DefinitionOf(formulation, column))
            .Zip(form.Coefficients)
            .Where(part => part.First is ProductTerm { Needs: not Needs.None }
                || part is (UnaryTerm { Function: Power { Exponent: 2 } }, < 0))
            .Where(part => part.First!.Arguments.All(column => DefinitionOf(formulation, column) is null))
            .Select(part => (part.First!, part.Second)).OrderByDescending(part => Math.Abs(part.Second)).Take(MostFunctions)];
        while (left.Count > 2)
        {
            HashSet<int> inputs = [.. left[0].Term.Arguments];
            while (inputs.Count < MostInputs && left.Where(part => part.Term.Arguments.Any(inputs.Contains))
                .SelectMany(part => part.Term.Arguments)
                .Where(column => !inputs.Contains(column)).CountBy(column => column)
                .OrderByDescending(count => count.Value).Take(1).ToArray() is [var best])
            {
                inputs.Add(best.Key);
            }

            (Term Term, double Weight)[] group =
                [.. left.Where(part => part.Term.Arguments.All(inputs.Contains)).OrderBy(part => part.Term.Result.Column)];
            left.RemoveAll(group.Contains);
            if (group.Count(part => part.Term is ProductTerm) >= inputs.Count)
            {
                var sum = new LinearForm(
                    [.. group.Select(part => part.Term.Result.Column)], [.. group.Select(part => part.Weight)], 0);
                yield return new(sum, [.. inputs.Order()], [.. group.Select(part => part.Term)]);
            }
        }
    }
}
