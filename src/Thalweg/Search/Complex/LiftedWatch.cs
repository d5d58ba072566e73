using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Search.Complex;

/// <summary>Checks the complex search against the debug solution, for as long as that is better than the cut-off.</summary>
internal sealed class LiftedWatch
{
    /// <summary>A box holds the solution if it misses it by no more than this, relatively.</summary>
    private const double Rounding = 1e-9;

    private readonly DebugSolution _solution;
    private readonly Incumbent _incumbent;
    private readonly bool[] _isAngle, _isSum;

    public LiftedWatch(LiftedModel model, DebugSolution solution, Incumbent incumbent)
    {
        (_solution, _incumbent) = (solution with { Point = model.Lift(solution.Point) }, incumbent);
        (_isAngle, _isSum) = (new bool[model.ColumnCount], new bool[model.ColumnCount]);
        Array.ForEach(model.Hubs, hub => Array.ForEach(hub.Parts, part => _isSum[part.Column] = true));
        Array.ForEach(model.Minors, minor => _isAngle[minor.Angle] = true);
    }

    public bool IsActive => !DebugSolution.Allows(_solution.Objective, _incumbent.Cutoff, double.PositiveInfinity);

    public bool IsIn(PolarBox box)
    {
        for (int column = 0; column < box.Count; column++)
        {
            double value = ValueIn(box, column), slack = Rounding * Math.Max(1, Math.Abs(value));

            // The sum of a hub is held by rows, which the solution meets only within the tolerance.
            if (_isSum[column] ? !DebugSolution.Allows(value, box.Lower[column], box.Upper[column])
                : value < box.Lower[column] - slack || value > box.Upper[column] + slack)
            {
                return false;
            }
        }

        return IsActive && !box.IsEmpty;
    }

    /// <summary>Checks a box that has been narrowed, if it held the solution before.</summary>
    public void CheckKept(string culprit, PolarBox box, bool held)
    {
        for (int column = 0; column < box.Count && held && IsActive; column++)
        {
            if (box.IsEmpty || !DebugSolution.Allows(ValueIn(box, column), box.Lower[column], box.Upper[column]))
            {
                throw box.IsEmpty ? DebugSolution.Failure(culprit, $"a box that holds it is pruned")
                    : DebugSolution.Failure(culprit, $"column {column} is {ValueIn(box, column)}, outside {box[column]}");
            }
        }
    }

    /// <summary>Checks a row, in which only the last column may be -1 for none.</summary>
    public void CheckRow(string culprit, ReadOnlySpan<int> columns, ReadOnlySpan<double> coefficients, Interval sides) =>
        _solution.CheckRow(culprit, columns is [.., < 0] ? columns[..^1] : columns, coefficients, sides.Lower, sides.Upper);

    public void CheckBound(string culprit, PolarBox box, double bound)
    {
        if (!DebugSolution.Allows(_solution.Objective, bound, double.PositiveInfinity) && IsIn(box))
        {
            throw DebugSolution.Failure(culprit, $"the bound {bound} is above its objective {_solution.Objective}");
        }
    }

    private double ValueIn(PolarBox box, int column) =>
        _isAngle[column] ? Arcs.Nearest(_solution.Point[column], box[column]) : _solution.Point[column];
}
