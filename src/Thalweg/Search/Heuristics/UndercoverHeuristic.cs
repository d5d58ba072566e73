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

    protected override bool Applies(SearchState search) => !_isUseless && search.Status is not null && !search.Problem.IsLinear
        && (search.Formulation.Integers.Length > 0 || !search.Formulation.IsConvex);

    protected override Problem? Restrict(SearchState search)
    {
        Problem problem = search.Problem;
        int turn = _turn++;

        // Integers are better fixed than continuous variables. Every other pair of turns fixes the opposite factors.
        bool IsInteger(int node) => problem.Graph.IsVariable(node) && problem.IsInteger[node];
        double Noise() => turn < 4 ? 0 : 0.3 * search.Random.NextDouble();
        int[] cover = Cover.Find(problem.Graph, node => (IsInteger(node) ? 1.5 : 1) + Noise());
        if (turn % 4 >= 2)
        {
            HashSet<int> usual = [.. cover];
            cover = Cover.Find(problem.Graph, node => usual.Contains(node) ? 1e-6 : 1);
        }

        search.AddWork(300L * problem.Graph.Count);
        _isUseless = turn == 0 && cover.Length == problem.VariableCount;
        double[]? values = turn % 2 == 0 ? search.Point.Values : search.Incumbent.Best?.Point ?? search.ContinuousSolver.Relaxed;
        if (values is null || _isUseless)
        {
            return null;
        }

        SearchState inner = sandbox.Enter(search, search.GlobalBounds);
        if (turn >= 2)
        {
            search.Random.Shuffle(cover);
        }

        bool isFixed = Array.TrueForAll(cover, j => TryFix(inner, j, values[j]));
        sandbox.Charge(search);
        return isFixed ? SubSearch.Within(search, inner.Domain) : null;
    }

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
