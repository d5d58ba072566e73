using Thalweg.Expressions;

namespace Thalweg.Presolve.Reductions;

/// <summary>
/// With a constant y, an exponential cone says z &lt;= y log(x / y). A variable that stands for z, and that nothing but the cone
/// keeps from rising, need not stay below the least value of the right side. That bound lets a big M on z be reduced.
/// </summary>
internal sealed class ConeDualBounds() : Reduction("cone-dual", "Bound variables that only an exponential cone holds down")
{
    public override bool Applies(Workspace workspace) => workspace.Cones.Count > 0 && workspace.Options.DualReductions;

    public override void Apply(Workspace workspace)
    {
        int[] uses = new int[workspace.VariableCount];
        foreach (int variable in workspace.Cones.SelectMany(cone => cone.Variables))
        {
            uses[variable]++;
        }

        foreach (ConeRow cone in workspace.Cones)
        {
            if (cone is { Kind: ConeKind.Exponential, Entries: [var x, { IsConstant: true, Constant: > 0 and var y }, var z] }
                && z is { Nodes: [int j], Coefficients: [var slope] } && uses[j] == 1 && MayMove(workspace, j, slope)
                && y * Math.Log(GraphIntervals.RangeOf(x, workspace.Ranges).Lower / y) is var least && double.IsFinite(least))
            {
                double safe = workspace.Ranges[j].Clamp((least - z.Constant) / slope);
                workspace.DroppedPoints |=
                    workspace.Tighten(j, slope > 0 ? new(safe, double.PositiveInfinity) : new(double.NegativeInfinity, safe));
            }
        }
    }

    private static bool MayMove(Workspace workspace, int variable, double direction)
    {
        foreach ((int index, double coefficient) in workspace.Columns[variable])
        {
            if (double.IsFinite(workspace.Rows[index].SideAhead(direction * coefficient)))
            {
                return false;
            }
        }

        return !workspace.IsInteger[variable] && workspace.Usages[variable] == Usage.ConeMember
            && direction * workspace.Objective.CoefficientOf(variable) <= 0;
    }
}
