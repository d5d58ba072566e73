using Thalweg.Engines.Nonlinear;
using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Search.Relaxations;
using Thalweg.Structure;

namespace Thalweg.Solving.Algorithms;

/// <summary>
/// The formulation that takes a problem's functions as they are written to be convex: the nonlinear part of the objective and of
/// each row gets one column, which is cut by its tangent planes.
/// </summary>
internal static class RowFormulation
{
    private const int IterationLimit = 300;

    public static Formulation Of(Problem problem, CurvatureAnalysis curvature, Deadline deadline)
    {
        var region = new Box(problem.Lower, problem.Upper);
        List<Term> terms = [];
        List<Interval> ranges = [];
        LinearForm Image(LinearForm form, Needs side)
        {
            int linear = form.Nodes.Count(problem.Graph.IsVariable), column = problem.VariableCount + terms.Count;
            if (linear == form.Count)
            {
                return form;
            }

            var nonlinear = new LinearForm(form.Nodes[linear..], form.Coefficients[linear..], 0);
            terms.Add(new TapeTerm(column, problem.Graph, nonlinear, region) { Needs = side });
            ranges.Add(GraphIntervals.RangeOf(nonlinear, curvature.Ranges));
            return new([.. form.Nodes[..linear], column], [.. form.Coefficients[..linear], 1], form.Constant);
        }

        // Of a row with two sides only one can be convex. Failing a proof, it is the one that binds (Kocis and Grossmann 1987).
        var duals = new Lazy<double[]>(() =>
            new InteriorPointSolver(problem, deadline).Solve([], new() { IterationLimit = IterationLimit }).RowDuals);
        Needs ConvexSide(Row row, int index) =>
            row.IsFree || problem.Graph.IsLinear(row.Body) ? Needs.None
            : double.IsInfinity(row.Lower) ? Needs.Under
            : double.IsInfinity(row.Upper) ? Needs.Over
            : curvature.IsConvex(row.Body) ? Needs.Under
            : curvature.IsConvex(row.Body.Times(-1)) || duals.Value[index] > 0 ? Needs.Over
            : Needs.Under;

        LinearRow[] rows =
            [.. problem.Rows.Select((row, i) => LinearRow.Of(Image(row.Body, ConvexSide(row, i)), row.Lower, row.Upper))];
        LinearForm objective = Image(problem.Objective, Needs.Under);
        return new()
        {
            Problem = problem,
            Bounds = new(
                [.. problem.Lower, .. ranges.Select(range => range.Lower)],
                [.. problem.Upper, .. ranges.Select(range => range.Upper)]),
            IsIntegral = [.. problem.IsInteger, .. new bool[terms.Count]],
            Objective = objective,
            Rows = [.. rows.Where((_, i) => !problem.Rows[i].IsFree)],
            PropagatedRows = [],
            NonlinearRows = [.. rows.Where((_, i) => !problem.Graph.IsLinear(problem.Rows[i].Body))],
            Terms = [.. terms],
            Definitions = [.. terms.Select((_, index) => new Definition(null, index))],
            Integers = [.. Enumerable.Range(0, problem.VariableCount).Where(j => problem.IsInteger[j])],
            IsConvex = true,
        };
    }
}
