using System.Runtime.InteropServices;
using Thalweg.Expressions;
using Thalweg.Expressions.Operators;

namespace Thalweg.Structure.Symmetry;

/// <summary>
/// An edge to a vertex. The label of an edge to a child is even, and that of its reverse is the next odd number.
/// </summary>
internal readonly record struct Edge(int To, int Label);

/// <summary>
/// A problem as a graph with coloured vertices and labelled edges, whose automorphisms permute the variables without changing the
/// problem (Liberti 2012). The variables are the first vertices. Equal colours and labels stand for exactly equal data, and no
/// two other vertices have the same colour and children, so an automorphism is determined by what it does to the variables.
/// </summary>
internal sealed class ColouredGraph
{
    private readonly Dictionary<(Role, double, double), int> _codes = [];
    private readonly Dictionary<UnaryOperator, int> _operators = [];
    private readonly Dictionary<(int Colour, Edge[] Children), int> _known = new(new VertexComparer());
    private readonly List<int> _colours = [];
    private readonly List<Edge[]> _children = [];
    private readonly int[] _vertices;
    private readonly int[] _starts;
    private readonly Edge[] _edges;

    public ColouredGraph(Problem problem)
    {
        ExpressionGraph graph = problem.Graph;
        VariableCount = graph.VariableCount;
        _vertices = [.. Enumerable.Range(0, graph.Count)];
        for (int j = 0; j < VariableCount; j++)
        {
            _colours.Add(Code(problem.IsInteger[j] ? Role.Integer : Role.Continuous, problem.Lower[j], problem.Upper[j]));
            _children.Add([]);
        }

        // A sum gets its vertex from its parent, which knows whether the sign matters.
        for (int id = VariableCount; id < graph.Count; id++)
        {
            _vertices[id] = graph[id].Kind == NodeKind.Sum ? -1 : AddOperation(graph, graph[id]);
        }

        Add(Code(Role.Objective), Terms(problem.Objective, 1));
        Array.ForEach(problem.Rows, row => AddUpToSign(Role.Row, row.Body, row.Lower, row.Upper));
        foreach (OrderedSet set in problem.Sets)
        {
            Add(Code(Role.Set, set.Width), [.. set.Variables.Select((j, k) => new Edge(j, Label(set.Width == 1 ? 0 : k)))]);
        }

        Array.ForEach(problem.Cones, AddCone);
        (_starts, _edges) = Connect();
    }

    private enum Role
    {
        Continuous,
        Integer,
        Operation,
        Sum,
        SumUpToSign,
        HalfOfSum,
        Objective,
        Row,
        Set,
        Cone,
        Label,
    }

    public int VariableCount { get; }

    public int Count => _colours.Count;

    public int EdgeCount => _edges.Length;

    public int ColourOf(int vertex) => _colours[vertex];

    /// <summary>The edges to a vertex's children and parents.</summary>
    public ReadOnlySpan<Edge> EdgesOf(int vertex) => _edges.AsSpan(_starts[vertex].._starts[vertex + 1]);

