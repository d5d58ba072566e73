using Thalweg.Expressions;
using Thalweg.Expressions.Operators;

namespace Thalweg.Presolve.Reductions;

/// <summary>
/// Replaces a function of one integer with two values, such as the square of a binary, by the line through both.
/// </summary>
internal sealed class BinaryFunctions() : Reduction("binary-functions", "Make functions of a single binary linear")
{
    /// <summary>A line from a value so many times larger would lose the smaller value in rounding.</summary>
    private const double LargestRatio = 1e6;

    private const int None = -1;

    public override void Apply(Workspace workspace)
    {
        ExpressionGraph graph = workspace.Graph;
        if (graph.Count == graph.VariableCount)
        {
            return;
        }

        // The one variable under each node, and the node's values at that variable's bounds.
        int[] sole = new int[graph.Count];
        (double[] atLower, double[] atUpper) = (new double[graph.Count], new double[graph.Count]);
        for (int j = 0; j < graph.VariableCount; j++)
        {
            sole[j] = workspace.IsInteger[j] && workspace.Ranges[j].Width == 1 ? j : None;
            (atLower[j], atUpper[j]) = workspace.Ranges[j];
        }

        bool[] isMixed = FindMixed(graph, sole);
        for (int id = graph.VariableCount; id < graph.Count; id++)
        {
            Node node = graph[id];
            int variable = sole[id] = SoleVariable(node, sole);
            if (variable == None)
            {
                continue;
            }

            (double low, double high) = (atLower[id], atUpper[id]) =
                (ExpressionGraph.ValueOf(node, atLower), ExpressionGraph.ValueOf(node, atUpper));
            if (!double.IsFinite(low) || !double.IsFinite(high))
            {
                sole[id] = None;
            }
            else if (node.Kind != NodeKind.Sum && !(node.Operator is Power { Exponent: 2 or -1 } && isMixed[node.Children[0]]))
            {
                double slope = high - low;
                double intercept = low - (slope * atLower[variable]);
                bool isExact = intercept + (slope * atLower[variable]) == low && intercept + (slope * atUpper[variable]) == high;
                bool isAccurate =
                    Math.Max(Math.Abs(intercept), Math.Abs(slope)) <= LargestRatio * Math.Min(Math.Abs(low), Math.Abs(high));
                if (isExact || (isAccurate && (workspace.Usages[id] & Usage.NearDomainEdge) == 0))
                {
                    workspace.Substitute(id, slope == 0 ? LinearForm.Of(low) : new([variable], [slope], intercept));
                }
            }
        }
    }

    /// <summary>
    /// The nodes that multiply something other than a two-valued variable. Their squares may belong to a convex quadratic, and
    /// their reciprocals to a perspective; a line in place of either would hide that.
    /// </summary>
    private static bool[] FindMixed(ExpressionGraph graph, int[] sole)
    {
        bool[] isMixed = new bool[graph.Count];
        for (int id = graph.VariableCount; id < graph.Count; id++)
        {
            if (graph[id] is { Kind: NodeKind.Product, Children: [int left, int right] })
            {
                isMixed[left] |= !graph.IsVariable(right) || sole[right] == None;
                isMixed[right] |= !graph.IsVariable(left) || sole[left] == None;
            }
        }

        return isMixed;
    }

    private static int SoleVariable(in Node node, int[] sole)
    {
        int variable = node.Children.Length > 0 ? sole[node.Children[0]] : None;
        foreach (int child in node.Children)
        {
            variable = sole[child] == variable ? variable : None;
        }

        return variable;
    }
}
