using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Presolve.Reductions;

/// <summary>
/// Propagates the value at which a binary relaxes an inequality. The slack that the row then always has comes off the binary's
/// coefficient (Savelsbergh 1994). This removes a big M whose binary also switches the row's other terms off.
/// </summary>
internal sealed class ImpliedCoefficients() : Reduction("implied-coefficients", "Reduce a big M by the bounds its binary implies")
{
    /// <summary>The budget in passes over the problem, and the most work in all.</summary>
    private const long MostPasses = 100, MostWork = 3_000_000;

    private const long WorkPerProbe = 2000;

    /// <summary>A smaller coefficient would come near the feasibility tolerance, unless it is only rounding error.</summary>
    private const double LeastCoefficient = 1e-3, Noise = 1e-11;

    /// <summary>A coefficient must shrink by this share.</summary>
    private const double LeastGain = 0.05;

    public override bool Applies(Workspace workspace) => workspace.IsInteger.Contains(true);

    public override void Apply(Workspace workspace)
    {
        var propagator = new Propagator(workspace, Conflicts.Certain);
        long end = workspace.Work + Math.Min(MostWork, (MostPasses * workspace.Size) + WorkPerProbe);

        // Each new row rests on the old one, so a row changes only once.
        Dictionary<int, Row> tightened = [];
        List<(int Index, double Coefficient)> relaxed = [];
        for (int probe = 0; probe < 2 * workspace.VariableCount && workspace.Work < end; probe++)
        {
            (int binary, int value) = Math.DivRem(probe, 2);
            relaxed.Clear();
            foreach ((int index, double coefficient) in workspace.IsBinary(binary) ? workspace.Columns[binary] : [])
            {
                Row row = workspace.Rows[index];
                if (row.Sense() * coefficient * (1 - (2 * value)) > 0 && !tightened.ContainsKey(index) && IsBigM(workspace, row))
                {
                    relaxed.Add((index, coefficient));
                }
            }

            if (relaxed.Count > 0 && !workspace.Deadline.Expired)
            {
                propagator.Narrow(binary, Interval.Point(value));
                foreach ((int index, double coefficient) in propagator.Propagate(WorkPerProbe) == 0 ? relaxed : [])
                {
                    if (Tightened(workspace.Rows[index], binary, coefficient, value, propagator.Ranges) is { } row)
                    {
                        tightened[index] = row;
                    }
                }

                propagator.TakeBack();
            }
        }

        foreach ((int index, Row row) in tightened)
        {
            workspace.SetRow(index, row);
        }
    }

    /// <summary>Rows of integers alone are left as they are, since cuts look for their whole coefficients.</summary>
    private static bool IsBigM(Workspace workspace, Row row)
    {
        workspace.Work += row.Body.Count;
        return Array.Exists(row.Body.Nodes, node => !workspace.Graph.IsVariable(node) || !workspace.IsInteger[node]);
    }

    private static Row? Tightened(Row row, int binary, double coefficient, int value, Interval[] ranges)
    {
        int sense = row.Sense();
        Interval side = Interval.Point(row.SideAhead(sense));
        Interval slack = sense * (side - Activity.Of(row.Body, ranges).Range);
        double size = Math.Abs(coefficient), left = size - slack.Lower;
        left = left <= Noise ? 0 : Math.Max(left, LeastCoefficient);
        if (!(left <= (1 - LeastGain) * size))
        {
            return null;
        }

        // The row stays as it is at the binary's other value.
        double kept = Math.CopySign(left, coefficient);
        side = value == 0 ? side - Interval.Point(coefficient) + kept : side;
        LinearForm body = left == 0 ? row.Body.Without(binary)
            : new(row.Body.Nodes, [.. row.Body.Nodes.Zip(row.Body.Coefficients, (node, old) => node == binary ? kept : old)], 0);
        return sense > 0 ? new(body, row.Lower, side.Upper) : new(body, side.Lower, row.Upper);
    }
}
