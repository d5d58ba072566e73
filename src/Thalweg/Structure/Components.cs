using Thalweg.Expressions;

namespace Thalweg.Structure;

/// <summary>A part of a problem, with the variables of the whole that its own stand for. Its objective has no constant.</summary>
internal sealed record Component(Problem Problem, int[] Variables)
{
    public double[] Restrict(double[] point) => Array.ConvertAll(Variables, j => point[j]);
}

/// <summary>
/// The groups of a problem's variables that share no row, cone, ordered set or operation. All the linear groups count as one,
/// since the linear solvers lose little by taking them together.
/// </summary>
internal sealed class Components
{
    private readonly Problem _problem;

    /// <summary>For each node, the number of its component.</summary>
    private readonly int[] _owners;

    public Components(Problem problem)
    {
        _problem = problem;
        ExpressionGraph graph = problem.Graph;
        var groups = new DisjointSets(graph.Count);
        void JoinAll(int[] nodes)
        {
            foreach (int node in nodes)
            {
                groups.Join(nodes[0], node);
            }
        }

        Array.ForEach(problem.Rows, row => JoinAll(row.Body.Nodes));
        Array.ForEach(problem.Sets, set => JoinAll(set.Variables));
        Array.ForEach(problem.Cones, cone => JoinAll([.. cone.Variables]));
        for (int id = graph.VariableCount; id < graph.Count; id++)
        {
            JoinAll([id, .. graph[id].Children]);
        }

        bool[] isNonlinear = new bool[graph.Count];
        for (int id = graph.VariableCount; id < graph.Count; id++)
        {
            isNonlinear[groups.Find(id)] = true;
        }

        foreach (int variable in problem.Cones.SelectMany(cone => cone.Variables.Take(1)))
        {
            isNonlinear[groups.Find(variable)] = true;
        }

        JoinAll([.. Enumerable.Range(0, graph.VariableCount).Where(j => !isNonlinear[groups.Find(j)])]);
        _owners = new int[graph.Count];
        for (int id = 0; id < graph.Count; id++)
        {
            int first = groups.Find(id);
            _owners[id] = first >= graph.VariableCount ? 0 : first == id ? Count++ : _owners[first];
        }
    }

    public int Count { get; }

    public string Describe()
    {
        int largest =
            _owners.Take(_problem.VariableCount).CountBy(owner => owner).Select(size => size.Value).DefaultIfEmpty().Max();
        return Count < 2 ? "one" : $"{Count}, the largest with {largest} of {_problem.VariableCount} variables";
    }

    /// <summary>The components as problems, the smallest first.</summary>
    public Component[] Split()
    {
        ExpressionGraph graph = _problem.Graph;
        int OwnerOf(int[] nodes) => nodes.Length == 0 ? 0 : _owners[nodes[0]];
        ILookup<int, int> nodes = Enumerable.Range(0, graph.Count).ToLookup(id => _owners[id]);
        ILookup<int, Row> rows = _problem.Rows.ToLookup(row => OwnerOf(row.Body.Nodes));
        ILookup<int, OrderedSet> sets = _problem.Sets.ToLookup(set => OwnerOf(set.Variables));
        ILookup<int, ConeRow> cones = _problem.Cones.ToLookup(cone => OwnerOf([.. cone.Variables.Take(1)]));
        ILookup<int, (int Node, double Cost)> costs =
            _problem.Objective.Nodes.Zip(_problem.Objective.Coefficients).ToLookup(term => _owners[term.First]);
        int[] places = new int[graph.Count], sizes = new int[Count];
        for (int id = 0; id < graph.Count; id++)
        {
            places[id] = sizes[_owners[id]]++;
        }

        int[] Moved(int[] ids) => Array.ConvertAll(ids, id => places[id]);
        LinearForm MovedForm(LinearForm form) => new(Moved(form.Nodes), form.Coefficients, form.Constant);
        Node MovedNode(Node node) =>
            node with { Children = Moved(node.Children), Form = node.Form is null ? null : MovedForm(node.Form) };
        Component Build(int owner)
        {
            int[] variables = [.. nodes[owner].TakeWhile(graph.IsVariable)];
            T[] Own<T>(T[] all) => Array.ConvertAll(variables, j => all[j]);
            var part = new Problem(
                new(variables.Length, [.. nodes[owner].Skip(variables.Length).Select(id => MovedNode(graph[id]))]),
                Own(_problem.Lower),
                Own(_problem.Upper),
                Own(_problem.IsInteger),
                new([.. costs[owner].Select(term => places[term.Node])], [.. costs[owner].Select(term => term.Cost)], 0),
                [.. rows[owner].Select(row => row with { Body = MovedForm(row.Body) })],
                [.. sets[owner].Select(set => set with { Variables = Moved(set.Variables) })]);
            return new(part with { Cones = [.. cones[owner].Select(cone => cone.Map(MovedForm))] }, variables);
        }

        return [.. Enumerable.Range(0, Count).OrderBy(owner => sizes[owner]).Select(Build)];
    }
}
