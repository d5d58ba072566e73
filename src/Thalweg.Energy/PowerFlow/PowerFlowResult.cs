using System.Diagnostics.CodeAnalysis;
using Thalweg.Numerics;

namespace Thalweg.Energy;

/// <summary>
/// What an optimal power flow found: a status, the best checked point if there is one, and a bound on the cost.
/// </summary>
public sealed class PowerFlowResult
{
    internal PowerFlowResult()
    {
    }

    /// <summary>How the solve ended. A local solve proves nothing, so it ends as <see cref="SolveStatus.Unproven"/>.</summary>
    public SolveStatus Status { get; internal init; }

    /// <summary>Whether there is a point. If so, it has passed <see cref="NetworkChecker"/>.</summary>
    [MemberNotNullWhen(true, nameof(Point), nameof(Check), nameof(Cost))]
    public bool HasSolution => Point is not null;

    /// <summary>The voltages, the dispatch and the prices; null if no feasible point was found.</summary>
    public OperatingPoint? Point { get; internal init; }

    /// <summary>The flows and losses at the point, as the checker computes them; null if there is no point.</summary>
    public NetworkCheck? Check { get; internal init; }

    /// <summary>The cost an hour of the point; null if there is none.</summary>
    public double? Cost => Check?.Cost;

    /// <summary>No feasible point costs less than this. It may be infinite.</summary>
    public double Bound { get; internal init; } = double.NegativeInfinity;

    /// <summary>The bound before any branching.</summary>
    public double RootBound { get; internal init; } = double.NegativeInfinity;

    /// <summary>(cost - bound) / max(|cost|, 0.01); infinite without a point or a finite bound.</summary>
    public double Gap => SolveResult.GapOf(Cost, Bound);

    /// <summary>The tree nodes solved.</summary>
    public long Nodes { get; internal init; }

    /// <summary>The wall-clock time of the solve.</summary>
    public TimeSpan Elapsed { get; internal init; }

    /// <summary>The error in the first-order conditions, where a local solve gave the point; otherwise null.</summary>
    public double? KktError { get; internal init; }

    /// <summary>Why the solve proved nothing, or a caveat on its answer; otherwise null.</summary>
    public string? Message { get; internal init; }

    /// <summary>What each method that ran did and cost.</summary>
    internal IReadOnlyList<Method> Statistics { get; init; } = [];

    /// <summary>The status, cost and bound.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"{Status}: cost {(object?)Cost ?? "none"}, bound {Bound}");
}
