using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search;

namespace Thalweg.Solving;

/// <summary>Searches the sub-problems of heuristics with our own tree, whose work can be counted.</summary>
internal sealed class SubSolver(SearchSettings outer, MethodLog log) : ISubSolver
{
    public SubSolveResult Solve(Problem problem, IGate gate, double cutoff, long workLimit)
    {
        var settings = new SearchSettings(outer.Gap, outer.Deadline, Strategies.Spatial) { Cutoff = cutoff, WorkLimit = workLimit, Seed = outer.Seed };
        SearchResult result = new GlobalSolver(Algorithm.Spatial, log.Fork()).Solve(problem, gate, settings);
        return new(result.Best, result.Bound, result.Work);
    }
}
