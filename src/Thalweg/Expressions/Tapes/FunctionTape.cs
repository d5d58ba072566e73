namespace Thalweg.Expressions.Tapes;

/// <summary>
/// The value and gradient of one function, at a cost that depends on its size alone. Not for use by two threads.
/// </summary>
internal sealed class FunctionTape
{
    private readonly Tape _tape;

    public FunctionTape(ExpressionGraph graph, LinearForm function)
    {
        HashSet<int> seen = [.. function.Nodes];
        List<int> nodes = [.. function.Nodes];
        for (int k = 0; k < nodes.Count; k++)
        {
            foreach (int child in graph[nodes[k]].Children)
            {
                if (seen.Add(child))
                {
                    nodes.Add(child);
                }
            }
        }

        nodes.Sort();
        int[] ascending = [.. nodes];
        _tape = new(graph, ascending, [function]);
        Variables = ascending[.._tape.VariableCount];
    }

    /// <summary>The variables that the function uses, ascending.</summary>
    public int[] Variables { get; }

    /// <summary>The number of nodes and edges, to which the cost of a call is proportional.</summary>
    public int Size => _tape.Count + _tape.Children.Length;

    /// <summary>The value at a point indexed by graph variable; NaN where the function is undefined or overflows.</summary>
    public double Value(ReadOnlySpan<double> point)
    {
        for (int k = 0; k < Variables.Length; k++)
        {
            _tape.Values[k] = point[Variables[k]];
        }

        _tape.Evaluate();
        return _tape.Values[^1];
    }

    /// <summary>
    /// Returns the value and writes the derivative by Variables[k] to gradient[k]. Where the chain rule meets an infinite
    /// derivative, as for sqrt(x y) at 0, the entries are not finite.
    /// </summary>
    public double Gradient(ReadOnlySpan<double> point, Span<double> gradient)
    {
        double value = Value(point);
        _tape.Differentiate();
        _tape.Reverse([1], finiteOnly: false);
        _tape.Adjoints.AsSpan(0, Variables.Length).CopyTo(gradient);
        return value;
    }
}
