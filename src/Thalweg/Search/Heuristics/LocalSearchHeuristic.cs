using Thalweg.Expressions;

namespace Thalweg.Search.Heuristics;

/// <summary>
/// Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983) by flips, swaps and longer chains, for problems in integers only or
/// on a box. An infeasible start is mended first. Each run is longer than the last.
/// </summary>
internal sealed class LocalSearchHeuristic : IHeuristic
{
    private const double Share = 0.06;

    private const int MovesBetweenChecks = 32;

    private MovingPoint? _point;
    private LocalMoves? _moves;
    private long _length;

    public string Name => "heuristics.local-search";

    public static bool Suits(Problem problem) => problem is { Sets: [], Cones: [], VariableCount: > 0 }
        && Enumerable.Range(0, problem.VariableCount)
            .All(j => problem.IsInteger[j] || (problem.Rows.Length == 0 && double.IsFinite(problem.Upper[j] - problem.Lower[j])));

    public bool IsDue(SearchState search) => Effort.Left(search, this, Share) >= Math.Max(50_000, _length / 2);

    public void Run(SearchState search)
    {
        Problem problem = search.Problem;
        _point ??= new(problem);
        _moves ??= new(problem, _point, search.Random);
        _length = Math.Max(_length + (_length / 4), Math.Min(Effort.Left(search, this, Share), 5000 * Effort.SizeOf(problem)));
        _point.Work = 0;
        double[] start = search.Incumbent.Best?.Point.ToArray() ?? search.Point.Values[..problem.VariableCount];
        for (int j = 0; j < start.Length; j++)
        {
            start[j] = Math.Clamp(problem.IsInteger[j] ? Math.Round(start[j]) : start[j], problem.Lower[j], problem.Upper[j]);
        }

        _point.Reset(start);
        while (!_point.ViolatedRows.IsEmpty && _point.Work < _length && !search.Deadline.Expired)
        {
            _moves.Mend();
        }

        if (_point.ViolatedRows.IsEmpty && double.IsFinite(_point.Objective))
        {
            _point.Reset(_point.Variables);
            if (search.Incumbent.Best is null)
            {
                search.Offer(_point.Variables, Name);
            }

            search.Offer(Anneal(search, _point, _moves), Name);
        }

        search.AddWork(_point.Work);
    }

    /// <summary>Returns the best point passed.</summary>
    private double[] Anneal(SearchState search, MovingPoint point, LocalMoves moves)
    {
        (double[] best, double least) = (point.Variables.ToArray(), point.Objective);
        var thermostat = new Thermostat(search.Random);
        for (int variable = 0; point.Work < _length && !search.Deadline.Expired;)
        {
            thermostat.Cool((double)point.Work / _length);
            for (int k = 0; k < MovesBetweenChecks; k++)
            {
                variable = search.Problem.Rows.Length > 0 ? search.Random.Next(best.Length) : (variable + 1) % best.Length;
                (int Length, double Objective) mark = point.Mark;
                if (!moves.TryChain(variable) || !thermostat.Accepts(point.Objective - mark.Objective))
                {
                    point.Undo(mark);
                    continue;
                }

                point.Commit();
                if (point.Objective < least)
                {
                    least = point.Objective;
                    point.Variables.CopyTo(best);
                    point.Work += best.Length / 4;
                }
            }
        }

        return best;
    }
}
