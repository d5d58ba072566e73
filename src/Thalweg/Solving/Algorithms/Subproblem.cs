using Thalweg.Engines.Simplex;
using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Search.Heuristics;

namespace Thalweg.Solving.Algorithms;

/// <summary>
/// Settles one choice of the discrete variables: fixes it in the LP, and cuts until that is infeasible or no better than the
/// incumbent. The rows with a dual, or with an entry in the Farkas ray, then prove as much to any master that holds them.
/// </summary>
internal sealed class Subproblem(SearchState search, CuttingPlanes planes)
{
    public const string Name = "algorithm.subproblems";

    private const int MostRounds = 200;

    /// <summary>The share of the allowed gap by which a settled choice may stay below the incumbent.</summary>
    private const double GapShare = 0.1;

    /// <summary>A point that misses its rows by more than this is not worth the gate's time.</summary>
    private const double LargestViolation = 1e3 * Tolerances.Feasibility;

    /// <summary>Whether the search's incumbent has met its match in a bound.</summary>
    private bool IsMatched(double bound) =>
        search.Incumbent.Best is { } best && bound >= best.Objective - (GapShare * search.Settings.Gap.At(best.Objective));

    /// <summary>Settles the point's choice, and calls back while the LP holds the proof.</summary>
    public void Settle(double[] point, Action onProof)
    {
        Problem restricted = DiscreteChoices.Fix(search.Problem, point);
        int mark = search.Domain.Mark;
        if (Enumerable.Range(0, restricted.VariableCount)
            .All(j => search.Domain.Decide(new(j, restricted.Lower[j], restricted.Upper[j]))))
        {
            double bound = planes.Run((round, bound) => IsMatched(bound) || (Offer() && IsMatched(bound)) || round >= MostRounds);
            bool isOpen = search.Status == LpStatus.Optimal && !IsMatched(bound);
            if (search.Status is LpStatus.Optimal or LpStatus.Infeasible)
            {
                onProof();
            }

            if (isOpen && !search.Deadline.Expired)
            {
                // The cuts have converged on a point that the gate refuses.
                search.ContinuousSolver.Polish(search.Point.Values);
            }
        }

        search.Domain.Undo(mark);
    }

    private bool Offer() => search.Point.RowViolation <= LargestViolation
        && !(search.Point.TrueObjective >= search.Incumbent.Best?.Objective) && search.Offer(search.Point.Values, Name);
}
