using Thalweg.Engines.Simplex;
using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search;

namespace Thalweg.Solving;

/// <summary>Solves a linear program by our own simplex.</summary>
internal static class SimplexMethod
{
    private const string Name = "simplex";

    private const double TightTolerance = 1e-10;

    public static SearchResult Solve(Problem problem, IGate gate, SearchSettings settings, MethodLog log)
    {
        using Method.Call call = log[Name].Begin();
        SimplexSolver lp = LinearPrograms.Load(problem, settings.Deadline);
        SearchResult result = Attempt(lp, problem, gate);
        if (result.End == SearchEnd.Exhausted && !result.IsSettled(settings.Gap))
        {
            lp.PrimalTolerance = TightTolerance;
            SearchResult tighter = Attempt(lp, problem, gate);

            // Infeasibility at the tighter tolerance proves nothing at the usual one.
            result = double.IsPositiveInfinity(tighter.Bound) ? result : result.Then(tighter);
        }

        log[Name].Work += lp.Work;
        log[Name].Successes += lp.Iterations;
        return result with { Work = lp.Work };
    }

    private static SearchResult Attempt(SimplexSolver lp, Problem problem, IGate gate)
    {
        LpStatus status = lp.Solve();
        Solution? solution = status is LpStatus.Optimal or LpStatus.Unbounded ? gate.Check(lp.Primal, Name) : null;
        double bound = status is LpStatus.Failed or LpStatus.Unbounded
            ? double.NegativeInfinity
            : lp.SafeBound + problem.Objective.Constant;
        SearchEnd end = status == LpStatus.Interrupted ? SearchEnd.Deadline
            : status == LpStatus.Unbounded && solution is not null ? SearchEnd.Unbounded
            : SearchEnd.Exhausted;
        return new(end, solution, bound, bound, 0, 0);
    }
}
