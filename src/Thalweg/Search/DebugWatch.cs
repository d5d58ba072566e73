using Thalweg.Expressions;

namespace Thalweg.Search;

/// <summary>Checks the steps of a search against the debug solution, for as long as that is better than the cut-off.</summary>
internal sealed class DebugWatch(DebugSolution solution, Incumbent incumbent)
{
    /// <summary>A box holds the solution if it misses it by no more than rounding.</summary>
    private const double Rounding = 1e-12;

    private bool IsActive => !DebugSolution.Allows(solution.Objective, incumbent.Cutoff, double.PositiveInfinity);

    public void CheckBounds(string culprit, Box box, int column, double lower, double upper)
    {
        if (!DebugSolution.Allows(solution.Point[column], lower, upper) && IsIn(box))
        {
            solution.CheckBounds(culprit, column, lower, upper);
        }
    }

    /// <summary>Checks a row that is claimed for the box, or for everywhere if there is none.</summary>
    public void CheckRow(
        string culprit, Box? box, ReadOnlySpan<int> columns, ReadOnlySpan<double> values, double lower, double upper)
    {
        if (box is null ? IsActive : IsIn(box))
        {
            solution.CheckRow(culprit, columns, values, lower, upper);
        }
    }

    public void CheckObjectiveBound(string culprit, Box box, double bound)
    {
        if (!DebugSolution.Allows(solution.Objective, bound, double.PositiveInfinity) && IsIn(box))
        {
            throw DebugSolution.Failure(culprit, $"the bound {bound} is above its objective {solution.Objective}");
        }
    }

    public void CheckPrune(string culprit, Box box)
    {
        if (IsIn(box))
        {
            throw DebugSolution.Failure(culprit, $"a box that holds it is pruned");
        }
    }

    private bool IsIn(Box box)
    {
        for (int column = 0; column < box.Count; column++)
        {
            double value = solution.Point[column], slack = Rounding * Math.Abs(value);
            if (value < box.Lower[column] - slack || value > box.Upper[column] + slack)
            {
                return false;
            }
        }

        return IsActive;
    }
}
