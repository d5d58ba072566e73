using Thalweg.Engines.Simplex;
using Thalweg.Numerics;

namespace Thalweg.Search.Propagation;

/// <summary>
/// A bound with its reduced costs: a column that moves a distance from its cheapest bound raises the objective by at least its
/// reduced cost times that distance, and so can move only as far as the cut-off allows (Ryoo and Sahinidis 1996).
/// </summary>
internal sealed record ReducedCosts(double Bound, double[] Costs, Box Origin)
{
    public const string Name = "propagation.reduced-costs";

    /// <summary>Those of the relaxation as it is solved now, if it is.</summary>
    public static ReducedCosts? Of(SearchState search) =>
        search.Log[Name].Enabled && search.Status == LpStatus.Optimal
            && search.Relaxation.Solve(double.PositiveInfinity) == LpStatus.Optimal
            ? new(search.Relaxation.SafeBound, search.Relaxation.Lp.ReducedCosts.ToArray(), search.Domain.Copy())
            : null;

    public bool Tighten(SearchState search) => Tighten(search.Domain, search.Incumbent.Cutoff - Bound, Costs, Origin);

    /// <summary>Narrows the domain to where the objective rises by at most the room.</summary>
    public static bool Tighten(Domain domain, double room, ReadOnlySpan<double> costs, Box origin)
    {
        domain.Reasoner = Name;
        if (room < 0)
        {
            return domain.Refute();
        }

        for (int column = 0; column < costs.Length && double.IsFinite(room); column++)
        {
            double cost = costs[column], from = cost > 0 ? origin.Lower[column] : origin.Upper[column];
            if (Math.Abs(cost) > Tolerances.Dual && Math.Abs(cost) * domain[column].Width > 0 && Math.Abs(from) < 1e12)
            {
                double reach = from + (room / cost * (1 + 1e-9)) + Math.CopySign(1e-14 * Math.Abs(from), cost);
                if (!domain.Deduce(column, cost > 0 ? new(double.NegativeInfinity, reach) : new(reach, double.PositiveInfinity)))
                {
                    return false;
                }
            }
        }

        return true;
    }
}

/// <summary>Applies each node's own reduced costs.</summary>
internal sealed class ReducedCostPropagator : IPropagator
{
    public string Name => ReducedCosts.Name;

    public bool IsDue(SearchState search) => search.Relaxation.IsSolved && double.IsFinite(search.Incumbent.Cutoff);

    public bool Tighten(SearchState search)
    {
        search.AddWork(2L * search.Domain.Count);
        double room = search.Incumbent.Cutoff - search.Relaxation.SafeBound;
        return ReducedCosts.Tighten(search.Domain, room, search.Relaxation.Lp.ReducedCosts, search.Domain);
    }
}
