namespace Thalweg;

/// <summary>The state of a running solve.</summary>
public sealed record SolveProgress
{
    internal SolveProgress()
    {
    }

    /// <summary>The time since the solve began.</summary>
    public TimeSpan Elapsed { get; internal init; }

    /// <summary>The objective of the best checked point; null while there is none.</summary>
    public double? Objective { get; internal init; }

    /// <summary>No point is better than this. It is infinite while nothing is proved.</summary>
    public double Bound { get; internal init; }

    /// <inheritdoc cref="SolveResult.Gap"/>
    public double Gap => SolveResult.GapOf(Objective, Bound);

    /// <summary>The tree nodes solved.</summary>
    public long Nodes { get; internal init; }

    /// <summary>The tree nodes waiting.</summary>
    public long OpenNodes { get; internal init; }

    /// <summary>The method that found a better point, where that is the reason for this report; otherwise null.</summary>
    public string? FoundBy { get; internal init; }
}
