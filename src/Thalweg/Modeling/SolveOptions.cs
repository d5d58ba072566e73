using Thalweg.Modeling;

namespace Thalweg;

/// <summary>The limits and choices of one solve. The defaults suit most models.</summary>
public sealed record SolveOptions
{
    /// <summary>The wall-clock time after which the solve stops; null for no limit.</summary>
    public TimeSpan? TimeLimit
    {
        get;
        init => field = value < TimeSpan.Zero ? throw new ArgumentOutOfRangeException(nameof(TimeLimit)) : value;
    }

    /// <summary>A point is optimal once the bound is within this fraction of its objective. The default is 1e-4.</summary>
    public double RelativeGap { get; init => field = Require.NonNegative(value, nameof(RelativeGap)); } = 1e-4;

    /// <summary>A point is optimal once the bound is within this distance of its objective. The default is 1e-6.</summary>
    public double AbsoluteGap { get; init => field = Require.NonNegative(value, nameof(AbsoluteGap)); } = 1e-6;

    /// <summary>The number of tree nodes after which the solve stops; null for no limit.</summary>
    public long? NodeLimit { get; init => field = value < 0 ? throw new ArgumentOutOfRangeException(nameof(NodeLimit)) : value; }

    /// <summary>The memory of the process, in megabytes, at which the solve stops; null for no limit.</summary>
    public long? MemoryLimitMegabytes
    {
        get;
        init => field = value < 1 ? throw new ArgumentOutOfRangeException(nameof(MemoryLimitMegabytes)) : value;
    }

    /// <summary>The number of workers on the tree. The default is the number of cores.</summary>
    public int Threads { get; init => field = value < 1 ? throw new ArgumentOutOfRangeException(nameof(Threads)) : value; } =
        Environment.ProcessorCount;

    /// <summary>
    /// The seed of all random choices. The same model, seed and thread count give the same answer, short of a time limit.
    /// </summary>
    public int Seed { get; init; }

    /// <summary>The method; chosen by the solver unless set.</summary>
    public Algorithm Algorithm
    {
        get;
        init => field = Enum.IsDefined(value) ? value : throw new ArgumentOutOfRangeException(nameof(Algorithm));
    }

    /// <summary>
    /// Declares that the continuous relaxation is convex, so that the convex algorithms may claim a proof without finding one.
    /// </summary>
    public bool AssumeConvex { get; init; }

    /// <summary>
    /// Switches for single methods, such as <c>["heuristics.multistart"] = "off"</c>. <c>thalweg options</c> lists them.
    /// </summary>
    public IReadOnlyDictionary<string, string> Settings
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(Settings));
    } = new Dictionary<string, string>();

    /// <summary>
    /// How many of the best solutions to find, no two with the same values of the integer variables; see
    /// <see cref="SolveResult.Solutions"/>. The default is 1. More need <see cref="Algorithm.Automatic"/> or
    /// <see cref="Algorithm.Spatial"/>.
    /// </summary>
    public int SolutionCount
    {
        get;
        init => field = value < 1 ? throw new ArgumentOutOfRangeException(nameof(SolutionCount)) : value;
    } = 1;

    /// <summary>
    /// Your own propagators, separators, heuristics, branching rules and lazy constraints. Those of a kind are asked in this
    /// order,
    /// before the solver's own. They need <see cref="Algorithm.Automatic"/> or <see cref="Algorithm.Spatial"/>.
    /// </summary>
    public IReadOnlyList<Extension> Extensions
    {
        get;
        init => field = value is null || value.Contains(null) ? throw new ArgumentNullException(nameof(Extensions)) : [.. value];
    } = [];

    /// <summary>
    /// Receives the state of the solve at each better point, and several times a second. It may be called on any thread.
    /// </summary>
    public IProgress<SolveProgress>? Progress { get; init; }

    /// <summary>Tells a local solve that its start is near a solution, which it should not leave for another.</summary>
    internal bool IsWarmStart { get; init; }

    /// <summary>A known feasible point, by variable index. Any step that loses it throws, naming itself.</summary>
    internal double[]? DebugSolution { get; init; }
}
