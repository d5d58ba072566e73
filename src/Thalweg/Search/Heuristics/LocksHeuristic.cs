using Thalweg.Numerics;

namespace Thalweg.Search.Heuristics;

/// <summary>
/// Seeks a first solution without a relaxation, so that it can run before a costly root. It sends the integers, with propagation,
/// the way that fewer rows forbid, or all down, or all up (Gamrath, Berthold, Heinz and Winkler 2019).
/// </summary>
internal sealed class LocksHeuristic : IHeuristic
{
    private const int Ways = 3;

    /// <summary>Smaller searches do better by rounding their relaxation.</summary>
    private const long LeastScale = 10_000_000;

    private ColumnLocks? _locks;
    private int _attempts;

    public string Name => "heuristics.locks";

    public bool IsDue(SearchState search) =>
        search.Incumbent.Best is null && Effort.Scale(search) >= LeastScale && Effort.Allows(search, this, 0.01);

    public void Run(SearchState search)
    {
        long until = search.Work + (Effort.Scale(search) / 4);
        do
        {
            Attempt(search, _locks ??= new(search.Formulation));
        }
        while (++_attempts % Ways != 0 && search.Incumbent.Best is null && search.Work < until);
    }

    private void Attempt(SearchState search, ColumnLocks locks)
    {
        double[] values = search.Status is not null ? search.Point.Values[..search.Problem.VariableCount]
            : search.Settings.Start?.ToArray() ?? new double[search.Problem.VariableCount];
        int[] order = [.. search.Formulation.Integers.OrderByDescending(j => locks.Down[j] + locks.Up[j])];
        if (_attempts >= Ways)
        {
            search.Random.Shuffle(order);
        }

        foreach (int j in order)
        {
            Interval range = search.Domain[j];
            bool isUp = _attempts % Ways == 0 ? locks.Up[j] < locks.Down[j] : _attempts % Ways == 1;
            double bound = isUp ? range.Upper : range.Lower;
            values[j] = double.IsFinite(bound) ? bound : range.Clamp(0);
        }

        if (Fixing.Round(search, order, values) is { } point)
        {
            search.ContinuousSolver.TryChoices(point, Name);
        }
    }
}
