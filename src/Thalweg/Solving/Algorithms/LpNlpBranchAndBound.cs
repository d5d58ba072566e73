using Thalweg.Engines.Simplex;
using Thalweg.Search;
using Thalweg.Search.Cuts;
using Thalweg.Search.Heuristics;

namespace Thalweg.Solving.Algorithms;

/// <summary>
/// Branches on linear relaxations, and at each new integral point solves for the continuous variables and adds the tangents there
/// (Quesada and Grossmann 1992). Where that subproblem is infeasible or fails, the tangents at the LP's own point cut it off.
/// </summary>
internal sealed class LpNlpBranchAndBound : ISeparator
{
    private readonly EstimatorSeparator _tangents = new();
    private readonly HashSet<long> _solved = [];

    public string Name => Subproblem.Name;

    public static Strategy Adapt(Strategy general) => general with
    {
        Separators = [new LpNlpBranchAndBound(), .. general.Separators.Where(separator => separator is not EstimatorSeparator)],
    };

    public bool IsDue(SearchState search, int round) =>
        _tangents.IsDue(search, round) && (search.IsRoot || search.Point.IsIntegral || search.Status != LpStatus.Optimal);

    public int Separate(SearchState search)
    {
        int rowsBefore = search.Relaxation.Lp.RowCount;
        if (search.Point.IsIntegral && _solved.Add(DiscreteChoices.Fingerprint(search.Problem, search.Point.Values)))
        {
            search.ContinuousSolver.FixAndSolve(search.Point.Values, Name);
        }

        _tangents.Separate(search);
        return search.Relaxation.Lp.RowCount - rowsBefore;
    }
}
