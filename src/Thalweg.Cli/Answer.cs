using System.Text.Json;
using Thalweg.Formats;
using Thalweg.Solving;

namespace Thalweg.Cli;

/// <summary>How a run ended. It has no result if it was stopped while reading, and then perhaps no model either.</summary>
internal sealed record Answer(SolveStatus Status, LoadedModel? Input, SolveResult? Result)
{
    /// <summary>The relaxation of which the status and the bound speak; null for the model itself.</summary>
    public RootRelaxation? Relaxation { get; init; }

    /// <summary>The best solutions; null unless they were asked for.</summary>
    public IReadOnlyList<RankedSolution>? Solutions { get; init; }

    public string StatusName => JsonNamingPolicy.SnakeCaseLower.ConvertName(Status.ToString());

    public string? Message => Result is null ? "Stopped while reading the input." : Result.Message;
}
