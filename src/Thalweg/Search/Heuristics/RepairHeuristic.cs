using Thalweg.Expressions;

namespace Thalweg.Search.Heuristics;

/// <summary>
/// Completes a start that is partial or infeasible. It keeps the start's integers as far as propagation lets it, and searches for
/// the rest. If that is in vain, it tries again later with more work, or keeping fewer.
/// </summary>
internal sealed class RepairHeuristic(Sandbox sandbox) : IHeuristic
{
    private const int MostAttempts = 4;

    private int _attempts;
    private double _keptShare = 1;

    public string Name => "heuristics.repair";

    public bool IsDue(SearchState search) => _attempts < MostAttempts && search.Incumbent.Best is null
        && search.Settings is { Start: not null, SubSolver: not null }
        && (_attempts == 0 || Effort.Left(search, this, 0.03) >= WorkLimit(search) / 2);

    public void Run(SearchState search)
    {
        double[] start = search.Settings.Start!;
        int[] given = [.. search.Formulation.Integers.Where(j => double.IsFinite(start[j]))];
        if (given.Length == 0)
        {
            _attempts = MostAttempts;
            return;
        }

        SearchState inner = sandbox.Enter(search, search.GlobalBounds);
        int kept = given.Count(j => search.Random.NextDouble() < _keptShare && Math.Abs(start[j] - Math.Round(start[j])) < 0.1
            && Fixing.TryDecide(inner, BoundChange.Fix(j, Math.Round(start[j]))));
        sandbox.Charge(search);
        Problem restriction = SubSearch.Within(search, inner.Domain);
        SubSearchEnd end = kept == 0 ? SubSearchEnd.Empty : SubSearch.Run(search, restriction, Name, WorkLimit(search));
        _keptShare *= end == SubSearchEnd.Empty ? 0.6 : 1;
        _attempts++;
    }

    private long WorkLimit(SearchState search) => SubSearch.LeastWork(search) << _attempts;
}
