using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Search.Heuristics;

/// <summary>
/// Fixes a cover, with propagation, and searches the linear problem that is left (Berthold and Gleixner 2014). The values come in
/// turn from the LP, and from the best solution or else the continuous relaxation; and the covers vary.
/// </summary>
internal sealed class UndercoverHeuristic(Sandbox sandbox) : NeighbourhoodHeuristic(0.025)
{
    private int _turn;
    private bool _isUseless;

    public override string Name => "heuristics.undercover";

    protected override bool Applies(SearchState search) => !_isUseless && !search.Problem.IsLinear
        && (search.Status is not null || (search.Incumbent.Best is null && search.Problem.IsContinuous))
        && (search.Formulation.Integers.Length > 0 || !search.Formulation.IsConvex);

    protected override Problem? Restrict(SearchState search)
    {
        int turn = _turn++;
        int[] cover = ChooseCover(search, turn);
        _isUseless = turn == 0 && cover.Length == search.Problem.VariableCount;
        if (_isUseless || ChooseValues(search, turn) is not { } values)
        {
            return null;
        }

        SearchState inner = sandbox.Enter(search, search.GlobalBounds);
        bool isFixed = Array.TrueForAll(cover, j => TryFix(inner, j, values[j]));
        sandbox.Charge(search);
        Problem restriction = SubSearch.Within(search, search.GlobalBounds);
        Array.ForEach(cover, j => restriction.Lower[j] = restriction.Upper[j] = inner.Domain.Lower[j]);
        return isFixed ? restriction : null;
    }

    /// <summary>Integers are better fixed than continuous variables. Every other turn fixes the opposite factors.</summary>
    private static int[] ChooseCover(SearchState search, int turn)
    {
        Problem problem = search.Problem;
        bool IsInteger(int node) => problem.Graph.IsVariable(node) && problem.IsInteger[node];
        double Noise() => turn < 4 ? 0 : 0.3 * search.Random.NextDouble();
        int[] cover = Cover.Find(problem.Graph, node => (IsInteger(node) ? 1.5 : 1) + Noise());
        if (turn % 2 == 1)
        {
            HashSet<int> usual = [.. cover];
            cover = Cover.Find(problem.Graph, node => usual.Contains(node) ? 1e-6 : 1);
        }

        search.Random.Shuffle(turn < 2 ? [] : cover);
        search.AddWork(300L * problem.Graph.Count);
        return cover;
    }

    /// <summary>In a continuous problem the local solves have failed by now, so zeros stand in for their point.</summary>
    private static double[]? ChooseValues(SearchState search, int turn) => turn % 4 < 2 ? search.Point.Values
        : search.Incumbent.Best?.Point
            ?? (search.Problem.IsContinuous ? new double[search.Problem.VariableCount] : search.ContinuousSolver.Relaxed);

    /// <summary>A continuous variable that cannot take its value tries its bounds and their middle.</summary>
    private static bool TryFix(SearchState inner, int variable, double value)
    {
        Interval range = inner.Domain[variable];
        return inner.Problem.IsInteger[variable] ? Fixing.TryRound(inner, variable, value)
            : Array.Exists(
                [range.Clamp(value), range.Lower, range.Upper, 0.5 * (range.Lower + range.Upper)],
                choice => double.IsFinite(choice) && Fixing.TryDecide(inner, BoundChange.Fix(variable, choice)));
    }
}
