using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Structure;
using Thalweg.Structure.Symmetry;

namespace Thalweg.Solving;

/// <summary>
/// Lets a method search only one of each set of symmetric points. That keeps an optimum, but not every solution.
/// </summary>
internal static class SymmetryMethod
{
    public static MethodSwitch Switch { get; } = new("symmetry", "Find interchangeable variables, and put them in order");

    public static SolveMethod Around(SolveMethod inner) => (problem, gate, settings, log) =>
    {
        if (FindDomain(problem, settings.Deadline, log[Switch.Name]) is not { } domain)
        {
            return inner(problem, gate, settings, log);
        }

        // Local solves stall against the rows that order continuous variables, so those of one root go without them.
        var result = SearchResult.Nothing with { Best = settings.Known };
        if (problem.IsContinuous && settings.NodeLimit > 1)
        {
            result = result.Then(inner(problem, gate, settings with { NodeLimit = 1 }, log));
            if (result.End != SearchEnd.NodeLimit || result.IsSettled(settings.Gap))
            {
                return result;
            }
        }

        settings = settings with
        {
            NodeLimit = settings.NodeLimit == long.MaxValue ? long.MaxValue : settings.NodeLimit - result.Nodes,
            Start = settings.Start is { } start ? domain.Map(start) ?? start : null,
            Known = result.Best is { } known ? known with { Point = domain.Map(known.Point) ?? known.Point } : null,
            Debug = settings.Debug is { } debug && domain.Map(debug.Point) is { } image ? debug with { Point = image } : null,
        };
        settings.Debug?.CheckProblem(Switch.Name, domain.Restricted);
        return result.Then(inner(domain.Restricted, gate, settings, log));
    };

    /// <summary>HiGHS handles the symmetry of linear problems itself, and a convex continuous problem needs no tree.</summary>
    private static FundamentalDomain? FindDomain(Problem problem, Deadline deadline, Method method)
    {
        if (!method.Enabled || problem.IsLinear)
        {
            return null;
        }

        using Method.Call call = method.Begin();
        SymmetryGroup group = AutomorphismSearch.Run(problem, deadline);
        method.Work += group.Work;
        if (group.IsTrivial || (problem.IsContinuous && new CurvatureAnalysis(problem, deadline).IsProblemConvex()))
        {
            return null;
        }

        var domain = new FundamentalDomain(problem, group);
        method.Successes += domain.Restricted.Rows.Length - problem.Rows.Length;
        return domain;
    }
}
