using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Search.Relaxations;

namespace Thalweg.Solving;

/// <summary>Solves any problem by spatial branch-and-cut.</summary>
internal static class TreeMethod
{
    public static SearchResult Solve(Problem problem, IGate gate, SearchSettings settings, MethodLog log)
    {
        Formulation? formulation;
        using (log["structure"].Begin())
        {
            formulation = Reformulator.Build(problem, log, settings.Deadline);
        }

        return formulation is null ? SearchResult.Nothing with { End = SearchEnd.Deadline } : new Tree(formulation, settings, gate, log).Run();
    }
}
