using Thalweg.Engines.Nonlinear;
using Thalweg.Engines.Simplex;
using Thalweg.Search;
using Thalweg.Search.Cuts;

namespace Thalweg.Solving.Algorithms;

/// <summary>
/// Solves the continuous relaxation at each node (Gupta and Ravindran 1985). Its tangents at the optimum give the LP the same
/// value, and those at a point of least violation make the LP infeasible. So the LP's duals certify every bound and prune, a
/// failed local solve costs only strength, and strong branching has a cheap model of the node to work on.
/// </summary>
internal sealed class NlpBranchAndBound : ISeparator
{
    private const int IterationLimit = 100;

    private const double Tolerance = 1e-7;

    private InteriorPointSolver? _solver;
    private TreeNode? _solved;

    public string Name => "algorithm.node-relaxations";

    public static Strategy Adapt(Strategy general) =>
        general with
        {
            Separators = [new NlpBranchAndBound(), new EstimatorSeparator(), .. general.Separators.Where(IsNotEstimator)],
        };

    /// <summary>An optimum of the LP that violates no term solves the continuous relaxation already.</summary>
    public bool IsDue(SearchState search, int round) =>
        search.Node != _solved && (search.Point.ViolatedTerms.Count > 0 || search.Status != LpStatus.Optimal);

    public int Separate(SearchState search)
    {
        (int count, int rowsBefore) = (search.Problem.VariableCount, search.Relaxation.Lp.RowCount);
        _solved = search.Node;
        _solver ??= new(search.Problem, search.Deadline);
        LocalSolution local = _solver.Solve(
            search.Point.Values.AsSpan(0, count),
            search.Domain.Lower.AsSpan(0, count),
            search.Domain.Upper.AsSpan(0, count),
            new() { IterationLimit = IterationLimit, Tolerance = Tolerance, ExpectInfeasible = true });
        search.AddWork(local.Work);
        if (local.Status != LocalStatus.Diverged && Array.TrueForAll(local.Point, double.IsFinite))
        {
            search.Estimators.Linearize(local.Point);
        }

        return search.Relaxation.Lp.RowCount - rowsBefore;
    }

    private static bool IsNotEstimator(ISeparator separator) => separator is not EstimatorSeparator;
}
