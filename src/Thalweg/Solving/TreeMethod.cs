using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Presolve;
using Thalweg.Search;
using Thalweg.Search.Relaxations;

namespace Thalweg.Solving;

/// <summary>
/// Solves any problem by spatial branch-and-cut, starting afresh whenever the tree finds the problem much reduced.
/// </summary>
internal static class TreeMethod
{
    private const int MostRestarts = 5;

    /// <summary>For each element of a semidefinite matrix: its value, its eigenvectors and the room to find them.</summary>
    private const double BytesPerElement = 32;

    public static SearchResult Solve(Problem problem, IGate gate, SearchSettings settings, MethodLog log)
    {
        if (Refusal(problem, settings.MemoryLimitBytes) is { } refusal)
        {
            return refusal;
        }

        bool mayRestart = log[Restart.Name].Enabled && log[Presolver.FixedVariables.Name].Enabled;
        return Solve(problem, gate, settings, log, mayRestart ? MostRestarts : 0);
    }

    /// <summary>The result for a problem with a matrix that is too large to cut by its eigenvectors; otherwise null.</summary>
    public static SearchResult? Refusal(Problem problem, long memoryLimit)
    {
        int order = problem.Cones.Select(cone => cone.Shape.Order).DefaultIfEmpty().Max();
        bool fits = problem.Cones.Sum(cone => BytesPerElement * cone.Shape.Order * cone.Shape.Order) <= memoryLimit;
        return fits && order <= EigenvalueTerm.LargestOrder ? null : SearchResult.Nothing with
        {
            End = fits ? SearchEnd.Exhausted : SearchEnd.MemoryLimit,
            Message =
                $"The tree takes semidefinite matrices up to order {EigenvalueTerm.LargestOrder}, and one has order {order}.",
        };
    }

    private static SearchResult Solve(Problem problem, IGate gate, SearchSettings settings, MethodLog log, int restartsLeft)
    {
        (SearchResult result, Restart? restart) = Search(problem, gate, settings, log, mayRestart: restartsLeft > 0);
        if (restart is null)
        {
            return result;
        }

        log[Restart.Name].Calls++;
        return result.Then(PresolvedSearch.Solve(
            restart.Problem, gate, Resumed(settings, result, restart), log,
            (smaller, itsGate, itsSettings, itsLog) => Solve(smaller, itsGate, itsSettings, itsLog, restartsLeft - 1)));
    }

    /// <summary>A method of its own, so that the tree's memory is free before the next is built.</summary>
    private static (SearchResult, Restart?) Search(
        Problem problem, IGate gate, SearchSettings settings, MethodLog log, bool mayRestart)
    {
        Formulation? formulation;
        using (log["structure"].Begin())
        {
            formulation = Reformulator.Build(problem, log, settings.Deadline);
        }

        if (formulation is null)
        {
            return (SearchResult.Nothing with { End = SearchEnd.Deadline }, null);
        }

        var tree = new Tree(new LinearNodes(formulation, settings, gate, log), settings) { MayRestart = mayRestart };
        return (tree.Run(), tree.Restart);
    }

    /// <summary>The settings for what is left after a search: its solutions, and the rest of its limits.</summary>
    private static SearchSettings Resumed(SearchSettings settings, SearchResult done, Restart restart) => settings with
    {
        Known = done.Best,
        Ranked = done.Ranked,
        Cutoff = restart.Cutoff,
        CutoffBound = restart.CutoffBound,
        NodeLimit = settings.NodeLimit - done.Nodes,
        WorkLimit = settings.WorkLimit - done.Work,
        Start = null,
        Debug = settings.Debug is { } debug && !DebugSolution.Allows(debug.Objective, restart.Cutoff, double.PositiveInfinity)
            ? debug : null,
        OnProgress = settings.OnProgress is { } report ? (bound, nodes, open) => report(bound, done.Nodes + nodes, open) : null,
    };
}
