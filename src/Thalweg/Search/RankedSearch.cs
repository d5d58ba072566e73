namespace Thalweg.Search;

/// <summary>
/// What the search for the K best solutions adds to the tree. The cut-off follows the K-th, so it never prunes a node that holds
/// one of the others. Such a node is split until its integer variables are fixed, and is then closed against the pool's solution
/// for that assignment.
/// </summary>
internal sealed class RankedSearch(Ranking ranking) : IHeuristic, IBranchingRule
{
    public string Name => "ranking";

    public static Strategy AddTo(Strategy strategy, Ranking ranking)
    {
        var ranked = new RankedSearch(ranking);
        return strategy with
        {
            Heuristics = [ranked, .. strategy.Heuristics],
            BranchingRules = [ranked, .. strategy.BranchingRules],
        };
    }

    /// <summary>The bounding loop offers only points that would be the best.</summary>
    public bool IsDue(SearchState search) =>
        search.Status is not null && search.Point.IsIntegral && search.Point.TrueObjective >= search.Incumbent.Best?.Objective;

    public void Run(SearchState search) => search.Offer(search.Point.Values, Name);

    public Split? Choose(SearchState search)
    {
        search.AddWork(10L * ranking.Integers.Length);
        bool areFixed = Assignments.AreFixed(search, ranking.Integers);
        double[] assignment =
            search.Settings.Variables!.AssignmentAt(ranking.Integers, areFixed ? search.Domain.Lower : search.Point.Values);
        if (!(areFixed || search.Point.IsIntegral) || search.Incumbent.Pool!.Find(assignment) is not { } kept)
        {
            return null;
        }

        return !areFixed ? Assignments.Isolate(search, ranking.Integers)
            : search.Incumbent.TryClose(kept, search.Node.Bound) ? new()
            : null;
    }
}
