using Thalweg.Engines.Nonlinear;
using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Structure;

namespace Thalweg.Solving;

/// <summary>
/// Solves a continuous problem that is proved convex by the interior-point method, with a bound derived from its duals.
/// </summary>
internal static class ConvexMethod
{
    private const string Name = "structure.convex-problem";

    private const int IterationLimit = 500;

    public static SearchResult Solve(Problem problem, IGate gate, SearchSettings settings, MethodLog log)
    {
        SearchResult result = SearchResult.Nothing;
        if (!log[Name].Enabled || problem.Cones.Length > 0)
        {
            return result;
        }

        using Method.Call call = log[Name].Begin();
        if (!new CurvatureAnalysis(problem, settings.Deadline).IsProblemConvex())
        {
            return result;
        }

        var solver = new InteriorPointSolver(problem, settings.Deadline);
        double[] start = settings.Start ?? [.. Enumerable.Repeat(double.NaN, problem.VariableCount)];
        foreach (double tolerance in (ReadOnlySpan<double>)[1e-8, 1e-11])
        {
            LocalSolution local = solver.Solve(start, new() { Tolerance = tolerance, IterationLimit = IterationLimit });
            double bound = DualBound.Of(problem, local.Point, local.RowDuals);
            Solution? solution = gate.Check(local.Point, "interior-point");
            result = result.Then(new(SearchEnd.Exhausted, solution, bound, bound, 0, local.Work));
            if (result.IsSettled(settings.Gap) || local.Status is not (LocalStatus.Converged or LocalStatus.Acceptable))
            {
                break;
            }
        }

        if (result.Best is { } best)
        {
            settings.OnSolution?.Invoke(best);
        }

        log[Name].Work += result.Work;
        log[Name].Successes += result.IsSettled(settings.Gap) ? 1 : 0;
        return result;
    }
}
