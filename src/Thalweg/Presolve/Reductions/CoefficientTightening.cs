using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Presolve.Reductions;

/// <summary>
/// In an inequality whose body can exceed its side by at most e, an integer's coefficient need not be larger than e: one step
/// from its worst bound already satisfies the row (Savelsbergh 1994). The other terms may be nonlinear.
/// </summary>
internal sealed class CoefficientTightening() : Reduction("coefficients", "Reduce the coefficients of integers, such as a big M")
{
    /// <summary>A smaller coefficient would come near the feasibility tolerance.</summary>
    private const double LeastCoefficient = 1e-3;

    private const double LeastGain = 1e-3;

    public override void Apply(Workspace workspace)
    {
        for (int i = 0; i < workspace.Rows.Count; i++)
        {
            Row row = workspace.Rows[i];
            if (row.Sense() != 0 && !row.Body.IsConstant && Tightened(workspace, row) is { } tighter)
            {
                workspace.SetRow(i, tighter);
            }
        }
    }

    private static Row? Tightened(Workspace workspace, Row row)
    {
        int sense = row.Sense();
        Interval side = Interval.Point(row.SideAhead(sense));
        double excess = Math.Max(LeastCoefficient, (sense * (Activity.Of(row.Body, workspace.Ranges).Range - side)).Upper);
        double[]? coefficients = null;
        for (int k = 0; k < row.Body.Count; k++)
        {
            (int node, double coefficient) = (row.Body.Nodes[k], row.Body.Coefficients[k]);
            if (Math.Abs(coefficient) > excess * (1 + LeastGain) && workspace.Graph.IsVariable(node) && workspace.IsInteger[node])
            {
                Interval worst =
                    Interval.Point(sense * coefficient > 0 ? workspace.Ranges[node].Upper : workspace.Ranges[node].Lower);
                coefficients ??= [.. row.Body.Coefficients];
                coefficients[k] = Math.CopySign(excess, coefficient);
                side = side - (coefficient * worst) + (coefficients[k] * worst);
            }
        }

        return coefficients is null ? null : new(
            new(row.Body.Nodes, coefficients, 0), sense > 0 ? row.Lower : side.Lower, sense > 0 ? side.Upper : row.Upper);
    }
}
