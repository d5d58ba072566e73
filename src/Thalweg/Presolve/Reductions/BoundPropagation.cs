using Thalweg.Numerics;

namespace Thalweg.Presolve.Reductions;

/// <summary>
/// Takes over what propagation finds: always the bounds of integers and the variables that it fixes, and if asked the bounds
/// of continuous variables, which help relaxations but make linear and local solves degenerate.
/// </summary>
internal sealed class BoundPropagation(bool keepsContinuous) : Reduction(
    keepsContinuous ? "bounds" : "propagation",
    keepsContinuous ? "Keep the implied bounds of continuous variables" : "Fix variables and bound integers by propagation")
{
    /// <summary>A bound this near to an integer owes the difference to outward rounding.</summary>
    private const double RoundingNoise = 1e-13;

    /// <summary>A narrower box would leave rounded data no room.</summary>
    private const double LeastWidth = 1e-5;

    public override void Apply(Workspace workspace)
    {
        var propagator = new Propagator(workspace, Conflicts.Certain);
        workspace.Report(propagator.PropagateAll());
        Adopt(workspace, propagator.Ranges, keepsContinuous);
    }

    public static void Adopt(Workspace workspace, Interval[] ranges, bool keepsContinuous)
    {
        static double Snap(double bound) =>
            Math.Abs(bound - Math.Round(bound)) <= RoundingNoise ? Math.Round(bound) + 0.0 : bound;

        for (int j = 0; j < workspace.VariableCount; j++)
        {
            Interval range = ranges[j];
            if (range != workspace.Ranges[j]
                && (workspace.IsInteger[j] || keepsContinuous || range.Width <= Workspace.FixedWidth))
            {
                double room = range.Width is > Workspace.FixedWidth and < LeastWidth ? LeastWidth : 0;
                workspace.Tighten(j, new(Snap(range.Lower) - room, Snap(range.Upper) + room));
            }
        }
    }
}
