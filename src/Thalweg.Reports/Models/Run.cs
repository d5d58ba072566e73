using Thalweg.Numerics;

namespace Thalweg.Reports.Models;

/// <summary>Where a solve of any kind ended, and what it spent.</summary>
internal sealed record Run(TimeSpan Elapsed, double? Objective, double Bound, long Nodes, IReadOnlyList<Method> Statistics)
{
    public static Run Of(SolveResult result) =>
        new(result.Elapsed, result.Objective, result.Bound, result.Nodes, result.Statistics);
}
