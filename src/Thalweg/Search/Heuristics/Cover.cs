using Thalweg.Expressions;

namespace Thalweg.Search.Heuristics;

/// <summary>A small set of variables whose fixing leaves a problem linear. It is found greedily, and need not be least.</summary>
internal static class Cover
{
    /// <summary>
    /// The argument of a function must be constant, and so must all factors of a product but one. The factor that stays is the
    /// one in the fewest products, that count being scaled by a weight for each node.
    /// </summary>
    public static int[] Find(ExpressionGraph graph, Func<int, double> weight)
    {
        bool[] isConstant = new bool[graph.Count];
        double[] uses = new double[graph.Count];
        var pending = new Stack<int>();
        void Fix(IEnumerable<int> nodes)
        {
            foreach (int node in nodes)
            {
                pending.Push(node);
            }

            while (pending.TryPop(out int node))
            {
                Array.ForEach(isConstant[node] ? [] : graph[node].Children, pending.Push);
                isConstant[node] = true;
            }
        }

        List<int[]> products = [];
        for (int id = graph.VariableCount; id < graph.Count; id++)
        {
            if (graph[id].Kind == NodeKind.Product)
            {
                products.Add(graph[id].Children);
                Array.ForEach(graph[id].Children, child => uses[child]++);
            }
            else if (graph[id].Kind != NodeKind.Sum)
            {
                Fix([id]);
            }
        }

        for (int id = 0; id < graph.Count; id++)
        {
            uses[id] *= weight(id) / Math.Max(1, graph[id].Children.Length);
        }

        foreach (int[] factors in products.OrderByDescending(factors => factors.Max(factor => uses[factor])))
        {
            Fix([.. factors.Where(factor => !isConstant[factor]).OrderBy(factor => uses[factor]).Skip(1)]);
        }

        return [.. Enumerable.Range(0, graph.VariableCount).Where(j => isConstant[j])];
    }
}
