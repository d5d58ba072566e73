namespace Thalweg.Search.Heuristics;

/// <summary>Solves locally from the user's start, and from the default start if the problem is continuous.</summary>
internal sealed class StartHeuristic : IHeuristic
{
    public string Name => "heuristics.start";

    public bool IsDue(SearchState search) =>
        search.Status is null && (!search.Problem.IsLinear || search.Settings.Start is not null);

    public void Run(SearchState search)
    {
        double[] start = search.Settings.Start ?? [.. Enumerable.Repeat(double.NaN, search.Problem.VariableCount)];
        if (search.Problem.IsContinuous
            || (search.Settings.Start is not null && search.Formulation.Integers.All(j => !double.IsNaN(start[j]))))
        {
            search.ContinuousSolver.FixAndSolve(start, Name);
        }

        // The tangents at the optimum of a convex relaxation give the LP the same bound at once.
        if (search.Formulation.IsConvex && search.Formulation.Terms.Any(term => term.Needs != Relaxations.Needs.None)
            && (search.Problem.IsContinuous ? search.Incumbent.Best?.Point : search.ContinuousSolver.Relaxed) is { } optimum)
        {
            search.Estimators.Linearize(optimum);
        }
    }
}
