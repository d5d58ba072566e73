namespace Thalweg.Search.Heuristics;

/// <summary>
/// Where the relaxation's point is integral, fixes the integers and solves locally from there. In a convex problem the tangents
/// at the result settle that choice of integers for good (Quesada and Grossmann 1992).
/// </summary>
internal sealed class FixAndSolveHeuristic : IHeuristic
{
    private const long Allowance = 3_000_000;

    public string Name => "heuristics.fix-and-solve";

    public bool IsDue(SearchState search) => search.Status is not null && !search.Problem.IsLinear
        && (IsUnpolished(search) || (search.Point.IsIntegral && IsWorthTrying(search)));

    public void Run(SearchState search)
    {
        bool isUnpolished = IsUnpolished(search);
        double[] point = isUnpolished ? search.Incumbent.Best!.Point : search.Point.Values;
        search.ContinuousSolver.FixAndSolve(point, Name, isNear: isUnpolished);
    }

    /// <summary>A solution that is a vertex of a relaxation, or that of a sub-problem, is rarely a local optimum.</summary>
    private bool IsUnpolished(SearchState search) => search.Incumbent.Best is { } best && best != search.ContinuousSolver.Polished
        && search.Formulation.Integers.Length < search.Problem.VariableCount && Effort.Allows(search, this, 0.3, Allowance);

    private bool IsWorthTrying(SearchState search) => search.ContinuousSolver.HasTried(search.Point.Values)
        ? !search.Formulation.IsConvex && Effort.Allows(search, this, 0.05, search.Incumbent.Best is null ? Allowance : 0)
        : Effort.Allows(search, this, search.Formulation.IsConvex && search.Incumbent.Best is not null ? 0.2 : 0.1, Allowance);
}
