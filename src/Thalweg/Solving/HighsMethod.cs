using Thalweg.Engines.Highs;
using Thalweg.Engines.Simplex;
using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Search.Heuristics;

namespace Thalweg.Solving;

/// <summary>
/// Passes a linear problem to HiGHS. Its points are checked like any other, and an LP's bound is derived from its duals.
/// </summary>
internal static class HighsMethod
{
    private const string Name = "highs";

    /// <summary>HiGHS is asked for this share of the gap, since checking a point may move its objective a little.</summary>
    private const double GapShare = 0.98;

    public static SearchResult Solve(Problem problem, IGate gate, SearchSettings settings, MethodLog log)
    {
        using Method.Call call = log[Name].Begin();
        Solution? best = settings.Known;
        void Offer(double[] point)
        {
            if ((gate.Check(point, Name) ?? Repair(point, problem, gate, settings.Deadline)) is { } solution
                && !(solution.Objective >= best?.Objective))
            {
                best = solution;
                log[Name].Successes++;
                settings.OnSolution?.Invoke(solution);
            }
        }

        bool IsOutOfMemory() => settings.MemoryLimitBytes < long.MaxValue && Environment.WorkingSet > settings.MemoryLimitBytes;
        var options = new HighsOptions
        {
            RelativeGap = GapShare * Math.Min(1, settings.Gap.Relative),
            AbsoluteGap = GapShare * settings.Gap.Absolute,
            NodeLimit = settings.NodeLimit < long.MaxValue ? settings.NodeLimit : null,
            Seed = settings.Seed,
            Start = settings.Known?.Point ?? settings.Start,
            OnImprovedPoint = Offer,
            OnProgress = (nodes, bound) => settings.OnProgress?.Invoke(bound, nodes, 0),
            ShouldStop = IsOutOfMemory,
        };
        HighsResult result = HighsSolver.Solve(problem, options, settings.Deadline);
        if (result.Point is { } last)
        {
            Offer(last);
        }

        double bound = !problem.IsContinuous ? result.Bound
            : result is { Point: { } point, RowDuals: { } duals } ? DualBound.Of(problem, point, duals)
            : double.NegativeInfinity;

        // A checked point below the bound shows that HiGHS has gone wrong.
        bound = best is not null && bound > best.Objective + settings.Gap.At(best.Objective) ? double.NegativeInfinity : bound;
        SearchEnd end = result.Status switch
        {
            HighsStatus.Interrupted => settings.Deadline.Expired || !IsOutOfMemory() ? SearchEnd.Deadline : SearchEnd.MemoryLimit,
            HighsStatus.NodeLimit => SearchEnd.NodeLimit,
            _ => SearchEnd.Exhausted,
        };
        return new(end, best, bound, result.Nodes <= 1 ? bound : double.NegativeInfinity, result.Nodes, 0);
    }

    /// <summary>Rounding the integers can break rows with large coefficients; solving again for the rest mends them.</summary>
    private static Solution? Repair(double[] point, Problem problem, IGate gate, Deadline deadline)
    {
        SimplexSolver lp = LinearPrograms.Load(DiscreteChoices.Fix(problem, point), deadline);
        return lp.Solve() == LpStatus.Optimal ? gate.Check(lp.Primal, Name) : null;
    }
}
