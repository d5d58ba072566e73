using Thalweg.Numerics;

namespace Thalweg.Expressions;

/// <summary>
/// Encloses the values that nodes take over a box. A node that is defined nowhere on the box has an empty range.
/// </summary>
internal static class GraphIntervals
{
    public static Interval[] Compute(ExpressionGraph graph, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        var ranges = new Interval[graph.Count];
        for (int node = 0; node < graph.Count; node++)
        {
            ranges[node] = graph.IsVariable(node) ? new(lower[node], upper[node]) : RangeOf(graph[node], ranges);
        }

        return ranges;
    }

    public static Interval RangeOf(LinearForm form, ReadOnlySpan<Interval> ranges)
    {
        var sum = new Interval(form.Constant, form.Constant);
        for (int k = 0; k < form.Count; k++)
        {
            if (ranges[form.Nodes[k]].IsEmpty)
            {
                return Interval.Empty;
            }

            sum += form.Coefficients[k] * ranges[form.Nodes[k]];
        }

        return sum;
    }

    /// <summary>The range of an operation, given the ranges of its children.</summary>
    public static Interval RangeOf(in Node node, ReadOnlySpan<Interval> ranges)
    {
        int[] children = node.Children;
        switch (node.Kind)
        {
            case NodeKind.Sum:
                return RangeOf(node.Form!, ranges);
            case NodeKind.Unary:
                return ranges[children[0]].IsEmpty ? Interval.Empty : node.Operator!.Image(ranges[children[0]]);
            case NodeKind.Conditional:
                return ranges[children[1]].Hull(ranges[children[2]]);
            default:
                Interval result = ranges[children[0]];
                for (int k = 1; k < children.Length && !result.IsEmpty; k++)
                {
                    Interval next = ranges[children[k]];
                    result = next.IsEmpty ? next
                        : node.Kind == NodeKind.Product ? result * next
                        : new(Math.Max(result.Lower, next.Lower), Math.Max(result.Upper, next.Upper));
                }

                return result;
        }
    }
}
