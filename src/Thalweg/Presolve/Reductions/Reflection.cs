using Thalweg.Expressions;
using Thalweg.Expressions.Operators;
using Thalweg.Numerics;

namespace Thalweg.Presolve.Reductions;

/// <summary>
/// A quadratic objective without slope at the middle of the box is the same at a point and at its mirror image, as a cut is when
/// its sides swap. If the rows are linear and symmetric too, one integer variable can keep to its upper half.
/// </summary>
internal sealed class Reflection() : Reduction("reflection", "Halve a quadratic problem that is its own mirror image")
{
    private const double Rounding = 1e-14;

    public override void Apply(Workspace workspace)
    {
        ExpressionGraph graph = workspace.Graph;
        int count = graph.VariableCount;
        if (!workspace.Options.DualReductions || graph.Count == count || workspace.Sets.Count > 0 || Enumerable.Range(0, count)
            .Any(j => !workspace.Ranges[j].IsBounded || (workspace.Usages[j] & ~Usage.Argument) != Usage.None))
        {
            return;
        }

        double[] middle = [.. workspace.Ranges.Take(count).Select(range => 0.5 * (range.Lower + range.Upper))];
        if (!workspace.Rows.TrueForAll(row => graph.IsLinear(row.Body) && (row.IsFree || IsCentred(row, middle))))
        {
            return;
        }

        var slopes = new CompensatedSum[count];
        double[] sizes = new double[count];
        foreach ((int node, double weight) in workspace.Objective.Nodes.Zip(workspace.Objective.Coefficients))
        {
            if (graph.IsVariable(node))
            {
                slopes[node].Add(weight);
            }
            else if (graph[node] is { Kind: NodeKind.Product, Children.Length: 2 } or { Operator: Power { Exponent: 2 } }
                && graph[node].Children is var factors && graph.IsVariable(factors[^1]))
            {
                slopes[factors[0]].Add(weight * middle[factors[^1]]);
                slopes[factors[^1]].Add(weight * middle[factors[0]]);
                Array.ForEach(factors, factor => sizes[factor] += Math.Abs(weight));
            }
            else
            {
                return;
            }
        }

        int[] integers = [.. Enumerable.Range(0, count).Where(j => workspace.IsInteger[j] && !workspace.Ranges[j].IsPoint)];
        if (integers.Length > 0 && Array.TrueForAll(slopes, slope => Math.Abs(slope.Value) <= Rounding * slope.LargestTerm))
        {
            int heaviest = integers.MaxBy(j => sizes[j]);
            workspace.Tighten(heaviest, new(Math.Ceiling(middle[heaviest]), double.PositiveInfinity));
            workspace.DroppedPoints = true;
        }
    }

    private static bool IsCentred(Row row, double[] middle) => 2 * row.Body.At(middle) == row.Lower + row.Upper;
}
