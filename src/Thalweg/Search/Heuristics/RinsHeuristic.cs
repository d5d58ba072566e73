using Thalweg.Engines.Simplex;
using Thalweg.Expressions;

namespace Thalweg.Search.Heuristics;

/// <summary>
/// Frees the integers on which the best solution and the relaxation differ most (Danna, Rothberg and Le Pape 2005).
/// </summary>
internal sealed class RinsHeuristic() : NeighbourhoodHeuristic(0.05)
{
    /// <summary>Differences below this are ordered by chance.</summary>
    private const double Noise = 0.02;

    public override string Name => "heuristics.rins";

    protected override bool Applies(SearchState search) => search.Status == LpStatus.Optimal && search.Incumbent.Best is not null;

    protected override Problem? Restrict(SearchState search)
    {
        (double[] best, double[] values) = (search.Incumbent.Best!.Point, search.Point.Values);
        double Difference(int j) => Math.Abs(best[j] - values[j]) + (Noise * search.Random.NextDouble());
        return FreeFirst(search, search.Formulation.Integers.OrderByDescending(Difference));
    }
}
