namespace Thalweg.Engines.Conic;

internal enum ConicStatus
{
    /// <summary>The residuals and the gap are within the tolerance.</summary>
    Optimal,

    /// <summary>The valid bound has reached the cut-off.</summary>
    Cutoff,

    /// <summary>The duals are a checked certificate that no point is feasible.</summary>
    Infeasible,

    /// <summary>There is a checked ray of descent, so the problem is unbounded if it is feasible.</summary>
    Unbounded,

    /// <summary>
    /// No more progress was possible. The point is the best iterate and often nearly optimal; the bound is valid.
    /// </summary>
    Stalled,

    /// <summary>The limit on work or iterations was reached.</summary>
    WorkLimit,

    Interrupted,

    /// <summary>Nothing was solved, since that would take more memory than allowed.</summary>
    TooLarge,
}

/// <summary>
/// The duals y of the rows and z of the cones belong to the Lagrangian f(x) - y'(rows - their bounds) - sum of z.s(x), where s(x)
/// is a cone's vector or matrix. So y is positive at a row's lower bound, and z lies in the dual cone.
/// </summary>
internal sealed record ConicSolution(ConicStatus Status)
{
    /// <summary>The best iterate, moved into the enforced variable bounds. Empty if there was none.</summary>
    public double[] Point { get; init; } = [];

    public double Objective { get; init; } = double.NaN;

    /// <summary>The largest of the point's relative residuals and gap.</summary>
    public double Error { get; init; } = double.PositiveInfinity;

    /// <summary>A valid lower bound under every status, derived from the duals. Plus infinity if infeasible.</summary>
    public double Bound { get; init; } = double.NegativeInfinity;

    public double[] RowDuals { get; init; } = [];

    /// <summary>
    /// A vector for each cone, or the full matrix by rows. For a Hermitian cone: the real part, then the imaginary part, and z.s
    /// is the sum over both parts of the products of elements.
    /// </summary>
    public double[][] ConeDuals { get; init; } = [];

    /// <summary>
    /// The gradient d of the Lagrangian. The objective at a feasible x is at least the bound plus d[j] times the distance of x[j]
    /// from its lower bound if d[j] is positive, and -d[j] times that from its upper bound if not.
    /// </summary>
    public double[] ReducedCosts { get; init; } = [];

    /// <summary>The direction of descent of an unbounded problem.</summary>
    public double[] Ray { get; init; } = [];

    public bool IsDualized { get; init; }

    public bool IsDecomposed { get; init; }

    public int Iterations { get; init; }

    public long Work { get; init; }

    /// <summary>The estimate of the memory that the solve takes, or would have taken.</summary>
    public long Bytes { get; init; }
}
