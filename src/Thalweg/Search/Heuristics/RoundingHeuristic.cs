namespace Thalweg.Search.Heuristics;

/// <summary>Rounds the integers one at a time, the surest first, propagating each choice; then solves for the continuous variables.</summary>
internal sealed class RoundingHeuristic : IHeuristic
{
    private readonly HashSet<long> _tried = [];

    public string Name => "heuristics.rounding";

    public bool IsDue(SearchState search) =>
        search.Status is not null && search.Pass == 0 && !search.Point.IsIntegral && Effort.Allows(search, this, 0.03);

    public void Run(SearchState search)
    {
        (Domain domain, double[] values) = (search.Domain, search.Point.Values);
        int mark = domain.Mark;

        // Raising a variable tends to decide many others, so those nearest to rising go first.
        int[] order = [.. search.Formulation.Integers.OrderBy(j => values[j] <= domain.Lower[j] + 1e-6 ? 2 : Math.Ceiling(values[j] - 1e-6) - values[j])];
        search.AddWork(50L * order.Length);
        double[] point = values[..search.Problem.VariableCount];
        bool isComplete = Array.TrueForAll(order, j => TryRound(search, j, values[j]));
        for (int j = 0; j < point.Length; j++)
        {
            point[j] = domain[j].Clamp(point[j]);
        }

        domain.Undo(mark);
        if (isComplete && _tried.Add(DiscreteChoices.Fingerprint(search.Problem, point)))
        {
            search.ContinuousSolver.FixAndSolve(point, Name);
        }
    }

    private static bool TryRound(SearchState search, int column, double value)
    {
        Domain domain = search.Domain;
        double nearest = domain[column].Clamp(Math.Round(value));
        double other = nearest + (nearest == domain.Upper[column] || (nearest > value && nearest > domain.Lower[column]) ? -1 : 1);
        return domain.IsFixed(column) || (!search.Deadline.Expired && (TryFix(search, column, nearest) || TryFix(search, column, other)));
    }

    private static bool TryFix(SearchState search, int column, double value)
    {
        int mark = search.Domain.Mark;
        if (search.Domain.Decide(BoundChange.Fix(column, value)) && search.Propagation.Propagate())
        {
            return true;
        }

        search.Domain.Undo(mark);
        return false;
    }
}
