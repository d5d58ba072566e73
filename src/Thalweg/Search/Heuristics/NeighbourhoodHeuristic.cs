using Thalweg.Expressions;

namespace Thalweg.Search.Heuristics;

/// <summary>
/// A heuristic that searches a restriction of the problem. The restriction widens when it proves empty, and narrows, with more
/// work for the next, when the work runs out (Hendel 2022).
/// </summary>
internal abstract class NeighbourhoodHeuristic(double share) : IHeuristic
{
    private const double LeastFreedom = 0.02, MostFreedom = 0.9;

    private double _workFactor = 1;
    private int _calls;

    public abstract string Name { get; }

    /// <summary>The share of the integers that the restriction should leave free.</summary>
    protected double Freedom { get; private set; } = 0.25;

    public bool IsDue(SearchState search) =>
        search.Settings.SubSolver is not null && Applies(search) && Effort.Left(search, this, share) >= WorkLimit(search) / 3;

    public void Run(SearchState search)
    {
        search.AddWork(100L * search.Formulation.ColumnCount);
        SubSearchEnd end = Restrict(search) is { } restriction
            ? SubSearch.Run(search, restriction, Name, WorkLimit(search))
            : SubSearchEnd.Empty;
        double step = Math.Max(1.2, 1 + (2.0 / (1 + ++_calls)));
        double growth = end switch { SubSearchEnd.Empty => step, SubSearchEnd.OutOfWork => 1 / step, _ => 1 };
        Freedom = Math.Clamp(Freedom * growth, LeastFreedom, MostFreedom);
        _workFactor *= end == SubSearchEnd.OutOfWork ? 1.25 : 1;
    }

    protected abstract bool Applies(SearchState search);

    /// <summary>Null if there is nothing to search.</summary>
    protected abstract Problem? Restrict(SearchState search);

    /// <summary>The problem with the integers as in the best solution, but for the first in an order.</summary>
    protected Problem FreeFirst(SearchState search, IEnumerable<int> order)
    {
        Problem problem = SubSearch.Within(search, search.GlobalBounds);
        double[] best = search.Incumbent.Best!.Point;
        int[] open = [.. order.Where(j => problem.Lower[j] < problem.Upper[j])];
        foreach (int j in open.AsSpan((int)Math.Ceiling(Freedom * open.Length)))
        {
            problem.Lower[j] = problem.Upper[j] = search.GlobalBounds[j].Clamp(Math.Round(best[j]));
        }

        return problem;
    }

    private long WorkLimit(SearchState search) => (long)(2 * _workFactor * SubSearch.LeastWork(search));
}
