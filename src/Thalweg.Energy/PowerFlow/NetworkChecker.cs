using Thalweg.Energy.PowerFlow;

namespace Thalweg.Energy;

/// <summary>Checks an operating point by the physics of the network, with nothing of the formulation that found it.</summary>
public static class NetworkChecker
{
    /// <summary>Recomputes the flows, the losses, the cost and every violation from the voltages and the outputs.</summary>
    /// <exception cref="ArgumentException">
    /// The point does not have an entry for each bus, generator and DC line, or the DC model meets a branch without reactance.
    /// </exception>
    public static NetworkCheck Check(
        this PowerNetwork network, OperatingPoint point,
        PowerFlowModel model = PowerFlowModel.Ac, FlowLimit flowLimit = FlowLimit.ApparentPower)
    {
        ArgumentNullException.ThrowIfNull(network);
        ArgumentNullException.ThrowIfNull(point);
        RequireCount("buses", point.Buses.Count, network.Buses.Count);
        RequireCount("generators", point.Generators.Count, network.Generators.Count);
        RequireCount("DC lines", point.DcLines.Count, network.DcLines.Count);
        return new PointAudit(network, point, model == PowerFlowModel.Ac, flowLimit).Run();
    }

    private static void RequireCount(string parts, int actual, int expected)
    {
        if (actual != expected)
        {
            throw new ArgumentException($"The point has {actual} {parts}, and the network {expected}.");
        }
    }
}
