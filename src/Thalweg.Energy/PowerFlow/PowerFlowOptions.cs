namespace Thalweg.Energy;

/// <summary>Which optimal power flow to solve, and how.</summary>
public sealed record PowerFlowOptions
{
    /// <summary>The equations of the network. The default is the AC model.</summary>
    public PowerFlowModel Model
    {
        get;
        init => field = Enum.IsDefined(value) ? value : throw new ArgumentOutOfRangeException(nameof(Model));
    }

    /// <summary>What the rating of a branch limits. The default is apparent power. The DC model has only real power.</summary>
    public FlowLimit FlowLimit
    {
        get;
        init => field = Enum.IsDefined(value) ? value : throw new ArgumentOutOfRangeException(nameof(FlowLimit));
    }

    /// <summary>
    /// The one relaxation of the AC model that bounds the local optimum, in place of the global search; null for that search.
    /// </summary>
    public PowerFlowRelaxation? Relaxation
    {
        get;
        init => field = Enum.IsDefined(value ?? default) ? value : throw new ArgumentOutOfRangeException(nameof(Relaxation));
    }

    /// <summary>The point from which the local solve starts, which need not be feasible; null for a flat start.</summary>
    public OperatingPoint? Start { get; init; }

    /// <summary>
    /// The limits, gaps, threads, settings and progress of the solve. The algorithm is <see cref="Algorithm.Automatic"/> or
    /// <see cref="Algorithm.Spatial"/> for a proof, or <see cref="Algorithm.Local"/> for a local optimum alone.
    /// </summary>
    public SolveOptions Solver { get; init => field = value ?? throw new ArgumentNullException(nameof(Solver)); } = new();

    /// <summary>A known feasible point. Any step of the search that loses it throws, naming itself.</summary>
    internal OperatingPoint? DebugPoint { get; init; }
}
