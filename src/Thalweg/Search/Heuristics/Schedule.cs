using Thalweg.Numerics;

namespace Thalweg.Search.Heuristics;

/// <summary>
/// The joint account of one worker's heuristics. Each has a budget of its own; but once there is a solution, all together are
/// held to a share of the work, which falls as that solution ages.
/// </summary>
internal sealed class Schedule
{
    /// <summary>The shares when the best solution was found long ago, and just now.</summary>
    private const double StaleShare = 0.1, FreshShare = 0.22;

    private const long Allowance = 1_000_000;

    private Solution? _best;
    private long _improvedAt;
    private long _spentWithSolution;

    /// <summary>The same heuristic, on this account.</summary>
    public IHeuristic Add(IHeuristic heuristic) => new Entry(this, heuristic);

    private bool HasRoom(SearchState search)
    {
        long work = search.Work;
        (_best, _improvedAt) = (search.Incumbent.Best, search.Incumbent.Best == _best ? _improvedAt : work);
        double share = StaleShare + ((FreshShare - StaleShare) * _improvedAt / (work + 1));
        return _best is null
            || _spentWithSolution <= Allowance + (share * Math.Max(work, search.Status is null ? Effort.Scale(search) : 0));
    }

    private sealed class Entry(Schedule schedule, IHeuristic heuristic) : IHeuristic
    {
        public string Name => heuristic.Name;

        public bool IsDue(SearchState search) => schedule.HasRoom(search) && heuristic.IsDue(search);

        public void Run(SearchState search)
        {
            (Method family, long before, bool hadSolution) =
                (search.Log[Effort.Family], search.Work, search.Incumbent.Best is not null);
            heuristic.Run(search);
            family.Work += search.Work - before;
            schedule._spentWithSolution += hadSolution ? search.Work - before : 0;
        }
    }
}
