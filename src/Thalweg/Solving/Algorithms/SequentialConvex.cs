using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Search.Relaxations;

namespace Thalweg.Solving.Algorithms;

/// <summary>
/// Sequential convex MINLP (D'Ambrosio, Lee and Wächter 2009). A convex relaxation with chords on the concave segments gives the
/// bound, a local solve with its integers fixed gives a solution, and both points become breakpoints of the next relaxation.
/// </summary>
internal static class SequentialConvex
{
    private const string Name = "algorithm.convex-relaxations";

    /// <summary>
    /// A relaxation is solved to this share of the gap, so that an optimum that is a true solution ends the algorithm.
    /// </summary>
    private const double GapShare = 0.5;

    public static SearchResult Solve(Problem problem, IGate gate, SearchSettings settings, MethodLog log)
    {
        var separable = new SeparableProblem(problem, settings.Deadline);
        if (settings.Deadline.Expired || Reformulator.Build(problem, log, settings.Deadline) is not { } formulation)
        {
            return SearchResult.Nothing with { End = SearchEnd.Deadline };
        }

        if (separable.Obstacle is { } obstacle)
        {
            return SearchResult.Nothing with { Message = $"Sequential convex MINLP does not apply: the model has {obstacle}." };
        }

        var search = new SearchState(formulation, formulation.Bounds, settings, gate, log, worker: 0);
        Incumbent incumbent = search.Incumbent;
        if (settings.Known is { } known)
        {
            incumbent.TryImprove(known);
        }

        SearchResult result = SearchResult.Nothing;
        for (bool isRefined = true; isRefined && result.End == SearchEnd.Exhausted && !result.IsSettled(settings.Gap);)
        {
            SearchResult relaxed = SolveRelaxation(separable.Relax(), search, result);
            isRefined = false;
            if (relaxed.Best?.ModelPoint[..problem.VariableCount] is { } point && relaxed.End != SearchEnd.Unbounded)
            {
                using var call = new MeteredCall(search, Subproblem.Name);
                search.Offer(point, Subproblem.Name);
                search.ContinuousSolver.FixAndSolve(point, Subproblem.Name);
                isRefined = separable.Refine(point) | (incumbent.Best is { } best && separable.Refine(best.Point));
            }

            // The relaxation's points are not the problem's, so one that is unbounded proves nothing.
            double bound = relaxed.Bound >= incumbent.Cutoff ? incumbent.CutoffBound : relaxed.Bound;
            search.Debug?.CheckObjectiveBound(Name, formulation.Bounds, bound);
            result = result.Then(relaxed with
            {
                End = relaxed.End == SearchEnd.Unbounded ? SearchEnd.Exhausted : relaxed.End,
                Best = incumbent.Best,
                Bound = bound,
            });
        }

        return result;
    }

    private static SearchResult SolveRelaxation(Problem relaxation, SearchState search, SearchResult soFar)
    {
        SearchSettings outer = search.Settings;
        var gap = new GapLimit(GapShare * Math.Min(1, outer.Gap.Relative), GapShare * outer.Gap.Absolute);
        var settings = new SearchSettings(gap, outer.Deadline, outer.CreateStrategy)
        {
            AssumeConvex = true,
            Cutoff = search.Incumbent.Cutoff,
            NodeLimit = outer.NodeLimit - soFar.Nodes,
            MemoryLimitBytes = outer.MemoryLimitBytes,
            Threads = outer.Threads,
            Seed = outer.Seed,
            OnProgress = (bound, nodes, open) => outer.OnProgress?.Invoke(bound, soFar.Nodes + nodes, open),
        };
        using Method.Call call = search.Log[Name].Begin();
        return new ConvexAlgorithm(Algorithm.LpNlp).Solve(relaxation, new ProblemGate(relaxation), settings, search.Log.Fork());
    }
}
