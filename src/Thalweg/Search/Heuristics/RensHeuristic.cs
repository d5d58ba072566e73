using Thalweg.Engines.Simplex;
using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Search.Heuristics;

/// <summary>
/// Searches the roundings of the relaxation's point (Berthold 2014). If those prove empty, later calls fix fewer.
/// </summary>
internal sealed class RensHeuristic() : NeighbourhoodHeuristic(0.025)
{
    public override string Name => "heuristics.rens";

    protected override bool Applies(SearchState search) => search.Status == LpStatus.Optimal && search.Point.Fractional.Count > 0;

    protected override Problem? Restrict(SearchState search)
    {
        double[] values = search.Point.Values;
        Problem problem = SubSearch.Within(search, search.GlobalBounds);
        int[] order = [.. search.Formulation.Integers];
        search.Random.Shuffle(order);
        int spare = search.Log[Name].Calls <= 1 ? 0 : (int)(Freedom * order.Length) - search.Point.Fractional.Count;
        foreach (int j in order)
        {
            double lower = Math.Floor(values[j] + Tolerances.Integrality);
            double upper = Math.Ceiling(values[j] - Tolerances.Integrality);
            if (lower < upper || spare-- <= 0)
            {
                (problem.Lower[j], problem.Upper[j]) = (lower, upper);
            }
        }

        return problem;
    }
}
