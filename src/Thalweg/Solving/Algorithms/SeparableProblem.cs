using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Structure;

namespace Thalweg.Solving.Algorithms;

/// <summary>A problem whose objective and rows are each a convex function plus functions of one argument.</summary>
internal sealed class SeparableProblem
{
    private readonly Problem _problem;
    private readonly CurvatureAnalysis _curvature;
    private readonly UnivariateParts _parts;
    private readonly Deadline _deadline;
    private readonly FormAccumulator _sum = new();

    /// <summary>The objective, then each side of each nonlinear row as a function that is at most zero.</summary>
    private readonly List<(LinearForm Convex, List<PiecewiseFunction> Functions)> _sides = [];

    public SeparableProblem(Problem problem, Deadline deadline)
    {
        (_problem, _curvature, _parts) = (problem, new(problem, deadline), new(problem.Graph));
        _deadline = deadline;
        Split(problem.Objective);
        foreach (Row row in problem.Rows.Where(row => !problem.Graph.IsLinear(row.Body))
            .TakeWhile(_ => Obstacle is null && !deadline.Expired))
        {
            if (double.IsFinite(row.Upper))
            {
                Split(row.Body.WithConstant(-row.Upper));
            }

            if (double.IsFinite(row.Lower))
            {
                Split(row.Body.Times(-1).WithConstant(row.Lower));
            }
        }
    }

    /// <summary>What keeps the problem from having that form; null if it has it.</summary>
    public string? Obstacle { get; private set; }

    /// <summary>Adds breakpoints at a point, and says whether it added any.</summary>
    public bool Refine(double[] point) =>
        _sides.SelectMany(side => side.Functions).Aggregate(false, (isRefined, function) => function.Refine(point) | isRefined);

    /// <summary>The convex relaxation for the present breakpoints. Its first variables are the problem's.</summary>
    public Problem Relax()
    {
        int added = _sides.SelectMany(side => side.Functions)
            .Sum(function => function.Segments.Sum(segment => segment.IsConvex ? 3 : 2) - 1);
        var draft = new Draft(_problem, new(_problem.VariableCount + added));
        var images = new LinearForm[_problem.Graph.Count];
        for (int id = 0; id < images.Length; id++)
        {
            images[id] = _problem.Graph.IsVariable(id) ? LinearForm.OfNode(id) : draft.Builder.Copy(_problem.Graph[id], images);
        }

        LinearForm[] sides = [.. _sides
            .Select(side => Sum([draft.Builder.Copy(side.Convex, images), .. side.Functions.Select(f => Relax(f, draft))]))];
        draft.Rows.AddRange(sides.Skip(1).Select(side => Row.Of(side, double.NegativeInfinity, 0)));
        return draft.Builder.Finish(
            [.. draft.Lower], [.. draft.Upper], [.. draft.IsInteger], sides[0], draft.Rows, _problem.Sets, keepDomains: false);
    }

    /// <summary>
    /// The argument fills the segments from left to right: each has a share in [0, 1], and a binary between neighbouring shares
    /// lets the second leave 0 only once the first is 1. A convex segment adds its true rise, and any other its chord's.
    /// </summary>
    private LinearForm Relax(PiecewiseFunction function, Draft draft)
    {
        double start = function.Segments[0].Span.Lower;
        List<LinearForm> value = [LinearForm.Of(function.ValueAt(start))], position = [function.Argument.Times(-1)];
        LinearForm? previous = null;
        foreach ((Interval span, bool isConvex, double margin) in function.Segments)
        {
            LinearForm share = draft.NewVariable(new(0, 1));
            if (previous is not null)
            {
                LinearForm isReached = draft.NewVariable(new(0, 1), isInteger: true);
                draft.Rows.Add(Row.Of(Sum([previous, isReached.Times(-1)]), 0, double.PositiveInfinity));
                draft.Rows.Add(Row.Of(Sum([isReached, share.Times(-1)]), 0, double.PositiveInfinity));
            }

            double atLeft = function.ValueAt(span.Lower);
            if (isConvex)
            {
                LinearForm inside = draft.NewVariable(span);
                draft.Rows.Add(Row.Of(Sum([inside, share.Times(-span.Width)]), span.Lower, span.Lower));
                value.AddRange(function.Apply(draft.Builder, inside), LinearForm.Of(-atLeft));
            }
            else
            {
                value.Add(share.Times(function.ValueAt(span.Upper) - atLeft).WithConstant(-margin));
            }

            position.Add(share.Times(span.Width));
            previous = share;
        }

        draft.Rows.Add(Row.Of(Sum(position), -start, -start));
        return Sum(value);
    }

    private LinearForm Sum(List<LinearForm> forms)
    {
        forms.ForEach(form => _sum.Add(form));
        return _sum.Take();
    }

    private void Split(LinearForm form)
    {
        ExpressionGraph graph = _problem.Graph;
        List<PiecewiseFunction> functions = [];
        List<LinearForm> rest = [LinearForm.Of(form.Constant)];
        bool isConvex = _curvature.IsConvex(form);
        int GroupOf(int node) =>
            graph.IsVariable(node) || _parts.ArgumentOf(node) == UnivariateParts.None ? ~node : _parts.ArgumentOf(node);
        foreach (IGrouping<int, int> group in Enumerable.Range(0, form.Count).GroupBy(k => GroupOf(form.Nodes[k]))
            .TakeWhile(_ => !_deadline.Expired))
        {
            var sum = new LinearForm([.. group.Select(k => form.Nodes[k])], [.. group.Select(k => form.Coefficients[k])], 0);
            if (isConvex || group.All(k => _curvature[form.Nodes[k]].Times(form.Coefficients[k]).IsConvex()))
            {
                rest.Add(sum);
            }
            else if (PiecewiseFunction.Of(sum, graph, _parts, _curvature.Ranges) is { } function)
            {
                functions.Add(function);
            }
            else if (group.Key >= 0)
            {
                Obstacle ??= "a function of one argument that lacks bounds, has a pole, or changes its curvature too often";
            }
            else
            {
                rest.Add(sum);
            }
        }

        _sides.Add((Sum(rest), functions));
        Obstacle ??= isConvex || _curvature.IsConvex(_sides[^1].Convex)
            ? null
            : "a nonconvex term that is not a smooth function of one argument";
    }

    /// <summary>A relaxation under construction, which starts with the problem's variables and linear rows.</summary>
    private sealed class Draft(Problem problem, GraphBuilder builder)
    {
        public GraphBuilder Builder => builder;

        public List<double> Lower { get; } = [.. problem.Lower];

        public List<double> Upper { get; } = [.. problem.Upper];

        public List<bool> IsInteger { get; } = [.. problem.IsInteger];

        public List<Row> Rows { get; } = [.. problem.Rows.Where(row => problem.Graph.IsLinear(row.Body))];

        public LinearForm NewVariable(Interval range, bool isInteger = false)
        {
            Lower.Add(range.Lower);
            Upper.Add(range.Upper);
            IsInteger.Add(isInteger);
            return LinearForm.OfNode(Lower.Count - 1);
        }
    }
}
