namespace Thalweg.Search.Heuristics;

/// <summary>Rounds the integers one at a time, the surest first, propagating each choice; then solves for the rest.</summary>
internal sealed class RoundingHeuristic : IHeuristic
{
    private const long CostlyRoot = 10_000_000;

    public string Name => "heuristics.rounding";

    /// <summary>
    /// Before a costly root, it rounds the optimum of a convex relaxation, which has been solved for its tangents.
    /// </summary>
    public bool IsDue(SearchState search) => search.Status is null
        ? search.Formulation.IsConvex && search.Problem is { IsLinear: false, IsContinuous: false }
            && Effort.Scale(search) >= CostlyRoot
        : search.Pass == 0 && !search.Point.IsIntegral && Effort.Allows(search, this, 0.02);

    public void Run(SearchState search)
    {
        double[]? values = search.Status is null ? search.ContinuousSolver.Relaxed : search.Point.Values;
        if (values is not null && Fixing.Round(search, values) is { } point)
        {
            search.ContinuousSolver.TryChoices(point, Name);
        }
    }
}
