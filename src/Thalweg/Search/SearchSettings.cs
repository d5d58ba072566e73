using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search;

/// <summary>The limits of one search, and its ties to the world outside.</summary>
internal sealed record SearchSettings(GapLimit Gap, Deadline Deadline, Func<Formulation, MethodLog, Strategy> CreateStrategy)
{
    public long NodeLimit { get; init; } = long.MaxValue;

    public long WorkLimit { get; init; } = long.MaxValue;

    public long MemoryLimitBytes { get; init; } = long.MaxValue;

    public int Threads { get; init; } = 1;

    public int Seed { get; init; }

    /// <summary>Whether the user has declared the continuous relaxation convex.</summary>
    public bool AssumeConvex { get; init; }

    /// <summary>Solutions at or above this are not sought.</summary>
    public double Cutoff { get; init; } = double.PositiveInfinity;

    /// <summary>No solution at or above the cut-off is below this; null if that is known only of the cut-off itself.</summary>
    public double? CutoffBound { get; init; }

    /// <summary>A solution that is known already. Its point need not be feasible in a reduced problem.</summary>
    public Solution? Known { get; init; }

    /// <summary>Null if only the best solution is sought.</summary>
    public Ranking? Ranking { get; init; }

    /// <summary>The solutions of the ranking that are known already.</summary>
    public IReadOnlyList<Solution> Ranked { get; init; } = [];

    /// <summary>
    /// The model's variables that extensions or the ranking look at; null if there are neither. Only the tree serves them.
    /// </summary>
    public VariableMap? Variables { get; init; }

    /// <summary>
    /// Whether no step may drop a solution on the grounds that another is as good, as dual reductions and symmetry do.
    /// </summary>
    public bool KeepsAllSolutions { get; init; }

    /// <summary>The user's start, with NaN where it has no value; null if it has none at all.</summary>
    public double[]? Start { get; init; }

    public DebugSolution? Debug { get; init; }

    /// <summary>Null in a search that is itself a sub-solve.</summary>
    public ISubSolver? SubSolver { get; init; }

    /// <summary>Told of each solution that is the best one worker knows, on that worker's thread.</summary>
    public Action<Solution>? OnSolution { get; init; }

    /// <summary>Told of the bound, the nodes solved and the nodes open, very often.</summary>
    public Action<double, long, long>? OnProgress { get; init; }

    /// <summary>
    /// The settings for what is left after a search of the same problem: its solution, and the rest of the limits.
    /// </summary>
    public SearchSettings After(SearchResult done) => this with
    {
        Known = done.Best ?? Known,
        NodeLimit = NodeLimit == long.MaxValue ? NodeLimit : NodeLimit - done.Nodes,
        WorkLimit = WorkLimit == long.MaxValue ? WorkLimit : WorkLimit - done.Work,
        OnProgress = OnProgress is { } report
            ? (bound, nodes, open) => report(Math.Max(bound, done.Bound), done.Nodes + nodes, open)
            : null,
    };
}
