using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Solving.Algorithms;

namespace Thalweg.Solving;

/// <summary>A way to solve a presolved problem. It may end without settling it, for the next to go on.</summary>
internal delegate SearchResult SolveMethod(Problem problem, IGate gate, SearchSettings settings, MethodLog log);

/// <summary>Lists the methods that suit a problem, in the order in which they are tried.</summary>
internal static class MethodChoice
{
    /// <summary>An LP with more nonzeros than this goes to HiGHS first.</summary>
    private const int LargeLinearProgram = 200_000;

    /// <summary>
    /// Making a function of a binary linear can spoil the convexity of a function around it, proved or declared. Components take
    /// turns by counted work, which masters cannot count.
    /// </summary>
    public static string[] SwitchedOff(SolveOptions options) =>
        options.Algorithm is Algorithm.Automatic or Algorithm.Spatial
            ? []
            : ["presolve.binary-functions", ComponentMethod.Switch.Name];

    public static IEnumerable<SolveMethod> For(Problem problem, Algorithm algorithm, MethodLog log) => algorithm switch
    {
        Algorithm.Automatic or Algorithm.Spatial => General(problem, algorithm, log),
        Algorithm.ScMinlp => [SequentialConvex.Solve],
        _ => [new ConvexAlgorithm(algorithm).Solve],
    };

    private static IEnumerable<SolveMethod> General(Problem problem, Algorithm algorithm, MethodLog log)
    {
        if (algorithm == Algorithm.Automatic && ConicMethod.For(problem, log) is { } conic)
        {
            yield return conic;
            if (!ConicMethod.LeavesToTree(problem))
            {
                yield break;
            }
        }

        bool mayUseHighs = algorithm == Algorithm.Automatic && problem is { IsLinear: true, Sets: [], VariableCount: > 0 }
            && log["highs"].Enabled;
        bool isHighsFirst =
            mayUseHighs && (!problem.IsContinuous || problem.Rows.Sum(row => (long)row.Body.Count) > LargeLinearProgram);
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

        foreach (SolveMethod method in algorithm == Algorithm.Automatic ? Quadratic(problem, log) : [])
        {
            yield return method;
        }

        yield return TreeMethod.Solve;
    }

    /// <summary>Semidefinite nodes compete with the cheap nodes that would otherwise be used.</summary>
    private static IEnumerable<SolveMethod> Quadratic(Problem problem, MethodLog log)
    {
        (SolveMethod? enumeration, SolveMethod? reformulated) = ConvexQuadraticMethod.For(problem, log);
        SolveMethod?[] methods = [enumeration, new SemidefiniteMethod(reformulated ?? TreeMethod.Solve).Solve, reformulated];
        return methods.OfType<SolveMethod>();
    }
}
