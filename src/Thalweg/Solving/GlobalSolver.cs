using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search;

namespace Thalweg.Solving;

/// <summary>Presolves a problem and passes it to the methods that suit it, the cheapest first, until one settles it.</summary>
internal sealed class GlobalSolver(Algorithm algorithm, MethodLog log)
{
    public SearchResult Solve(Problem problem, IGate gate, SearchSettings settings)
    {
        // Extensions and rankings look at the whole problem, and tell symmetric points apart.
        SolveMethod method =
            settings.Variables is null ? ComponentMethod.Around(SymmetryMethod.Around(SolveReduced)) : SolveReduced;
        SearchResult lifted = algorithm == Algorithm.Automatic && settings.Variables is null
            ? ComplexMethod.Solve(problem, gate, settings, log)
            : SearchResult.Nothing;
        return lifted.End != SearchEnd.Exhausted || lifted.IsSettled(settings.Gap)
            ? lifted
            : lifted.Then(PresolvedSearch.Solve(problem, gate, settings.After(lifted), log, method));
    }

    private SearchResult SolveReduced(Problem reduced, IGate gate, SearchSettings settings, MethodLog log)
    {
        var result = SearchResult.Nothing with { Best = settings.Known };
        bool needsTree = settings.Variables is not null;
        foreach (SolveMethod method in needsTree ? [TreeMethod.Solve] : MethodChoice.For(reduced, algorithm, log))
        {
            result = result.Then(settings.Deadline.Expired
                ? SearchResult.Nothing with { End = SearchEnd.Deadline }
                : method(reduced, gate, settings.After(result), log));
            if (result.End != SearchEnd.Exhausted || result.IsSettled(settings.Gap))
            {
                break;
            }
        }

        return result;
    }
}
