namespace Thalweg;

/// <summary>How a solve ended.</summary>
public enum SolveStatus
{
    /// <summary>A checked point was found, and the bound is within the gap of its objective.</summary>
    Optimal,

    /// <summary>It is proved that no point satisfies the constraints.</summary>
    Infeasible,

    /// <summary>It is proved that the objective improves without limit.</summary>
    Unbounded,

    /// <summary>Time ran out. The result holds the best point and the bound so far.</summary>
    TimeLimit,

    /// <summary>The node limit was reached. The result holds the best point and the bound so far.</summary>
    NodeLimit,

    /// <summary>The memory limit was reached. The result holds the best point and the bound so far.</summary>
    MemoryLimit,

    /// <summary>The solve was cancelled. The result holds the best point and the bound so far.</summary>
    Interrupted,

    /// <summary>The solve ended without a proof; <see cref="SolveResult.Message"/> says why.</summary>
    Unproven,
}
