using Thalweg.Search;

namespace Thalweg.Solving.Algorithms;

/// <summary>
/// Cuts off each point of the master by tangents and supporting hyperplanes (Westerlund and Pettersson 1995), and goes on cutting
/// with its integers fixed, which takes only linear programs. A local solve serves merely to repair a near miss.
/// </summary>
internal sealed class ExtendedCuttingPlanes(SearchState search) : Decomposition(search, new SupportingHyperplanes())
{
    protected override void Start()
    {
    }

    protected override void Refine(double[] point)
    {
        Search.Relaxation.Purge(allSlack: true);
        Planes.Separate();
        Master.TakeCuts(onlyWithDuals: false);
        Subproblem.Settle(point, () => Master.TakeCuts(onlyWithDuals: true));
    }
}
