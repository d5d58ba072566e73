using System.Runtime.InteropServices;

namespace Thalweg.Expressions;

/// <summary>The nodes of a graph under construction. Adding a node that is already there returns the first.</summary>
internal sealed class NodeTable(int variableCount)
{
    private readonly List<Node> _operations = [];
    private readonly Dictionary<Node, int> _known = new(new StructuralComparer());

    public int VariableCount => variableCount;

    public int Count => variableCount + _operations.Count;

    public Node this[int node] => node < variableCount ? new(NodeKind.Variable, []) : _operations[node - variableCount];

    public int Add(in Node node)
    {
        ref int index = ref CollectionsMarshal.GetValueRefOrAddDefault(_known, node, out bool known);
        if (!known)
        {
            index = Count;
            _operations.Add(node);
        }

        return index;
    }

    /// <summary>The node whose value is the form's: a sum, unless the form is just one node.</summary>
    public int NodeOf(LinearForm form) =>
        form is { Count: 1, Constant: 0 } && form.Coefficients[0] == 1 ? form.Nodes[0] : Add(new(NodeKind.Sum, form.Nodes, form));

    public LinearForm FormOf(int node) => this[node].Form ?? LinearForm.OfNode(node);

    public ExpressionGraph ToGraph() => new(variableCount, [.. _operations]);

    private sealed class StructuralComparer : IEqualityComparer<Node>
    {
        public bool Equals(Node x, Node y) =>
            x.Kind == y.Kind && x.Children.AsSpan().SequenceEqual(y.Children) && x.Operator == y.Operator
            && (x.Form is null || (x.Form.Constant.Equals(y.Form!.Constant)
                && x.Form.Coefficients.AsSpan().SequenceEqual(y.Form.Coefficients)));

        public int GetHashCode(Node node)
        {
            var hash = default(HashCode);
            hash.AddBytes(MemoryMarshal.AsBytes(node.Children.AsSpan()));
            hash.Add(node.Operator);
            if (node.Form is { } form)
            {
                hash.AddBytes(MemoryMarshal.AsBytes(form.Coefficients.AsSpan()));
                hash.Add(form.Constant);
            }

            return hash.ToHashCode();
        }
    }
}
