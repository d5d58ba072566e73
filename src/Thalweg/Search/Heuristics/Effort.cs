using Thalweg.Numerics;

namespace Thalweg.Search.Heuristics;

/// <summary>The budget of a heuristic, which follows its success.</summary>
internal static class Effort
{
    /// <summary>
    /// Whether the heuristic may run. Its share of all work is larger while there is no solution, and rises and falls with the
    /// share of its calls that found a better one.
    /// </summary>
    public static bool Allows(SearchState search, IHeuristic heuristic, double share, long allowance = 0)
    {
        Method method = search.Log[heuristic.Name];
        double success = (method.Successes + 0.5) / (method.Calls + 5.0);
        double factor = search.Incumbent.Best is null ? 2 : Math.Clamp(10 * success, 0.25, 2);
        return method.Work <= allowance + (share * factor * search.Work);
    }
}
