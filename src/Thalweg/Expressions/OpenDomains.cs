using Thalweg.Numerics;

namespace Thalweg.Expressions;

/// <summary>
/// An open domain closes a little way from zero, but never beyond where the bounds keep the argument anyway: log(x + 1e-12) is
/// defined at x = 0, which is what its author wrote the offset for.
/// </summary>
internal static class OpenDomains
{
    /// <summary>Reciprocals of anything smaller overflow.</summary>
    private const double SmallestEdge = 1e-150;

    public static ExpressionGraph Fit(ExpressionGraph graph, double[] lower, double[] upper)
    {
        Node[] operations = [.. Enumerable.Range(graph.VariableCount, graph.Count - graph.VariableCount).Select(id => graph[id])];
        if (Array.TrueForAll(operations, node => node.Operator?.Edge is null))
        {
            return graph;
        }

        Interval[] ranges = [.. lower.Zip(upper, (least, most) => new Interval(least, most)), .. new Interval[operations.Length]];
        for (int k = 0; k < operations.Length; k++)
        {
            if (operations[k] is { Operator: { Edge: { } edge } function, Children: [int child] }
                && ranges[child].Abs().Lower is >= SmallestEdge and var distance && distance < edge)
            {
                operations[k] = operations[k] with { Operator = function.ClosedAt(distance) };
            }

            ranges[graph.VariableCount + k] = GraphIntervals.RangeOf(operations[k], ranges);
        }

        return new(graph.VariableCount, operations);
    }
}
