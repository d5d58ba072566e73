using Thalweg.Expressions;
using Thalweg.Expressions.Operators;
using Thalweg.Numerics;

namespace Thalweg.Structure;

/// <summary>
/// Makes one operator of each largest subexpression of one argument, so that it is relaxed by its true envelope rather than one
/// operation at a time. Quadratics, lone operators, and parts whose curvature follows by composition lose nothing as they are.
/// </summary>
internal sealed class UnivariateFunctions
{
    /// <summary>
    /// The operands that may be evaluated in splitting all the functions of a problem; later ones are left alone.
    /// </summary>
    private const long MostWork = 1_000_000;

    private readonly Problem _problem;
    private readonly ExpressionGraph _graph;
    private readonly Deadline _deadline;
    private readonly UnivariateParts _parts;
    private readonly Lazy<CurvatureAnalysis> _curvature;
    private readonly Dictionary<(UnivariateProgram, Interval), CompositeOperator?> _known = [];
    private readonly HashSet<UnivariateProgram> _neededRoot = [];
    private readonly GraphBuilder _builder;
    private readonly FormAccumulator _sum = new();
    private readonly bool[] _isNeeded;
    private long _work;
    private bool _hasCollapsed;

    private UnivariateFunctions(Problem problem, Deadline deadline)
    {
        (_problem, _graph, _deadline) = (problem, problem.Graph, deadline);
        _parts = new(_graph);
        _curvature = new(() => new(problem, deadline));
        _builder = new(problem.VariableCount);
        _isNeeded = new bool[_graph.Count];
    }

    /// <summary>
    /// An equivalent problem within the same bounds, on the same variables and rows; the same one if nothing collapses.
    /// </summary>
    public static Problem Collapse(Problem problem, Deadline deadline) =>
        problem.HasLinearFunctions ? problem : new UnivariateFunctions(problem, deadline).Collapse();

    private Problem Collapse()
    {
        Plan objective = PlanOf(AsNode(_problem.Objective));
        Plan[] rows = Array.ConvertAll(_problem.Rows, row => PlanOf(AsNode(row.Body)));
        var plans = new Plan[_graph.Count];
        for (int id = _graph.Count - 1; id >= _graph.VariableCount; id--)
        {
            if (_isNeeded[id])
            {
                plans[id] = _graph[id].Kind == NodeKind.Unary && CollapseUnary(id) is { } whole
                    ? new(new(NodeKind.Product, []), [whole])
                    : PlanOf(_graph[id], id);
            }
        }

        if (!_hasCollapsed)
        {
            return _problem;
        }

        var images = new LinearForm[_graph.Count];
        for (int id = 0; id < _graph.Count; id++)
        {
            images[id] = _graph.IsVariable(id) ? LinearForm.OfNode(id)
                : _isNeeded[id] ? Build(plans[id], images)
                : LinearForm.Zero;
        }

        LinearForm newObjective = Build(objective, images);
        Row[] newRows = [.. _problem.Rows.Select((row, i) => Row.Of(Build(rows[i], images), row.Lower, row.Upper))];
        Problem collapsed = _builder.Finish(
            _problem.Lower, _problem.Upper, _problem.IsInteger, newObjective, newRows, _problem.Sets, keepDomains: false);
        return collapsed with { Cones = _problem.Cones };
    }

    private static Node AsNode(LinearForm form) => new(NodeKind.Sum, form.Nodes, form);

    /// <summary>The sum or product of only some of a node's children, given by their places.</summary>
    private static Node Select(Node node, int[] places, double constant)
    {
        int[] children = Array.ConvertAll(places, k => node.Children[k]);
        return node.Form is { } form ? AsNode(new(children, Array.ConvertAll(places, k => form.Coefficients[k]), constant))
            : node with { Children = children };
    }

    private LinearForm Build(Plan plan, LinearForm[] images)
    {
        if (plan.Functions is null)
        {
            return _builder.Copy(plan.Rest, images);
        }

        if (plan.Rest.Form is not { } rest)
        {
            return _builder.Multiply([.. plan.Functions, .. plan.Rest.Children.Select(child => images[child])]);
        }

        _sum.Add(_builder.Copy(rest, images));
        plan.Functions.ForEach(function => _sum.Add(function));
        return _sum.Take();
    }

