using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Presolve;
using Thalweg.Search;

namespace Thalweg.Solving;

/// <summary>Presolves a problem and passes it to the methods that suit it, the cheapest first, until one settles it.</summary>
internal sealed class GlobalSolver(Algorithm algorithm, MethodLog log)
{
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
        foreach (SolveMethod method in MethodChoice.For(reduced, algorithm, log))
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
}
