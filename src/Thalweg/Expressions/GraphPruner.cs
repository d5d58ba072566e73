using Thalweg.Numerics;

namespace Thalweg.Expressions;

/// <summary>Removes the nodes that a problem does not use, turning the domains of those removed into rows.</summary>
internal static class GraphPruner
{
    public static Problem Prune(Problem problem, bool keepDomains)
    {
        if (problem.HasLinearFunctions)
        {
            return problem;
        }

        ExpressionGraph graph = problem.Graph;
        bool[] used = new bool[graph.Count];
        List<Row> rows = [.. problem.Rows];
        Mark(problem.Objective.Nodes, used);
        rows.ForEach(row => Mark(row.Body.Nodes, used));

        Interval[]? ranges = null;
        for (int id = graph.Count - 1; id >= graph.VariableCount; id--)
        {
            Node node = graph[id];
            if (!used[id] && keepDomains && node.Operator is { } function && !function.IsDefinedOn(Interval.Entire))
            {
                ranges ??= GraphIntervals.Compute(graph, problem.Lower, problem.Upper);
                if (!function.IsDefinedOn(ranges[node.Children[0]]))
                {
                    // A row holds only within tolerance, which would let a point onto the edge of an open domain.
                    rows.Add(function.IsDefinedOn(function.Domain) && double.IsInteger(function.Domain.Lower)
                        ? Row.Of(graph.FormOf(node.Children[0]), function.Domain.Lower, function.Domain.Upper)
                        : new(LinearForm.OfNode(id), double.NegativeInfinity, double.PositiveInfinity));
                    Mark(rows[^1].Body.Nodes, used);
                }
            }

            if (used[id])
            {
                Mark(node.Children, used);
            }
        }

        return Renumber(problem, rows, used);
    }

    private static void Mark(int[] nodes, bool[] used)
    {
        foreach (int node in nodes)
        {
            used[node] = true;
        }
    }

    private static Problem Renumber(Problem problem, List<Row> rows, bool[] used)
    {
        ExpressionGraph graph = problem.Graph;
        int[] places = [.. Enumerable.Range(0, graph.Count)];
        int[] Moved(int[] nodes) => Array.ConvertAll(nodes, node => places[node]);
        LinearForm MovedForm(LinearForm form) =>
            graph.IsLinear(form) ? form : new(Moved(form.Nodes), form.Coefficients, form.Constant);

        List<Node> operations = [];
        for (int id = graph.VariableCount; id < graph.Count; id++)
        {
            if (used[id])
            {
                places[id] = graph.VariableCount + operations.Count;
                Node node = graph[id];
                LinearForm? form = node.Form is null ? null : MovedForm(node.Form);
                operations.Add(node with { Children = form?.Nodes ?? Moved(node.Children), Form = form });
            }
        }

        return problem with
        {
            Graph = new(graph.VariableCount, [.. operations]),
            Objective = MovedForm(problem.Objective),
            Rows = [.. rows.Select(row => row with { Body = MovedForm(row.Body) })],
        };
    }
}
