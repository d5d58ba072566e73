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

    /// <summary>A solution that is known already.</summary>
    public Solution? Known { get; init; }

    /// <summary>The user's start, with NaN where it has no value; null if it has none at all.</summary>
    public double[]? Start { get; init; }

    public DebugSolution? Debug { get; init; }

    /// <summary>Null in a search that is itself a sub-solve.</summary>
    public ISubSolver? SubSolver { get; init; }

    /// <summary>Told of each solution that is the best one worker knows, on that worker's thread.</summary>
    public Action<Solution>? OnSolution { get; init; }

    /// <summary>Told of the bound, the nodes solved and the nodes open, very often.</summary>
    public Action<double, long, long>? OnProgress { get; init; }
}
