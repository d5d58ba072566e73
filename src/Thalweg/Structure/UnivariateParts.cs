using Thalweg.Expressions;
using Thalweg.Expressions.Operators;

namespace Thalweg.Structure;

/// <summary>
/// Finds the nodes of a graph that are smooth functions of one argument: a variable, or a linear form in several.
/// </summary>
internal sealed class UnivariateParts
{
    public const int None = -1;

    private readonly ExpressionGraph _graph;
    private readonly NodeTable _forms;
    private readonly int[] _arguments;
    private readonly double[] _degrees;

    public UnivariateParts(ExpressionGraph graph)
    {
        _graph = graph;
        _forms = new(graph.VariableCount);
        _arguments = [.. Enumerable.Range(0, graph.Count)];
        _degrees = new double[graph.Count];
        Array.Fill(_degrees, 1);
        for (int id = graph.VariableCount; id < graph.Count; id++)
        {
            Node node = graph[id];
            if (node.Form is { Count: > 1 } form && graph.IsLinear(form))
            {
                double scale = ScaleOf(form);
                _arguments[id] = _forms.NodeOf(new(form.Nodes, [.. form.Coefficients.Select(c => c / scale)], 0));
                continue;
            }

            bool isSmooth = node.Kind is NodeKind.Sum or NodeKind.Product || (node.Operator is { } f && IntervalJet.Supports(f));
            int argument = isSmooth && node.Children.Length > 0 ? _arguments[node.Children[0]] : None;
            double degree = 0;
            foreach (int child in node.Children)
            {
                argument = _arguments[child] == argument ? argument : None;
                degree = node.Kind == NodeKind.Product ? degree + _degrees[child] : Math.Max(degree, _degrees[child]);
            }

            _arguments[id] = argument;
            _degrees[id] = node.Operator is null ? degree
                : node.Operator is Power { Exponent: > 0 and var p } && double.IsInteger(p) ? p * degree
                : double.PositiveInfinity;
        }
    }

    /// <summary>The number of the node's one argument, which for a variable is its own; or <see cref="None"/>.</summary>
    public int ArgumentOf(int node) => _arguments[node];

    public LinearForm FormOf(int argument) => _forms.FormOf(argument);

    /// <summary>The degree of a univariate node in its argument, infinite unless it is a polynomial.</summary>
    public double DegreeOf(int node) => _degrees[node];

    /// <summary>The program of an operation on univariate nodes that share their argument; null if it is too long.</summary>
    public UnivariateProgram? ProgramOf(Node top)
    {
        SortedSet<int> inside = [];
        var pending = new Stack<int>(top.Children);
        while (pending.TryPop(out int id) && inside.Count < UnivariateProgram.MostSteps)
        {
            if (!_graph.IsVariable(id) && inside.Add(id) && !IsArgument(_graph[id]))
            {
                Array.ForEach(_graph[id].Children, pending.Push);
            }
        }

        int[] order = [.. inside];
        Node Moved(Node node)
        {
            int[] children =
                Array.ConvertAll(node.Children, child => _graph.IsVariable(child) ? 0 : 1 + Array.BinarySearch(order, child));
            LinearForm? form = node.Form is null ? null
                : IsArgument(node) ? new([0], [ScaleOf(node.Form)], node.Form.Constant)
                : new(children, node.Form.Coefficients, node.Form.Constant);
            return node with { Children = form?.Nodes ?? children, Form = form };
        }

        return order.Length < UnivariateProgram.MostSteps ? new([.. order.Select(id => Moved(_graph[id])), Moved(top)]) : null;
    }

    /// <summary>
    /// The factor by which a form is a multiple of its argument: its first coefficient, if that divides all exactly.
    /// </summary>
    private static double ScaleOf(LinearForm form)
    {
        double first = form.Coefficients[0];
        return form.Coefficients.All(c => Math.FusedMultiplyAdd(c / first, first, -c) == 0) ? first : Math.Sign(first);
    }

    private bool IsArgument(Node node) => node.Form is { Count: > 1 } form && _graph.IsLinear(form);
}
