using Thalweg.Numerics;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Heuristics;

/// <summary>The budget of a heuristic: a share of the search's work, which follows its success.</summary>
internal static class Effort
{
    /// <summary>The method whose work is that of all scheduled heuristics.</summary>
    public const string Family = "heuristics";

    /// <summary>While there is no solution, each share is this many times as large.</summary>
    private const double Urgency = 4;

    private const double LeastFactor = 0.3, LargestFactor = 2;

    private const double LargestForecast = 2e9;

    /// <summary>Whether the heuristic has not overdrawn its budget.</summary>
    public static bool Allows(SearchState search, IHeuristic heuristic, double share, long allowance = 0) =>
        Left(search, heuristic, share) + allowance >= 0;

    /// <summary>The work that the heuristic has saved up; negative if it has overdrawn.</summary>
    public static long Left(SearchState search, IHeuristic heuristic, double share)
    {
        Method method = search.Log[heuristic.Name];
        double factor = search.Incumbent.Best is not { } best ? Urgency
            : best.Source == heuristic.Name ? LargestFactor
            : Math.Clamp(6 * (method.Successes + 0.7) / (method.Calls + 4.0), LeastFactor, LargestFactor);
        return (long)(share * factor * Scale(search)) - method.Work;
    }

    /// <summary>
    /// The work so far outside the heuristics. Before the root is solved, a forecast of what that will take stands in.
    /// </summary>
    public static long Scale(SearchState search)
    {
        Formulation formulation = search.Formulation;
        double rows = formulation.Rows.Length + (2.0 * formulation.Terms.Length);
        double forecast = search.Status is null ? Math.Min(LargestForecast, 5 * rows * (rows + formulation.ColumnCount)) : 0;
        return Math.Max(search.Work - search.Log[Family].Work, (long)forecast);
    }

    /// <summary>A rough count of the entries of a problem, to which the work of setting up a solver is proportional.</summary>
    public static long SizeOf(Expressions.Problem problem) =>
        problem.Objective.Count + (3L * problem.Graph.Count) + problem.Rows.Sum(row => 2L + row.Body.Count)
        + problem.Cones.Sum(cone => cone.Size);
}
