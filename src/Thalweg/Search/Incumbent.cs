using Thalweg.Numerics;

namespace Thalweg.Search;

/// <summary>A point that has passed the check on the user's model.</summary>
/// <param name="Objective">Its objective, to be minimised.</param>
/// <param name="Point">Its values in the problem being searched.</param>
/// <param name="ModelPoint">Its values in the user's model.</param>
/// <param name="Violation">Its largest scaled violation there.</param>
/// <param name="Source">The method that found it.</param>
internal sealed record Solution(double Objective, double[] Point, double[] ModelPoint, double Violation, string Source);

/// <summary>The distance between objective and bound at which a solve is done.</summary>
internal readonly record struct GapLimit(double Relative, double Absolute)
{
    public double At(double objective) => Math.Max(Absolute, Math.Min(Relative, 1) * Math.Abs(objective));

    public bool IsMet(double objective, double bound) => objective - bound <= At(objective);
}

/// <summary>The best solutions that one worker knows, and the objective beyond which it no longer looks.</summary>
/// <param name="gap">The gap that is allowed.</param>
/// <param name="step">The objective of every solution of the problem is the offset plus a multiple of this, unless it is
/// 0.</param>
/// <param name="offset">See the step.</param>
/// <param name="ranking">Null if only the best solution is sought.</param>
internal sealed class Incumbent(GapLimit gap, double step, double offset = 0, Ranking? ranking = null)
{
    /// <summary>
    /// The share of the allowed gap that the cut-off gives away, so that the final gap is met despite rounding.
    /// </summary>
    private const double GapShare = 0.99;

    /// <summary>Objectives that are this close, relative to their size, differ by rounding alone.</summary>
    private const double Noise = 1e-10;

    public Solution? Best { get; private set; }

    /// <summary>Null if only the best solution is sought.</summary>
    public SolutionPool? Pool { get; } = ranking is null ? null : new(ranking);

    /// <summary>Only solutions below this are sought.</summary>
    public double Cutoff { get; private set; } = double.PositiveInfinity;

    /// <summary>What is proved of the solutions that are not sought: none is below this.</summary>
    public double CutoffBound { get; private set; } = double.PositiveInfinity;

    /// <summary>The least bound of the nodes that were closed below the cut-off, each against a solution of the pool.</summary>
    public double ClosedBound { get; private set; } = double.PositiveInfinity;

    /// <summary>Keeps the solution if it is among those sought and better than what it replaces, and says so.</summary>
    public bool TryImprove(Solution solution)
    {
        if (!(Pool?.TryAdd(solution) ?? !(solution.Objective >= Best?.Objective)))
        {
            return false;
        }

        Best = Pool?.Solutions[0] ?? solution;
        if ((Pool is null || solution.Objective < -Tolerances.Huge ? solution : Pool.Last) is { } last)
        {
            (double cutoff, double bound) = CutoffOf(last);
            Limit(cutoff, bound);
        }

        return true;
    }

    /// <summary>
    /// Gives up on a node that can at most improve on this one solution, if its bound shows that it cannot by enough.
    /// </summary>
    public bool TryClose(Solution solution, double nodeBound)
    {
        (double cutoff, double bound) = CutoffOf(solution);
        if (nodeBound >= cutoff)
        {
            ClosedBound = Math.Min(ClosedBound, Math.Max(bound, nodeBound));
        }

        return nodeBound >= cutoff;
    }

    /// <summary>Gives up on solutions at or above the cut-off, all of which are known to be at least the bound.</summary>
    public void Limit(double cutoff, double bound) =>
        (Cutoff, CutoffBound) = (Math.Min(Cutoff, cutoff), Math.Min(CutoffBound, bound));

    /// <summary>
    /// A solution from before a reduction may lie between the steps of this problem, so they count from the offset.
    /// </summary>
    private (double Cutoff, double Bound) CutoffOf(Solution solution)
    {
        double objective = solution.Objective, byGap = objective - (GapShare * gap.At(objective));
        double noise = Noise * Math.Max(1, Math.Max(Math.Abs(objective), Math.Abs(offset)));
        double firstNotSought = offset + (step * Math.Ceiling((Math.Min(byGap, objective - noise) - offset) / step));
        double byStep = firstNotSought - step + Math.Max(0.01 * step, 100 * Tolerances.Feasibility);
        return step > noise && byStep < byGap
            ? (byStep, firstNotSought >= objective - noise ? objective : firstNotSought)
            : (byGap, byGap);
    }
}
