using Thalweg.Expressions;
using Thalweg.Expressions.Operators;

namespace Thalweg.Presolve.Reductions;

/// <summary>
/// Marks as integer a variable that an equation makes a whole combination of integers. Only arguments of operations are
/// marked, whose relaxations gain by it; elsewhere it would only give the search more to branch on and to round.
/// </summary>
internal sealed class ImpliedIntegers() : Reduction("implied-integers", "Find arguments that an equation makes integer")
{
    public override void Apply(Workspace workspace)
    {
        ExpressionGraph graph = workspace.Graph;
        bool[] isIntegral = new bool[graph.Count];
        workspace.IsInteger.CopyTo(isIntegral, 0);
        for (int id = graph.VariableCount; id < graph.Count; id++)
        {
            Node node = graph[id];
            isIntegral[id] = KeepsIntegers(node) && Array.TrueForAll(node.Children, child => isIntegral[child]);
        }

        foreach (Row row in workspace.Rows)
        {
            if (row.IsEquality && SoleContinuousTerm(row.Body, isIntegral) is { } k && row.Body.Nodes[k] is var variable
                && graph.IsVariable(variable) && (workspace.Usages[variable] & Usage.Argument) != 0
                && row.Body.Coefficients.Append(row.Lower).All(number => double.IsInteger(number / row.Body.Coefficients[k])))
            {
                isIntegral[variable] = true;
                workspace.MakeInteger(variable);
            }
        }
    }

    private static bool KeepsIntegers(in Node node) => node switch
    {
        { Form: { } form } => double.IsInteger(form.Constant) && Array.TrueForAll(form.Coefficients, double.IsInteger),
        { Operator: Power power } => power.Exponent > 0 && double.IsInteger(power.Exponent),
        _ => node.Operator is null or Abs,
    };

    private static int? SoleContinuousTerm(LinearForm body, bool[] isIntegral)
    {
        int first = Array.FindIndex(body.Nodes, node => !isIntegral[node]);
        return first >= 0 && first == Array.FindLastIndex(body.Nodes, node => !isIntegral[node]) ? first : null;
    }
}
