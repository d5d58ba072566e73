namespace Thalweg.Search.Heuristics;

/// <summary>Rounds the integers one at a time, the surest first, propagating each choice; then solves for the rest.</summary>
internal sealed class RoundingHeuristic : IHeuristic
{
    public string Name => "heuristics.rounding";

    public bool IsDue(SearchState search) =>
        search.Status is not null && search.Pass == 0 && !search.Point.IsIntegral && Effort.Allows(search, this, 0.02);

    public void Run(SearchState search)
    {
        if (Fixing.Round(search, search.Point.Values) is { } point)
        {
            search.ContinuousSolver.TryChoices(point, Name);
        }
    }
}
