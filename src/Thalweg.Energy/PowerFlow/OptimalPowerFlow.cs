using Thalweg.Energy.PowerFlow;

namespace Thalweg.Energy;

/// <summary>Finds the cheapest way to run a network.</summary>
public static class OptimalPowerFlow
{
    /// <summary>
    /// Finds a locally optimal dispatch with its prices, and then, unless the algorithm is <see cref="Algorithm.Local"/>, proves
    /// it optimal or finds a better one. Cancelling does not throw: it ends the solve with <see cref="SolveStatus.Interrupted"/>.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// A setting is unknown, an option has no meaning for a power flow, the start is of another network, or the DC model meets a
    /// branch without reactance.
    /// </exception>
    public static PowerFlowResult Solve(
        this PowerNetwork network, PowerFlowOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(network);
        return new PowerFlowSolver(network, options ?? new(), cancellationToken).Run();
    }
}
