using Thalweg.Numerics;

namespace Thalweg.Search.Heuristics;

/// <summary>Solves a nonconvex problem locally from random points. Integers keep their values in the best solution.</summary>
internal sealed class MultistartHeuristic : IHeuristic
{
    /// <summary>A wide or unbounded range is sampled within this distance of the relaxation's value, relative to that value.</summary>
    private const double Reach = 10;

    public string Name => "heuristics.multistart";

    public bool IsDue(SearchState search) => search.Status is not null && search.Pass == 0 && !search.Formulation.IsConvex
        && (search.Problem.IsContinuous || search.Incumbent.Best is not null) && (!search.IsRoot || search.Incumbent.Best is null)
        && Effort.Allows(search, this, search.Problem.IsContinuous ? 0.08 : 0.02);

    public void Run(SearchState search)
    {
        double[] start = search.Incumbent.Best?.Point.ToArray() ?? search.Point.Values[..search.Problem.VariableCount];
        for (int j = 0; j < start.Length; j++)
        {
            if (!search.Problem.IsInteger[j])
            {
                Interval range = search.GlobalBounds[j];
                double centre = range.Clamp(Math.Abs(start[j]) < 1e6 ? start[j] : 0), reach = Reach * Math.Max(1, Math.Abs(centre));
                range = range.Width <= 1e3 * reach ? range : range.Intersect(new(centre - reach, centre + reach));
                start[j] = range.Lower + (search.Random.NextDouble() * range.Width);
            }
        }

        search.ContinuousSolver.FixAndSolve(start, Name);
    }
}