    /// <summary>
    /// Collapses the groups of a sum's terms or a product's factors that share their argument; the rest is needed.
    /// </summary>
    private Plan PlanOf(Node node, int? id = null)
    {
        var plan = new Plan(node, null);
        if (node is { Kind: NodeKind.Sum or NodeKind.Product, Children.Length: > 1 } && MayCollapse(node))
        {
            bool[] isTaken = new bool[node.Children.Length];
            int[] places = [.. Enumerable.Range(0, isTaken.Length)];
            List<LinearForm> functions = [];
            foreach (int[] group in places.GroupBy(k => _parts.ArgumentOf(node.Children[k])).Select(group => group.ToArray()))
            {
                if (group.Length > 1
                    && CollapseGroup(Select(node, group, 0), group.Length == places.Length ? id : null) is { } function)
                {
                    functions.Add(function);
                    Array.ForEach(group, k => isTaken[k] = true);
                }
            }

            plan = functions.Count == 0 ? plan
                : new(Select(node, Array.FindAll(places, k => !isTaken[k]), node.Form?.Constant ?? 0), functions);
        }

        Array.ForEach(plan.Rest.Children, child => _isNeeded[child] = true);
        return plan;
    }

    private bool MayCollapse(Node node) => node.Children.Any(child => _parts.ArgumentOf(child) != UnivariateParts.None
        && (_parts.DegreeOf(child) > 2 || (node.Kind == NodeKind.Product && !_graph.IsVariable(child))));

    private LinearForm? CollapseUnary(int id) =>
        _parts.ArgumentOf(id) != UnivariateParts.None && _parts.DegreeOf(_graph[id].Children[0]) > 1
        && (_curvature.Value[id] == Curvature.Unknown || _curvature.Value.HoldsOnlyAsWhole(id))
        ? TryCollapse(_graph[id], _curvature.Value[id])
        : null;

    private LinearForm? CollapseGroup(Node group, int? id)
    {
        int[] children = group.Children;
        double degree = group.Form is null ? children.Sum(_parts.DegreeOf) : children.Max(_parts.DegreeOf);
        if (_parts.ArgumentOf(children[0]) == UnivariateParts.None || degree <= 2)
        {
            return null;
        }

        if (group.Form is { } form && (children.Count(child => _parts.DegreeOf(child) > 1) < 2 || DoCurvaturesAgree(form)))
        {
            return null;
        }

        return TryCollapse(group, id is { } whole ? _curvature.Value[whole] : Curvature.Unknown);
    }

    private bool DoCurvaturesAgree(LinearForm form) => form.Nodes.Zip(form.Coefficients)
        .Aggregate(Curvature.Linear, (all, term) => all & _curvature.Value[term.First].Times(term.Second)) != Curvature.Unknown;

    /// <summary>
    /// The operation as one operator, unless it cannot be split into pieces or that would lose a curvature already proved.
    /// </summary>
    private LinearForm? TryCollapse(Node top, Curvature proved)
    {
        if (_work > MostWork || _deadline.Expired || _parts.ProgramOf(top) is not { } program)
        {
            return null;
        }

        LinearForm argument = _parts.FormOf(_parts.ArgumentOf(top.Children[0]));
        Interval range = program.Restrict(GraphIntervals.RangeOf(argument, _curvature.Value.Ranges));
        CompositeOperator? function = _neededRoot.Contains(program) ? null : Split(program, range);

        // Near zero, the unbounded derivatives of a root may cancel in a way that intervals cannot see.
        if (function is null && proved == Curvature.Unknown && program.InSquareRoot() is { } inRoot)
        {
            _neededRoot.Add(program);
            range = new Power(0.5).Image(range);
            function = Split(inRoot, range);
            argument = _builder.Power(argument, 0.5);
        }

        if (function is null || (function.CurvatureOn(range) & proved) != proved)
        {
            return null;
        }

        _hasCollapsed = true;
        return _builder.Apply(function, argument);
    }

    private CompositeOperator? Split(UnivariateProgram program, Interval range)
    {
        if (!_known.TryGetValue((program, range), out CompositeOperator? function))
        {
            _known[(program, range)] = function =
                range.Width > 0 && Inflections.Find(program, range, ref _work) is { } pieces ? new(program, pieces) : null;
        }

        return function;
    }

    /// <summary>
    /// What stays of a node, and the collapsed functions that are added to it or, unless it is a sum, multiply it.
    /// </summary>
    private readonly record struct Plan(Node Rest, List<LinearForm>? Functions);
}
