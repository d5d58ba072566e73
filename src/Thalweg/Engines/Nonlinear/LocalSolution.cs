namespace Thalweg.Engines.Nonlinear;

internal enum LocalStatus
{
    /// <summary>The rows hold and the KKT error is within the tolerance.</summary>
    Converged,

    /// <summary>The rows hold and the KKT error is at most 1e-6, but the tolerance was out of reach.</summary>
    Acceptable,

    /// <summary>The violation could not be reduced further. Unless the problem is convex, this proves nothing.</summary>
    LocallyInfeasible,

    /// <summary>The point or the objective passed 1e20.</summary>
    Diverged,

    IterationLimit,
    Interrupted,
    Failed,
}

internal sealed record LocalOptions
{
    public double Tolerance { get; init; } = 1e-8;

    public int IterationLimit { get; init; } = 3000;

    /// <summary>Reaching it ends the solve with <see cref="LocalStatus.IterationLimit"/>.</summary>
    public long WorkLimit { get; init; } = long.MaxValue;

    /// <summary>The start is near a solution: begin with a small barrier, and stay near the bounds that it touches.</summary>
    public bool WarmStart { get; init; }

    /// <summary>For heuristics: give up soon when the violation stalls, and make no second attempt.</summary>
    public bool ExpectInfeasible { get; init; }

    /// <summary>Multipliers to start from, as in <see cref="LocalSolution.RowDuals"/>.</summary>
    public double[]? RowDuals { get; init; }
}

/// <summary>The result of a local solve: without convergence, the best feasible point seen, or else the least violated.</summary>
/// <param name="Status">How the solve ended.</param>
/// <param name="Point">A value for every variable, exactly within its bounds.</param>
/// <param name="Objective">The objective at the point; NaN if it is undefined.</param>
/// <param name="Violation">The largest unscaled violation of a row at the point; infinite if a function is undefined.</param>
/// <param name="RowDuals">
/// The derivative of the objective by each row's active side, unscaled: grad f = sum of RowDuals[i] grad g_i + bound multipliers.
/// </param>
/// <param name="KktError">
/// max(|grad L| / sd, |c|, |z s| / sc) in the maximum norm at the point, equation 5 of Wächter and Biegler (2006). The objective
/// and each row are scaled down, by at most 1e-8, so that no entry of their gradient exceeds 100 at the start. c is the residual
/// of the rows that have a free variable, s the distances to the bounds and sides, z their multipliers and y those of the rows.
/// sd = max(1, mean of |y| and |z| / 100) and sc = max(1, mean of |z| / 100). Infinite where there are no multipliers.
/// </param>
/// <param name="Iterations">The Newton steps taken, restoration included.</param>
/// <param name="Work">A deterministic measure of the effort, a unit being about a nanosecond or two.</param>
internal sealed record LocalSolution(
    LocalStatus Status, double[] Point, double Objective, double Violation, double[] RowDuals, double KktError,
    int Iterations, long Work);
