using Thalweg.Engines.Simplex;
using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Search.Extensions;

/// <summary>
/// Runs a user's heuristic, and completes its proposals: by the relaxation's values if those do, else by a sub-solve.
/// </summary>
internal sealed class UserHeuristic(Extension extension, Lock turn) : UserMethod(extension, turn), IHeuristic
{
    /// <summary>The work of one completion, beyond the share that grows with the search.</summary>
    private const long CompletionWork = 20_000_000;

    private const double CompletionShare = 0.05;

    private TreeNode? _last;

    public bool IsDue(SearchState search) => search.Status == LpStatus.Optimal && search.Node != _last;

    public void Run(SearchState search)
    {
        _last = search.Node;
        foreach ((int, double)[] proposal in Call(search, new HeuristicContext(Extension, new NodeView(search))).Proposals)
        {
            if (!search.Deadline.Expired)
            {
                Complete(search, proposal);
            }
        }
    }

    private void Complete(SearchState search, (int Variable, double Value)[] proposal)
    {
        Problem problem = search.Problem;
        (double[] lower, double[] upper) = ([.. problem.Lower], [.. problem.Upper]);
        double[] point = search.Point.Values[..problem.VariableCount];
        foreach ((int variable, double value) in proposal)
        {
            if (search.Settings.Variables!.ColumnOf(variable) is { } column)
            {
                double inside =
                    new Interval(lower[column], upper[column]).Clamp(problem.IsInteger[column] ? Math.Round(value) : value);
                point[column] = lower[column] = upper[column] = inside;
            }
        }

        // The relaxation's values may complete the proposal, but need not be the best that do.
        search.Offer(point, Name);
        if (lower.AsSpan().SequenceEqual(upper) || search.Settings.SubSolver is not { } solver)
        {
            return;
        }

        SubSolveResult result = solver.Solve(
            problem with { Lower = lower, Upper = upper }, search.Gate, search.Incumbent.Cutoff,
            CompletionWork + (long)(CompletionShare * search.Work));
        search.AddWork(result.Work);
        if (result.Best is { } best && search.Accept(best with { Source = Name }))
        {
            search.Log[Name].Successes++;
        }
    }
}
