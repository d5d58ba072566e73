using Thalweg.Numerics;

namespace Thalweg.Engines.Conic;

/// <summary>Whether a reformulation is used: where it is estimated to pay, wherever it can be, or not at all.</summary>
internal enum ConicChoice
{
    Automatic,
    Always,
    Never,
}

internal sealed record ConicOptions
{
    /// <summary>The relative residuals and gap at which a solve is optimal.</summary>
    public double Tolerance { get; init; } = 1e-8;

    /// <summary>The solve stops as soon as its valid bound reaches this value.</summary>
    public double Cutoff { get; init; } = double.PositiveInfinity;

    /// <summary>A certificate of infeasibility must still hold with every row and cone widened by this much.</summary>
    public double InfeasibilityMargin { get; init; } = 1e-8;

    /// <summary>
    /// Is shown each iterate whose error is within <see cref="InspectionTolerance"/>, with its valid bound, and decides in place
    /// of the tolerance whether that is optimal.
    /// </summary>
    public Func<ConicSolution, bool>? Accept { get; init; }

    public double InspectionTolerance { get; init; } = 1e-6;

    public Deadline Deadline { get; init; } = Deadline.None;

    public long WorkLimit { get; init; } = long.MaxValue;

    public int IterationLimit { get; init; } = 200;

    public int Threads { get; init; } = 1;

    /// <summary>In bytes.</summary>
    public long MemoryLimit { get; init; } = 2L << 30;

    /// <summary>Solving the dual instead, which suits a matrix of variables with few rows.</summary>
    public ConicChoice Dualization { get; init; }

    /// <summary>Splitting a sparse semidefinite block into its cliques.</summary>
    public ConicChoice Decomposition { get; init; }

    /// <summary>Factoring the Newton system as a dense matrix.</summary>
    public ConicChoice DenseSystem { get; init; }
}
