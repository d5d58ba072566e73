namespace Thalweg.Engines.Simplex;

/// <summary>How a solve of a linear program ended.</summary>
internal enum LpStatus
{
    Optimal,

    /// <summary>Some bounds cross, or the row duals hold a checked Farkas ray.</summary>
    Infeasible,

    /// <summary>There is a feasible point and a checked ray along which the objective falls.</summary>
    Unbounded,

    /// <summary>The safe bound has reached the cut-off.</summary>
    Cutoff,

    IterationLimit,

    /// <summary>The deadline has passed.</summary>
    Interrupted,

    /// <summary>Numerical trouble outlasted every recovery. This proves nothing.</summary>
    Failed,
}
