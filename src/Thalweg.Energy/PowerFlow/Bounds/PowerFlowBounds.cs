using Thalweg.Energy.PowerFlow.Formulations;
using Thalweg.Numerics;
using Thalweg.Solving;

namespace Thalweg.Energy.PowerFlow.Bounds;

/// <summary>Computes the bound of one relaxation of the AC model.</summary>
/// <remarks>
/// All but QC are the solver's own lifted relaxations of the model in complex voltages. The QC model is convex except for the
/// costs, so the weakest of them leaves it as it is, and relaxes a nonconvex cost by its envelopes.
/// </remarks>
internal static class PowerFlowBounds
{
    /// <summary>The result has no point, and its status is that of the relaxation.</summary>
    /// <exception cref="ArgumentException">A cost or an angle range cannot be relaxed, since a limit is missing.</exception>
    /// <exception cref="DeadlineException">Time ran out before the model was built.</exception>
    public static SolveResult Compute(
        PowerNetwork network, PowerFlowOptions options, PowerFlowRelaxation relaxation, Deadline deadline, MethodLog log)
    {
        OperatingPoint start = StartPoints.Flat(network);
        Formulation formulation = relaxation == PowerFlowRelaxation.Qc
            ? Formulation.Qc(network, options, start, deadline)
            : Formulation.Exact(network, options, start, deadline);
        TimeSpan? left = deadline.RemainingSeconds is < int.MaxValue and double seconds ? TimeSpan.FromSeconds(seconds) : null;
        try
        {
            SolveOptions solver = options.Solver with { TimeLimit = left, Progress = null };
            var bounds = new RootBounds(formulation.Model, solver, deadline.Cancellation);
            RootRelaxation kind = relaxation switch
            {
                PowerFlowRelaxation.Sdp => RootRelaxation.Sdp,
                PowerFlowRelaxation.SocCuts => RootRelaxation.SocCuts,
                _ => RootRelaxation.Soc,
            };
            SolveResult result = bounds.Compute(kind);
            result = result.Status == SolveStatus.Infeasible ? bounds.Compute(kind, isWidened: true) : result;
            foreach (Method method in result.Statistics)
            {
                log[method.Name].Absorb(method);
            }

            return result;
        }
        catch (NotSupportedException refusal)
        {
            throw new ArgumentException(
                "A relaxation needs limits on each power with a nonconvex piecewise-linear cost, and on the voltages of each "
                + "branch whose angle range is over 180 degrees.",
                refusal);
        }
    }
}
