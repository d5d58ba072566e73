namespace Thalweg.Search;

internal enum SearchEnd
{
    /// <summary>The method has done all it can. Only the bound tells whether that settles the problem.</summary>
    Exhausted,
    Unbounded,
    Deadline,
    NodeLimit,
    WorkLimit,
    MemoryLimit,
}

/// <summary>How a search ended. The bounds hold for all solutions, also those beyond the cut-off.</summary>
internal sealed record SearchResult(SearchEnd End, Solution? Best, double Bound, double RootBound, long Nodes, long Work)
{
    /// <summary>No solution and no bound.</summary>
    public static SearchResult Nothing { get; } = new(SearchEnd.Exhausted, null, double.NegativeInfinity, double.NegativeInfinity, 0, 0);

    /// <summary>Why the method proves nothing, where it knows more than its bound shows.</summary>
    public string? Message { get; init; }

    public bool IsSettled(GapLimit gap) => Best is null ? double.IsPositiveInfinity(Bound) : gap.IsMet(Best.Objective, Bound);

    /// <summary>What this and a later search of the same problem have found together.</summary>
    public SearchResult Then(SearchResult later)
    {
        Solution? best = Best is null || later.Best?.Objective <= Best.Objective ? later.Best : Best;
        double objective = best?.Objective ?? double.PositiveInfinity;
        double rootBound = Nodes > 1 ? RootBound : Math.Max(RootBound, later.RootBound);
        return new(
            later.End, best, Math.Min(Math.Max(Bound, later.Bound), objective), Math.Min(rootBound, objective), Nodes + later.Nodes, Work + later.Work)
        {
            Message = later.Message ?? Message,
        };
    }
}
