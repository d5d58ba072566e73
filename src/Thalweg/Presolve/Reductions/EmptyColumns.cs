using Thalweg.Numerics;

namespace Thalweg.Presolve.Reductions;

/// <summary>Fixes a variable that occurs nowhere but in the linear objective at its best bound, if that is finite.</summary>
internal sealed class EmptyColumns() : Reduction("empty-columns", "Fix variables that occur in no constraint")
{
    public override void Apply(Workspace workspace)
    {
        for (int j = 0; j < workspace.VariableCount && workspace.Options.DualReductions; j++)
        {
            if (workspace.Columns[j].IsEmpty && workspace.Usages[j] == Usage.None)
            {
                double cost = workspace.Objective.CoefficientOf(j);
                double best = workspace.Ranges[j].Clamp(cost == 0 ? 0 : -cost * double.PositiveInfinity);
                workspace.DroppedPoints |= Math.Abs(best) < Tolerances.Huge && workspace.Tighten(j, Interval.Point(best));
            }
        }
    }
}
