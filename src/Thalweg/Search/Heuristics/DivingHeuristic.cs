using Thalweg.Engines.Simplex;

namespace Thalweg.Search.Heuristics;

/// <summary>
/// Rounds a variable, propagates, and solves the LP again with new estimators, until the point is integral; then solves for the
/// continuous variables. A rounding that fails is reversed once. The rules take turns, and one that succeeds goes again.
/// </summary>
internal sealed class DivingHeuristic(Sandbox sandbox) : IHeuristic
{
    private const double Share = 0.04;

    private const long LeastWork = 1_000_000;

    /// <summary>Rounds of estimators at an integral point, which may make it fractional again.</summary>
    private const int FinalRounds = 4;

    private static readonly DivingRule[] Rules = Enum.GetValues<DivingRule>();

    private readonly List<(double Rank, int Column, bool IsUp)> _ranking = [];
    private DivingRules? _rules;
    private int _turn;

    public string Name => "heuristics.diving";

    public bool IsDue(SearchState search) => search.Status == LpStatus.Optimal && search.Point.Fractional.Count > 0
        && (search.Pass == 0 || search.IsRoot) && Effort.Allows(search, this, Share);

    public void Run(SearchState search)
    {
        long until = search.Work + Effort.Left(search, this, Share);
        for (int dives = 0; dives == 0 || (dives < Rules.Length && search.Work < until && !search.Deadline.Expired); dives++)
        {
            Solution? before = search.Incumbent.Best;
            SearchState inner = sandbox.Enter(search, search.Domain);
            long limit = LeastWork + (Effort.Scale(search) / (before is null ? 1 : 5));
            double[]? point = Dive(inner, _rules ??= new(search), limit);
            sandbox.Charge(search);
            if (point is not null)
            {
                search.ContinuousSolver.TryChoices(point, Name);
            }

            _turn += search.Incumbent.Best == before || before is null ? 1 : 0;
        }
    }

    private static BoundChange Rounding(int column, double value, bool isUp) =>
        isUp ? BoundChange.AtLeast(column, Math.Ceiling(value)) : BoundChange.AtMost(column, Math.Floor(value));

    private double[]? Dive(SearchState inner, DivingRules rules, long limit)
    {
        if (sandbox.Solve(limit) != LpStatus.Optimal)
        {
            return null;
        }

        long start = sandbox.Work;
        for (int steps = 0, rounds = 0; sandbox.Work < limit; steps++)
        {
            if (inner.Point.Fractional.Count == 0)
            {
                if (rounds++ >= FinalRounds || !sandbox.Separate())
                {
                    break;
                }

                if (IsDeadEnd(sandbox.Solve(limit)))
                {
                    return null;
                }

                continue;
            }

            // Round so many at once that the dive can end within its work.
            double stepsLeft = (limit - sandbox.Work) * (steps + 1.0) / (sandbox.Work - start + 1);
            Rank(inner, rules);
            int count = (int)Math.Min(1 + (2 * _ranking.Count / stepsLeft), 1 + (_ranking.Count / 3));
            (_, int column, bool isUp) = _ranking[0];
            double value = inner.Point.Values[column];
            sandbox.Separate();
            if (!(count > 1 && TryStep(inner, Rounding(column, value, isUp), count, limit))
                && !TryStep(inner, Rounding(column, value, isUp), 1, limit)
                && !TryStep(inner, Rounding(column, value, !isUp), 1, limit))
            {
                return null;
            }
        }

        return Fixing.Round(inner, inner.Point.Values);
    }

    private static bool IsDeadEnd(LpStatus status) => status is not (LpStatus.Optimal or LpStatus.IterationLimit);

    private void Rank(SearchState inner, DivingRules rules)
    {
        _ranking.Clear();
        foreach (int column in inner.Point.Fractional)
        {
            (bool isUp, double rank) = rules.Rate(Rules[_turn % Rules.Length], column, inner.Point.Values[column]);
            _ranking.Add((rank, column, isUp));
        }

        _ranking.Sort();
        inner.AddWork(100L * _ranking.Count);
    }

    /// <summary>Takes a decision and the next in rank up to a count. If that leads nowhere, it is taken back.</summary>
    private bool TryStep(SearchState inner, BoundChange first, int count, long limit)
    {
        int mark = inner.Domain.Mark;
        if (!Fixing.TryDecide(inner, first))
        {
            return false;
        }

        for (int k = 1; k < count; k++)
        {
            (_, int column, bool isUp) = _ranking[k];
            Fixing.TryDecide(inner, Rounding(column, inner.Point.Values[column], isUp));
        }

        if (IsDeadEnd(sandbox.Solve(limit)))
        {
            inner.Domain.Undo(mark);
            return false;
        }

        return true;
    }
}