    /// <summary>A well-spread 64-bit number for each integer, the same on every run.</summary>
    public static ulong Scramble(ulong value)
    {
        value = (value + 0x9E3779B97F4A7C15) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 29)) * 0x94D049BB133111EB;
        return value ^ (value >> 32);
    }

    /// <summary>Checks exactly that a permutation of the vertices keeps every colour and edge.</summary>
    public bool IsAutomorphism(int[] images)
    {
        for (int vertex = 0; vertex < Count; vertex++)
        {
            Edge[] children = _children[vertex], expected = _children[images[vertex]];
            if (_colours[vertex] != _colours[images[vertex]] || children.Length != expected.Length)
            {
                return false;
            }

            foreach (Edge edge in children)
            {
                Edge image = edge with { To = images[edge.To] };
                if ((image != edge || images[vertex] != vertex) && Array.BinarySearch(expected, image, EdgeOrder) < 0)
                {
                    return false;
                }
            }
        }

        return true;
    }

    private static Comparer<Edge> EdgeOrder { get; } =
        Comparer<Edge>.Create((a, b) => a.To != b.To ? a.To - b.To : a.Label - b.Label);

    private static bool IsEven(UnaryOperator? function) => function is Abs or Cos or Cosh or Power { IsEven: true };

    private static ulong Scramble(double value) => Scramble(BitConverter.DoubleToUInt64Bits(value + 0.0));

    private int Code(Role role, double first = 0, double second = 0)
    {
        (Role, double, double) key = (role, first + 0.0, second + 0.0);
        return _codes.TryAdd(key, _codes.Count) ? _codes.Count - 1 : _codes[key];
    }

    private int Label(double value) => 2 * Code(Role.Label, value);

    private int Add(int colour, Edge[] children)
    {
        Array.Sort(children, EdgeOrder);
        if (!_known.TryAdd((colour, children), Count))
        {
            return _known[(colour, children)];
        }

        _colours.Add(colour);
        _children.Add(children);
        return Count - 1;
    }

    private int AddOperation(ExpressionGraph graph, Node node)
    {
        if (node.Operator is { } function)
        {
            _operators.TryAdd(function, _operators.Count);
        }

        int VertexOf(int child) => graph[child].Form is not { } sum ? _vertices[child]
            : IsEven(node.Operator) ? AddUpToSign(Role.SumUpToSign, sum, sum.Constant, sum.Constant)
            : _vertices[child] >= 0 ? _vertices[child]
            : _vertices[child] = Add(Code(Role.Sum, sum.Constant), Terms(sum, 1));
        return Add(
            Code(Role.Operation, (int)node.Kind, node.Operator is null ? 0 : _operators[node.Operator]),
            [.. node.Children.Select((child, k) => new Edge(VertexOf(child), Label(node.Kind == NodeKind.Conditional ? k : 0)))]);
    }

    /// <summary>
    /// The entries under a norm can change places, unless two are the same, and so can the sides of a rotated cone.
    /// </summary>
    private void AddCone(ConeRow cone)
    {
        int[] entries = Array.ConvertAll(cone.Entries, entry => Add(Code(Role.Sum, entry.Constant), Terms(entry, 1)));
        bool mayPermute = cone.Kind is ConeKind.SecondOrder or ConeKind.Rotated && entries.Distinct().Count() == entries.Length;
        double PlaceOf(int k) => cone.Kind == ConeKind.Semidefinite
            ? ((double)cone.Shape.Places[k].Row * cone.Shape.Order) + cone.Shape.Places[k].Column
            : mayPermute ? (k < cone.Shape.HeadCount ? -1 : -2) : k;
        Add(Code(Role.Cone, (int)cone.Kind, cone.Kind == ConeKind.Power ? cone.Exponent : cone.Shape.Order),
            [.. entries.Select((vertex, k) => new Edge(vertex, Label(PlaceOf(k))))]);
    }

    private Edge[] Terms(LinearForm form, double sign)
    {
        var edges = new Edge[form.Count];
        for (int k = 0; k < edges.Length; k++)
        {
            edges[k] = new(_vertices[form.Nodes[k]], Label(sign * form.Coefficients[k]));
        }

        return edges;
    }

    /// <summary>
    /// Adds a form with two numbers, which means the same as its negative with those negated and swapped. The numbers or else the
    /// coefficients pick one of the two; where they cannot, the positive and the negative terms become an unordered pair.
    /// </summary>
    private int AddUpToSign(Role role, LinearForm form, double lower, double upper)
    {
        long lean = lower == -upper ? form.Coefficients.Aggregate(0L, (sum, c) => sum + (long)(Scramble(c) - Scramble(-c)))
            : lower > -upper ? 1 : -1;
        if (lean != 0)
        {
            return lean > 0 ? Add(Code(role, lower, upper), Terms(form, 1)) : Add(Code(role, -upper, -lower), Terms(form, -1));
        }

        Edge Half(int sign) =>
            new(Add(Code(Role.HalfOfSum), [.. Terms(form, sign).Where((_, k) => sign * form.Coefficients[k] > 0)]), Label(0));
        return Add(Code(role, lower, upper), [Half(1), Half(-1)]);
    }

    private (int[] Starts, Edge[] Edges) Connect()
    {
        int[] starts = new int[Count + 1];
        for (int vertex = 0; vertex < Count; vertex++)
        {
            starts[vertex] += _children[vertex].Length;
            foreach (Edge edge in _children[vertex])
            {
                starts[edge.To]++;
            }
        }

        for (int vertex = 0; vertex < Count; vertex++)
        {
            starts[vertex + 1] += starts[vertex];
        }

        var edges = new Edge[starts[Count]];
        for (int vertex = 0; vertex < Count; vertex++)
        {
            foreach (Edge edge in _children[vertex])
            {
                edges[--starts[vertex]] = edge;
                edges[--starts[edge.To]] = new(vertex, edge.Label + 1);
            }
        }

        return (starts, edges);
    }

    private sealed class VertexComparer : IEqualityComparer<(int Colour, Edge[] Children)>
    {
        public bool Equals((int Colour, Edge[] Children) x, (int Colour, Edge[] Children) y) =>
            x.Colour == y.Colour && x.Children.AsSpan().SequenceEqual(y.Children);

        public int GetHashCode((int Colour, Edge[] Children) vertex)
        {
            var hash = default(HashCode);
            hash.Add(vertex.Colour);
            hash.AddBytes(MemoryMarshal.AsBytes(vertex.Children.AsSpan()));
            return hash.ToHashCode();
        }
    }
}
