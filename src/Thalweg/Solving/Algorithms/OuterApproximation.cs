using Thalweg.Search;
using Thalweg.Search.Cuts;

namespace Thalweg.Solving.Algorithms;

/// <summary>
/// Fixes the integers of each point of the master, solves for the rest, and gives the master every tangent at the result (Duran
/// and Grossmann 1986). An infeasible subproblem gives the tangents that prove it so (Fletcher and Leyffer 1994).
/// </summary>
internal sealed class OuterApproximation(SearchState search) : Decomposition(search, new EstimatorSeparator())
{
    protected override void Refine(double[] point)
    {
        Search.Relaxation.Purge(allSlack: true);
        Planes.Separate();
        Search.ContinuousSolver.FixAndSolve(point, Subproblem.Name);
        Master.TakeCuts(onlyWithDuals: false);
        Subproblem.Settle(point, () => Master.TakeCuts(onlyWithDuals: true));
    }
}
