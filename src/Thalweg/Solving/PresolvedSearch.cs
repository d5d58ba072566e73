using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Presolve;
using Thalweg.Search;

namespace Thalweg.Solving;

/// <summary>
/// Presolves a problem, hands the rest to a method, and gives the result in the terms of the problem as it came.
/// </summary>
internal static class PresolvedSearch
{
    public static SearchResult Solve(Problem problem, IGate gate, SearchSettings settings, MethodLog log, SolveMethod method)
    {
        if (settings.Deadline.Expired)
        {
            return SearchResult.Nothing with { End = SearchEnd.Deadline, Best = settings.Known, Ranked = settings.Ranked };
        }

        (double cutoff, double cutoffBound) = CutoffOf(settings);
        PresolveOptions options = new(log)
        {
            Debug = settings.Debug,
            Cutoff = cutoff,
            DualReductions = !settings.KeepsAllSolutions,
            Kept = settings.Variables?.Columns ?? [],
        };
        PresolveResult presolved = Presolver.Run(problem, options, settings.Deadline);
        SearchResult known = SearchResult.Nothing with { Best = settings.Known, Ranked = settings.Ranked, Work = presolved.Work };
        if (presolved.Reduced is not { } reduced)
        {
            return known.Then(SearchResult.Nothing with { Bound = cutoffBound, RootBound = cutoffBound, IsRankingProved = true });
        }

        // A known solution need not have survived, so its point is merely the nearest in the box.
        Dictionary<double[], Solution> originals = [];
        Solution Project(Solution solution)
        {
            originals[solution.ModelPoint] = solution;
            double[] point = presolved.Project(solution.Point);
            double Clamp(double value, int j) => new Interval(reduced.Lower[j], reduced.Upper[j]).Clamp(value);
            return solution with { Point = [.. point.Select(Clamp)] };
        }

        Solution Postsolve(Solution solution) =>
            originals.GetValueOrDefault(solution.ModelPoint) ?? solution with { Point = presolved.Postsolve(solution.Point) };

        SearchSettings inner = settings with
        {
            Debug = presolved.Debug,
            Start = settings.Start is { } start ? presolved.Project(start) : null,
            Known = settings.Known is { } best ? Project(best) : null,
            Ranked = [.. settings.Ranked.Select(Project)],
            Variables = settings.Variables?.After(presolved),
            WorkLimit = settings.WorkLimit - presolved.Work,
        };
        SearchResult result = method(reduced, new MappedGate(gate, presolved.Postsolve), inner, log);
        return known.Then(result with
        {
            Best = result.Best is null ? null : Postsolve(result.Best),
            Ranked = [.. result.Ranked.Select(Postsolve)],
            Bound = Math.Min(result.Bound, cutoffBound),
            RootBound = Math.Min(result.RootBound, cutoffBound),
        });
    }

    /// <summary>
    /// The objective beyond which presolve may drop points, and a bound on those. A known solution gives one a gap above its own,
    /// so that the problem keeps an interior if that solution is optimal.
    /// </summary>
    private static (double Cutoff, double Bound) CutoffOf(SearchSettings settings)
    {
        double byKnown = settings is { Known.Objective: var objective, Ranking: null }
            ? objective + Math.Max(settings.Gap.At(objective), Conflicts.Certain * Math.Max(1, Math.Abs(objective)))
            : double.PositiveInfinity;
        return byKnown < settings.Cutoff ? (byKnown, byKnown) : (settings.Cutoff, settings.CutoffBound ?? settings.Cutoff);
    }
}
