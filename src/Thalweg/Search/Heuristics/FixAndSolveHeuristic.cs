namespace Thalweg.Search.Heuristics;

/// <summary>
/// Where the relaxation's point is integral, fixes the integers and solves locally from there. In a convex problem the tangents at
/// the result settle that choice of integers for good (Quesada and Grossmann 1992).
/// </summary>
internal sealed class FixAndSolveHeuristic : IHeuristic
{
    private const long Allowance = 3_000_000;

    private readonly HashSet<long> _tried = [];
    private Solution? _polished;

    public string Name => "heuristics.fix-and-solve";

    public bool IsDue(SearchState search) => search.Status is not null && !search.Problem.IsLinear
        && (IsUnpolished(search) || (search.Point.IsIntegral && IsWorthTrying(search)));

    public void Run(SearchState search)
    {
        if (IsUnpolished(search))
        {
            search.ContinuousSolver.FixAndSolve(search.Incumbent.Best!.Point, Name, isNear: true);
            _polished = search.Incumbent.Best;
            return;
        }

        _tried.Add(DiscreteChoices.Fingerprint(search.Problem, search.Point.Values));
        search.ContinuousSolver.FixAndSolve(search.Point.Values, Name);
    }

    /// <summary>A solution that is a vertex of the relaxation is rarely a local optimum.</summary>
    private bool IsUnpolished(SearchState search) => search.Incumbent.Best is { Source: "relaxation" } best && best != _polished
        && Effort.Allows(search, this, 0.3, Allowance);

    private bool IsWorthTrying(SearchState search) => _tried.Contains(DiscreteChoices.Fingerprint(search.Problem, search.Point.Values))
        ? !search.Formulation.IsConvex && Effort.Allows(search, this, 0.1, search.Incumbent.Best is null ? Allowance : 0)
        : Effort.Allows(search, this, 0.25, Allowance);
}
