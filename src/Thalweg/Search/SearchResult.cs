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
    public static SearchResult Nothing { get; } =
        new(SearchEnd.Exhausted, null, double.NegativeInfinity, double.NegativeInfinity, 0, 0);

    /// <summary>Why the method proves nothing, where it knows more than its bound shows.</summary>
    public string? Message { get; init; }

    /// <summary>The best solutions, if a ranking was asked for.</summary>
    public IReadOnlyList<Solution> Ranked { get; init; } = [];

    /// <summary>
    /// Whether no solution is missing from the ranking; null if there is none, or this search says nothing of it.
    /// </summary>
    public bool? IsRankingProved { get; init; }

    public bool IsSettled(GapLimit gap) =>
        IsRankingProved != false && (Best is null ? double.IsPositiveInfinity(Bound) : gap.IsMet(Best.Objective, Bound));

    /// <summary>What this and a later search of the same problem have found together.</summary>
    public SearchResult Then(SearchResult later)
    {
        Solution? best = Best is null || later.Best?.Objective <= Best.Objective ? later.Best : Best;
        double objective = best?.Objective ?? double.PositiveInfinity;
        double rootBound = Nodes > 1 ? RootBound : Math.Max(RootBound, later.RootBound);
        return later with
        {
            Best = best,
            Bound = Math.Min(Math.Max(Bound, later.Bound), objective),
            RootBound = Math.Min(rootBound, objective),
            Nodes = Nodes + later.Nodes,
            Work = Work + later.Work,
            Ranked = later.Ranked.Count > 0 ? later.Ranked : Ranked,
            IsRankingProved = later.IsRankingProved ?? IsRankingProved,
            Message = later.Message ?? Message,
        };
    }
}
