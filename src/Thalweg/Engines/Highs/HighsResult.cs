namespace Thalweg.Engines.Highs;

internal enum HighsStatus
{
    Optimal,

    /// <summary>No point has an objective up to the cut-off. The bound is the cut-off.</summary>
    Infeasible,
    Unbounded,
    UnboundedOrInfeasible,

    /// <summary>The deadline passed, or the caller asked to stop.</summary>
    Interrupted,
    NodeLimit,

    /// <summary>HiGHS is missing, cannot hold the problem's numbers, or met numerical trouble. Nothing is proved.</summary>
    Failed,
}

/// <summary>
/// The objective is infinite without a point. The bound holds within HiGHS's tolerances. The duals, given for an optimal LP,
/// are the rates at which the objective changes as each row's active side rises.
/// </summary>
internal sealed record HighsResult(
    HighsStatus Status, double[]? Point, double Objective, double Bound, long Nodes, double[]? RowDuals)
{
    public static HighsResult Empty(HighsStatus status) =>
        new(status, null, double.PositiveInfinity, double.NegativeInfinity, 0, null);
}
