using Thalweg.Energy;
using Thalweg.Energy.PowerFlow;

namespace Thalweg.Cli.Opf;

/// <summary>
/// How a run of opf ended. It has no result if it was stopped while reading, and then perhaps no network either.
/// </summary>
/// <param name="General">The answer as that of any solve.</param>
/// <param name="Options">The model and the kind of flow limit that were asked for.</param>
/// <param name="Network">The case.</param>
/// <param name="Result">What the solve found.</param>
internal sealed record OpfAnswer(Answer General, PowerFlowOptions Options, PowerNetwork? Network, PowerFlowResult? Result)
{
    /// <summary>Null unless a point was found.</summary>
    public SolvedNetwork? Solved =>
        Network is not null && Result is { HasSolution: true } ? new(Network, Result.Point, Result.Check, Options.Model) : null;
}
