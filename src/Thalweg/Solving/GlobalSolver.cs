using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Presolve;
using Thalweg.Search;
using Thalweg.Search.Relaxations;

namespace Thalweg.Solving;

/// <summary>Presolves a problem and passes it to the methods that suit it, the cheapest first, until one settles it.</summary>
internal sealed class GlobalSolver(Algorithm algorithm, MethodLog log)
{
    /// <summary>An LP with more nonzeros than this goes to HiGHS first.</summary>
    private const int LargeLinearProgram = 200_000;

    /// <summary>The result's solution has no point: only its values in the model count outside.</summary>
    public SearchResult Solve(Problem problem, IGate gate, SearchSettings settings)
    {
        var result = SearchResult.Nothing with { Best = settings.Known };
        PresolveResult presolved = Presolver.Run(problem, new(log) { Debug = settings.Debug }, settings.Deadline);
        if (presolved.Reduced is not { } reduced)
        {
            return result.Then(SearchResult.Nothing with { Bound = double.PositiveInfinity, RootBound = double.PositiveInfinity });
        }

        gate = new MappedGate(gate, presolved.Postsolve);
        settings = settings with
        {
            Debug = presolved.Debug,
            Start = settings.Start is { } start ? presolved.Project(start) : null,
            Known = settings.Known is { } known ? known with { Point = presolved.Project(known.Point) } : null,
        };
        result = result with { Best = settings.Known };
        foreach (Func<Problem, IGate, SearchSettings, MethodLog, SearchResult> method in MethodsFor(reduced))
        {
            result = result.Then(settings.Deadline.Expired
                ? SearchResult.Nothing with { End = SearchEnd.Deadline }
                : method(reduced, gate, settings with { Known = result.Best }, log));
            if (result.End != SearchEnd.Exhausted || result.IsSettled(settings.Gap))
            {
                break;
            }
        }

        return result;
    }

    private static SearchResult SearchTree(Problem problem, IGate gate, SearchSettings settings, MethodLog log)
    {
        Formulation? formulation;
        using (log["structure"].Begin())
        {
            formulation = Reformulator.Build(problem, log, settings.Deadline);
        }

        return formulation is null ? SearchResult.Nothing with { End = SearchEnd.Deadline } : new Tree(formulation, settings, gate, log).Run();
    }

    private IEnumerable<Func<Problem, IGate, SearchSettings, MethodLog, SearchResult>> MethodsFor(Problem problem)
    {
        bool mayUseHighs = algorithm == Algorithm.Automatic && problem is { IsLinear: true, Sets: [], VariableCount: > 0 } && log["highs"].Enabled;
        bool isHighsFirst = mayUseHighs && (!problem.IsContinuous || problem.Rows.Sum(row => (long)row.Body.Count) > LargeLinearProgram);
        if (isHighsFirst)
        {
            yield return HighsMethod.Solve;
        }

        if (problem.IsContinuous)
        {
            yield return problem.IsLinear ? SimplexMethod.Solve : ConvexMethod.Solve;
        }

        if (mayUseHighs && !isHighsFirst)
        {
            yield return HighsMethod.Solve;
        }

        yield return SearchTree;
    }
}
