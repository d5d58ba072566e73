using Thalweg.Expressions.Operators;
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
        bool[] isPositive = [.. lower.Select(least => least > 0), .. new bool[operations.Length]];
        for (int k = 0; k < operations.Length; k++)
        {
            if (operations[k] is { Operator: { Edge: { } edge } function, Children: [int child] }
                && ranges[child].Abs().Lower is var distance && distance < edge && (distance > 0 || isPositive[child]))
            {
                operations[k] = operations[k] with { Operator = function.ClosedAt(Math.Max(distance, SmallestEdge)) };
            }

            int id = graph.VariableCount + k;
            ranges[id] = GraphIntervals.RangeOf(operations[k], ranges);
            isPositive[id] = ranges[id].Lower > 0 || (ranges[id].Lower == 0 && IsNeverZero(operations[k], isPositive));
        }

        return new(graph.VariableCount, operations);
    }

    /// <summary>Whether a node whose range starts at zero never takes that value, as with a sum of exponentials.</summary>
    private static bool IsNeverZero(in Node node, bool[] isPositive) => node switch
    {
        { Operator: Exp } => true,
        { Form: { } sum } => sum.Nodes.Where((child, k) => isPositive[child] && sum.Coefficients[k] > 0).Any(),
        { Operator: null or Power } => Array.TrueForAll(node.Children, child => isPositive[child]),
        _ => false,
    };
}
