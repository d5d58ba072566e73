using Thalweg.Expressions.Operators;

namespace Thalweg.Expressions;

internal enum NodeKind : byte
{
    Variable,

    /// <summary>A <see cref="LinearForm"/> that is the argument of another node; with no children, a constant.</summary>
    Sum,

    /// <summary>The product of two or more distinct children, ascending. A quotient is a product with a power of -1.</summary>
    Product,

    Unary,

    /// <summary>The largest of two or more children.</summary>
    Maximum,

    /// <summary>
    /// The second child where the first is not zero, else the third; the other may be undefined. For local solves only.
    /// </summary>
    Conditional,
}

/// <summary>One node. Form is set for a sum, whose children are the form's nodes, and Operator for a unary node.</summary>
internal readonly record struct Node(NodeKind Kind, int[] Children, LinearForm? Form = null, UnaryOperator? Operator = null);

/// <summary>
/// The expressions of a problem, each stored once. Nodes 0 to VariableCount - 1 are the variables, and children come before
/// their parents. Immutable.
/// </summary>
internal sealed class ExpressionGraph(int variableCount, Node[] operations)
{
    public int VariableCount { get; } = variableCount;

    public int Count => VariableCount + operations.Length;

    public Node this[int node] => node < VariableCount ? new(NodeKind.Variable, []) : operations[node - VariableCount];

    public bool IsVariable(int node) => node < VariableCount;

    public bool IsLinear(LinearForm form) => form.IsConstant || form.Nodes[^1] < VariableCount;

    /// <summary>The node as a form: a sum's own, or one times the node.</summary>
    public LinearForm FormOf(int node) => this[node].Form ?? LinearForm.OfNode(node);

    /// <summary>Computes every operation's value from the variables' values, which fill the start of the span.</summary>
    public void Evaluate(Span<double> values)
    {
        for (int k = 0; k < operations.Length; k++)
        {
            values[VariableCount + k] = ValueOf(operations[k], values);
        }
    }

    /// <summary>The value of an operation, given the values of its children.</summary>
    public static double ValueOf(in Node node, ReadOnlySpan<double> values)
    {
        int[] children = node.Children;
        switch (node.Kind)
        {
            case NodeKind.Sum:
                return node.Form!.At(values);
            case NodeKind.Unary:
                return node.Operator!.Value(values[children[0]]);
            case NodeKind.Conditional:
                return double.IsNaN(values[children[0]]) ? double.NaN : values[children[values[children[0]] != 0 ? 1 : 2]];
            default:
                double result = values[children[0]];
                for (int k = 1; k < children.Length; k++)
                {
                    result = node.Kind == NodeKind.Product ? result * values[children[k]] : Math.Max(result, values[children[k]]);
                }

                return result;
        }
    }
}
