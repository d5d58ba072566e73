using Thalweg.Expressions;

namespace Thalweg.Search.Heuristics;

/// <summary>
/// Dives on the continuous relaxation itself, solved locally (Bonami and Gonçalves 2012), so that every step keeps the nonlinear
/// rows. Solves are dear, so a step rounds many variables; after a failure it rounds fewer, and a single one is reversed.
/// </summary>
internal sealed class NonlinearDivingHeuristic(Sandbox sandbox) : IHeuristic
{
    /// <summary>An interior-point method leaves a variable about this far from a bound on which it belongs.</summary>
    private const double NearlyWhole = 1e-4;

    private const long LeastScale = 15_000_000;

    private static readonly DivingRule[] Rules = [DivingRule.Upward, DivingRule.Fractional, DivingRule.Random, DivingRule.Guided];

    private DivingRules? _rules;
    private int _turn;

    public string Name => "heuristics.nlp-diving";

    /// <summary>Once there is a solution, a dive waits until it has saved up for a few solves.</summary>
    public bool IsDue(SearchState search) => !search.Problem.IsLinear && (search.Incumbent.Best is null
        ? Effort.Scale(search) >= (search.Status is null ? 10 : 1) * LeastScale && Effort.Allows(search, this, 0.04)
        : Effort.Scale(search) >= 10 * LeastScale && (search.Status is not null || search.Formulation.IsConvex)
            && Effort.Left(search, this, 0.015) >= (search.Status is null ? 0 : 3 * search.ContinuousSolver.LastWork));

    public void Run(SearchState search)
    {
        long until = search.Work + (search.Incumbent.Best is null ? LeastScale + Effort.Scale(search) : Effort.Scale(search) / 5);
        bool isFirst = _turn == 0 || search.Status is null;
        SearchState inner = sandbox.Enter(search, isFirst ? search.GlobalBounds : search.Domain);
        double[]? point = isFirst ? search.ContinuousSolver.Relaxed : Solve(search, inner, search.Point.Values);
        if (point is not null && Fixing.Round(inner, Dive(search, inner, point, until)) is { } rounded)
        {
            search.ContinuousSolver.TryChoices(rounded, Name);
        }

        sandbox.Charge(search);
        _turn++;
    }

    /// <summary>Only the integers take their bounds from the domain: implied bounds would make the problem degenerate.</summary>
    private static double[]? Solve(SearchState search, SearchState inner, double[] start)
    {
        Problem problem = search.Problem;
        double[] lower = [.. problem.Lower], upper = [.. problem.Upper];
        foreach (int j in search.Formulation.Integers)
        {
            (lower[j], upper[j]) = (inner.Domain.Lower[j], inner.Domain.Upper[j]);
        }

        LocalPoint? solved =
            search.ContinuousSolver.Solve(problem with { Lower = lower, Upper = upper }, Fixing.Clamped(inner, start));
        return solved is { IsFeasible: true } && solved.Objective < search.Incumbent.Cutoff ? solved.Values : null;
    }

    /// <summary>Returns the last point reached.</summary>
    private double[] Dive(SearchState search, SearchState inner, double[] point, long until)
    {
        _rules ??= new(search);
        long start = search.Work;
        int most = int.MaxValue;
        for (int steps = 1; search.Work < until && !search.Deadline.Expired; steps++)
        {
            BoundChange[] ranking = Rank(search, _rules, point);
            if (ranking.Length == 0)
            {
                break;
            }

            double stepsLeft =
                steps == 1 ? 16 : Math.Clamp((until - search.Work) * (steps - 1.0) / (search.Work - start + 1), 4, 30);
            int count = Math.Min(most, 1 + (int)(2 * ranking.Length / stepsLeft)), mark = inner.Domain.Mark;
            double[]? Step(ReadOnlySpan<BoundChange> decisions)
            {
                inner.Domain.Undo(mark);
                foreach (BoundChange decision in decisions)
                {
                    Fixing.TryDecide(inner, decision);
                }

                return inner.Domain.Mark > mark ? Solve(search, inner, point) : null;
            }

            double[]? next =
                Step(ranking.AsSpan(0, Math.Min(count, ranking.Length))) ?? (count == 1 ? Step([Reverse(ranking[0])]) : null);
            if (next is null)
            {
                inner.Domain.Undo(mark);
                if (count == 1)
                {
                    break;
                }
            }

            (point, most) = next is null ? (point, Math.Max(1, count / 4)) : (next, 2 * count);
        }

        return point;
    }

    private static BoundChange Reverse(BoundChange decision) => double.IsFinite(decision.Lower)
        ? BoundChange.AtMost(decision.Column, decision.Lower - 1)
        : BoundChange.AtLeast(decision.Column, decision.Upper + 1);

    private BoundChange[] Rank(SearchState search, DivingRules rules, double[] point) =>
    [
        .. from j in search.Formulation.Integers
           where Math.Abs(point[j] - Math.Round(point[j])) > NearlyWhole
           let rating = rules.Rate(Rules[_turn % Rules.Length], j, point[j])
           orderby rating.Rank
           select rating.IsUp ? BoundChange.AtLeast(j, Math.Ceiling(point[j])) : BoundChange.AtMost(j, Math.Floor(point[j])),
    ];
}
