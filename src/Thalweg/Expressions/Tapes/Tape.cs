using Thalweg.Expressions.Operators;

namespace Thalweg.Expressions.Tapes;

/// <summary>Part of a graph in flat arrays, with the values and local derivatives of one point.</summary>
/// <remarks>
/// Slots hold the variables, then the operations, then one sum for each output. An edge leads from a slot to a child, and its
/// partial is the derivative of the slot by that child. A value that is not finite becomes NaN, which every operation passes on.
/// </remarks>
internal sealed class Tape
{
    private readonly double[] _constants;
    private readonly bool[] _reached;

    /// <summary>
    /// Records the outputs over the given ascending nodes, which include all that they use; null is the whole graph.
    /// </summary>
    public Tape(ExpressionGraph graph, int[]? nodes, ReadOnlySpan<LinearForm> outputs)
    {
        FirstOutput = nodes?.Length ?? graph.Count;
        VariableCount = nodes is null ? graph.VariableCount : nodes.Count(graph.IsVariable);
        int count = FirstOutput + outputs.Length;
        (Kinds, Operators, EdgeStart) = (new NodeKind[count], new UnaryOperator?[count], new int[count + 1]);
        (Values, Adjoints, _constants, _reached) = (new double[count], new double[count], new double[count], new bool[count]);
        for (int slot = VariableCount; slot < count; slot++)
        {
            int edges = slot < FirstOutput ? graph[nodes?[slot] ?? slot].Children.Length : outputs[slot - FirstOutput].Count;
            EdgeStart[slot + 1] = EdgeStart[slot] + edges;
        }

        (Children, Partials) = (new int[EdgeStart[count]], new double[EdgeStart[count]]);
        for (int slot = VariableCount; slot < count; slot++)
        {
            Node node = slot < FirstOutput
                ? graph[nodes?[slot] ?? slot]
                : new(NodeKind.Sum, outputs[slot - FirstOutput].Nodes, outputs[slot - FirstOutput]);
            (Kinds[slot], Operators[slot], _constants[slot]) = (node.Kind, node.Operator, node.Form?.Constant ?? 0);
            node.Form?.Coefficients.CopyTo(Partials, EdgeStart[slot]);
            for (int k = 0; k < node.Children.Length; k++)
            {
                Children[EdgeStart[slot] + k] = nodes is null ? node.Children[k] : Array.BinarySearch(nodes, node.Children[k]);
            }

            SweepWork += node.Children.Length + (node.Kind == NodeKind.Unary ? 12 : 3);
        }
    }

    public int VariableCount { get; }

    public int FirstOutput { get; }

    public int Count => Kinds.Length;

    /// <summary>The work of one pass over the tape.</summary>
    public long SweepWork { get; }

    public NodeKind[] Kinds { get; }

    public UnaryOperator?[] Operators { get; }

    public int[] EdgeStart { get; }

    public int[] Children { get; }

    public double[] Partials { get; }

    public double[] Values { get; }

    public double[] Adjoints { get; }

    public ReadOnlySpan<int> ChildrenOf(int slot) => Children.AsSpan(EdgeStart[slot], EdgeStart[slot + 1] - EdgeStart[slot]);

    /// <summary>Computes all values from those of the variables.</summary>
    public void Evaluate()
    {
        double[] values = Values, partials = Partials;
        int[] children = Children;
        for (int slot = VariableCount; slot < values.Length; slot++)
        {
            int edge = EdgeStart[slot], end = EdgeStart[slot + 1];
            double value;
            switch (Kinds[slot])
            {
                case NodeKind.Sum:
                    for (value = _constants[slot]; edge < end; edge++)
                    {
                        value += partials[edge] * values[children[edge]];
                    }

                    break;
                case NodeKind.Product:
                    for (value = 1; edge < end; edge++)
                    {
                        value *= values[children[edge]];
                    }

                    break;
                case NodeKind.Unary:
                    value = values[children[edge]];
                    value = double.IsNaN(value) ? value : Operators[slot]!.Value(value);
                    break;
                default:
                    value = values[children[SelectedEdge(slot)]];
                    break;
            }

            values[slot] = double.IsFinite(value) ? value : double.NaN;
        }
    }

    /// <summary>Computes the partials at the evaluated point.</summary>
    public void Differentiate()
    {
        double[] values = Values, partials = Partials;
        int[] children = Children;
        for (int slot = VariableCount; slot < FirstOutput; slot++)
        {
            int first = EdgeStart[slot], end = EdgeStart[slot + 1];
            switch (Kinds[slot])
            {
                case NodeKind.Sum:
                    break;
                case NodeKind.Product:
                    double before = 1, after = 1;
                    for (int edge = first; edge < end; edge++)
                    {
                        partials[edge] = before;
                        before *= values[children[edge]];
                    }

                    for (int edge = end - 1; edge >= first; edge--)
                    {
                        partials[edge] *= after;
                        after *= values[children[edge]];
                    }

                    break;
                case NodeKind.Unary:
                    partials[first] =
                        double.IsNaN(values[slot]) ? double.NaN : Operators[slot]!.Derivative(values[children[first]]);
                    break;
                default:
                    partials.AsSpan(first..end).Clear();
                    partials[SelectedEdge(slot)] = 1;
                    break;
            }
        }
    }

    /// <summary>
    /// Computes the derivative of the weighted sum of the outputs by every slot, from the partials. Branches not taken and
    /// outputs of weight zero contribute nothing; nor, if finiteOnly is set, do paths through an infinite or undefined partial.
    /// </summary>
    public void Reverse(ReadOnlySpan<double> weights, bool finiteOnly)
    {
        double[] adjoints = Adjoints;
        Array.Clear(adjoints);
        Array.Clear(_reached);
        for (int k = 0; k < weights.Length; k++)
        {
            (adjoints[FirstOutput + k], _reached[FirstOutput + k]) = (weights[k], weights[k] != 0);
        }

        for (int slot = Count - 1; slot >= VariableCount; slot--)
        {
            if (!_reached[slot])
            {
                continue;
            }

            bool selects = Kinds[slot] is NodeKind.Maximum or NodeKind.Conditional;
            for (int edge = EdgeStart[slot], end = EdgeStart[slot + 1]; edge < end; edge++)
            {
                double term = adjoints[slot] * Partials[edge];
                if (!(selects && Partials[edge] == 0) && (!finiteOnly || double.IsFinite(term)))
                {
                    adjoints[Children[edge]] += term;
                    _reached[Children[edge]] = true;
                }
            }
        }
    }

    /// <summary>
    /// The edge whose child gives a maximum or conditional its value: an undefined one if that makes it undefined.
    /// </summary>
    private int SelectedEdge(int slot)
    {
        int selected = EdgeStart[slot];
        if (Kinds[slot] == NodeKind.Conditional)
        {
            double condition = Values[Children[selected]];
            return selected + (double.IsNaN(condition) ? 0 : condition != 0 ? 1 : 2);
        }

        for (int edge = selected + 1; edge < EdgeStart[slot + 1]; edge++)
        {
            double value = Values[Children[edge]];
            selected = value > Values[Children[selected]] || double.IsNaN(value) ? edge : selected;
        }

        return selected;
    }
}
