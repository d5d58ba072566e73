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

/// <summary>The best solution that one worker knows, and the objective beyond which it no longer looks.</summary>
/// <param name="gap">The gap that is allowed.</param>
/// <param name="step">A number of which the objectives of any two solutions differ by a multiple, or 0.</param>
internal sealed class Incumbent(GapLimit gap, double step)
{
    /// <summary>The share of the allowed gap that the cut-off gives away, so that the final gap is met despite rounding.</summary>
    private const double GapShare = 0.99;

    public Solution? Best { get; private set; }

    /// <summary>Only solutions below this are sought.</summary>
    public double Cutoff { get; private set; } = double.PositiveInfinity;

    /// <summary>What is proved of the solutions that are not sought: none is below this.</summary>
    public double CutoffBound { get; private set; } = double.PositiveInfinity;

    /// <summary>Keeps the solution if it is better, and says so.</summary>
    public bool TryImprove(Solution solution)
    {
        if (solution.Objective >= Best?.Objective)
        {
            return false;
        }

        Best = solution;
        double byGap = solution.Objective - (GapShare * gap.At(solution.Objective));
        double byStep = solution.Objective - step + Math.Max(0.01 * step, 100 * Tolerances.Feasibility);
        Limit(Math.Min(byGap, byStep), byStep < byGap ? solution.Objective : byGap);
        return true;
    }

    /// <summary>Gives up on solutions at or above the cut-off, all of which are known to be at least the bound.</summary>
    public void Limit(double cutoff, double bound) => (Cutoff, CutoffBound) = (Math.Min(Cutoff, cutoff), Math.Min(CutoffBound, bound));
}
