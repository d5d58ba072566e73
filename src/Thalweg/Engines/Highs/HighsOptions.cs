namespace Thalweg.Engines.Highs;

/// <summary>
/// The choices of one HiGHS solve. The callbacks run one at a time on another thread, and only during the solve.
/// </summary>
internal sealed record HighsOptions
{
    public double RelativeGap { get; init; } = 1e-4;

    public double AbsoluteGap { get; init; } = 1e-6;

    /// <summary>Only points with an objective up to this are sought. It includes the objective's constant.</summary>
    public double Cutoff { get; init; } = double.PositiveInfinity;

    /// <summary>The absolute tolerance on rows, bounds and integrality. HiGHS takes none below 1e-10.</summary>
    public double FeasibilityTolerance { get; init; } = 1e-7;

    public long? NodeLimit { get; init; }

    public int Seed { get; init; }

    /// <summary>
    /// A point for a MILP to start from. It need not be feasible; a NaN stands for the allowed value nearest zero.
    /// </summary>
    public double[]? Start { get; init; }

    public bool Presolve { get; init; } = true;

    /// <summary>Whether a MILP goes without restarts and costly heuristics, as suits one of many that are much alike.</summary>
    public bool IsLean { get; init; }

    /// <summary>Whether an LP must be solved by the dual simplex, rather than by the method that HiGHS chooses.</summary>
    public bool SimplexOnly { get; init; }

    /// <summary>Receives each better point of a MILP. The final point need not pass through here.</summary>
    public Action<double[]>? OnImprovedPoint { get; init; }

    /// <summary>Receives the node count and the bound of a MILP, at least once a node.</summary>
    public Action<long, double>? OnProgress { get; init; }

    /// <summary>Polled between pivots of an LP and between nodes of a MILP.</summary>
    public Func<bool>? ShouldStop { get; init; }
}
