namespace Thalweg.Search;

/// <summary>The demand for the best Count solutions that differ in these integer variables of the model.</summary>
internal sealed record Ranking(int Count, int[] Integers);

/// <summary>The best solutions that one worker knows, one for each assignment of the integer variables.</summary>
internal sealed class SolutionPool(Ranking ranking)
{
    private readonly List<Solution> _solutions = [];
    private readonly Dictionary<double[], Solution> _byAssignment = new(Assignments.Comparer);
    private List<Solution> _fresh = [];

    /// <summary>Best first; of equal ones, the earlier first.</summary>
    public IReadOnlyList<Solution> Solutions => _solutions;

    /// <summary>The solution that another must beat to enter; null while there is room.</summary>
    public Solution? Last => _solutions.Count == ranking.Count ? _solutions[^1] : null;

    public Solution? Find(double[] assignment) => _byAssignment.GetValueOrDefault(assignment);

    /// <summary>Keeps the solution if it is among the best, and says so.</summary>
    public bool TryAdd(Solution solution)
    {
        double[] assignment = AssignmentOf(solution);
        if ((Find(assignment) ?? Last) is { } rival)
        {
            if (solution.Objective >= rival.Objective)
            {
                return false;
            }

            _solutions.RemoveAt(_solutions.FindLastIndex(kept => ReferenceEquals(kept, rival)));
            _byAssignment.Remove(AssignmentOf(rival));
        }

        _solutions.Insert(_solutions.FindLastIndex(kept => kept.Objective <= solution.Objective) + 1, solution);
        _byAssignment[assignment] = solution;
        _fresh.Add(solution);
        if (_fresh.Count > 2L * ranking.Count)
        {
            _fresh = [.. _solutions];
        }

        return true;
    }

    /// <summary>Some solutions, among them all that have entered since the last call and are still kept.</summary>
    public List<Solution> TakeFresh()
    {
        (List<Solution> fresh, _fresh) = (_fresh, []);
        return fresh;
    }

    private double[] AssignmentOf(Solution solution) =>
        Array.ConvertAll(ranking.Integers, variable => solution.ModelPoint[variable]);
}
