using Thalweg.Numerics;

namespace Thalweg.Search.Heuristics;

/// <summary>
/// Solves a nonconvex problem locally from random points. Every other one is the best solution with a few variables drawn anew,
/// as in basin hopping (Leary 2000). Integers keep their values in the best solution.
/// </summary>
internal sealed class MultistartHeuristic : IHeuristic
{
    /// <summary>A wide or unbounded range is sampled within this distance of the known value, relative to that value.</summary>
    private const double Reach = 10;

    /// <summary>A root that is forecast to take this much work is worth preceding with more starts.</summary>
    private const long CostlyRoot = 50_000_000;

    private int _starts;

    public string Name => "heuristics.multistart";

    public bool IsDue(SearchState search) => !search.Formulation.IsConvex
        && search.Formulation.Integers.Length < search.Problem.VariableCount
        && (search.Problem.IsContinuous || search.Incumbent.Best is not null)
        && (Effort.Scale(search) >= CostlyRoot
            || (search.Status is not null && search.Pass == 0 && (!search.IsRoot || search.Incumbent.Best is null)))
        && Effort.Left(search, this, Share(search)) >= (search.Problem.IsContinuous ? 0 : search.ContinuousSolver.LastWork);

    public void Run(SearchState search)
    {
        long until = search.Work + Effort.Left(search, this, Share(search));
        do
        {
            search.ContinuousSolver.FixAndSolve(Draw(search), Name);
        }
        while (search.Work < until && search.Incumbent.Best is null && !search.Deadline.Expired);
    }

    private static double Share(SearchState search) => search.Problem.IsContinuous ? 0.06 : 0.02;

    private double[] Draw(SearchState search)
    {
        double[] start = search.Incumbent.Best?.Point.ToArray() ?? search.Point.Values[..search.Problem.VariableCount];
        bool isHop = search.Incumbent.Best is not null && _starts++ % 2 == 1;
        double share = isHop ? (2.0 / start.Length) + (0.2 * search.Random.NextDouble()) : 1;
        for (int j = 0; j < start.Length; j++)
        {
            if (!search.Problem.IsInteger[j] && search.Random.NextDouble() < share)
            {
                Interval range = search.GlobalBounds[j];
                double centre = range.Clamp(Math.Abs(start[j]) < 1e6 ? start[j] : 0);
                double reach = Reach * Math.Max(1, Math.Abs(centre));
                range = range.Width <= 1e3 * reach ? range : range.Intersect(new(centre - reach, centre + reach));
                start[j] = range.Lower + (search.Random.NextDouble() * range.Width);
            }
        }

        return start;
    }
}
