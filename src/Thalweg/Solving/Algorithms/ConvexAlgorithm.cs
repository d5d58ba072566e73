using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Search.Relaxations;
using Thalweg.Structure;

namespace Thalweg.Solving.Algorithms;

/// <summary>
/// Runs one of the algorithms for convex problems. All of them take tangents for valid, so on a problem that is neither proved
/// nor declared convex they keep their solutions and give up their bounds.
/// </summary>
internal sealed class ConvexAlgorithm(Algorithm algorithm)
{
    public SearchResult Solve(Problem problem, IGate gate, SearchSettings settings, MethodLog log)
    {
        if (TreeMethod.Refusal(problem, settings.MemoryLimitBytes) is { } refusal)
        {
            return refusal;
        }

        Formulation? extended, formulation;
        bool isConvex;
        using (log["structure"].Begin())
        {
            if ((extended = Reformulator.Build(problem, log, settings.Deadline)) is null)
            {
                return SearchResult.Nothing with { End = SearchEnd.Deadline };
            }

            if (!extended.IsConvex && problem.Cones.Length > 0)
            {
                return SearchResult.Nothing with
                {
                    Message = $"This algorithm takes cones only among convex terms, but there is {Obstacle(extended)}.",
                };
            }

            CurvatureAnalysis? curvature = extended.IsConvex ? null : new(problem, settings.Deadline);
            isConvex = curvature is null || settings.AssumeConvex || curvature.IsProblemConvex();
            formulation = curvature is null ? extended : RowFormulation.Of(problem, curvature, settings.Deadline);
        }

        if (isConvex)
        {
            return Run(formulation, gate, settings, log, isHeuristic: false);
        }

        settings = settings with
        {
            Debug = null,
            OnProgress = settings.OnProgress is { } report
                ? (_, nodes, open) => report(double.NegativeInfinity, nodes, open)
                : null,
        };
        return Run(formulation, gate, settings, log, isHeuristic: true) with
        {
            Bound = double.NegativeInfinity,
            RootBound = double.NegativeInfinity,
            Message = $"The model is not proved convex because of {Obstacle(extended)}, so this algorithm proves no bound. "
                + "Use the default algorithm, or declare the model convex if it is.",
        };
    }

    private static string Obstacle(Formulation formulation) =>
        Array.Find(formulation.Terms, term => !term.IsImplied && !term.IsConvexWhereNeeded(formulation.Bounds)) switch
        {
            UnaryTerm unary => $"a use of '{unary.Function.Name}'",
            ProductTerm => "a product or quotient",
            MaximumTerm => "a minimum or maximum",
            _ => "a nonlinear term",
        };

    private SearchResult Run(Formulation formulation, IGate gate, SearchSettings settings, MethodLog log, bool isHeuristic)
    {
        // The estimators of implied terms hold only within a node, and the convex terms need no help from them.
        foreach (Term term in formulation.Terms.Where(term => term.IsImplied && !term.IsConvexWhereNeeded(formulation.Bounds)))
        {
            term.Needs = Needs.None;
        }

        SearchState CreateState() => new(formulation, formulation.Bounds, settings, gate, log, worker: 0);
        Decomposition? decomposition = algorithm switch
        {
            Algorithm.Oa => new OuterApproximation(CreateState()),
            Algorithm.Ecp => new ExtendedCuttingPlanes(CreateState()),
            Algorithm.Benders => new BendersDecomposition(CreateState()),
            _ => null,
        };
        SearchResult result = decomposition?.Run() ?? SearchResult.Nothing with { Best = settings.Known };
        if (decomposition is { HasStalled: false })
        {
            return result;
        }

        // One tree also finishes what masters cannot: unbounded relaxations, and errors below the masters' tolerances.
        Strategy CreateStrategy(Formulation own, MethodLog ownLog)
        {
            Strategy general = settings.CreateStrategy(own, ownLog);
            Strategy strategy = algorithm == Algorithm.NlpBb
                ? NlpBranchAndBound.Adapt(general)
                : LpNlpBranchAndBound.Adapt(general);
            return isHeuristic
                ? strategy with { BranchingRules = [new AbandonIntegralNodes(), .. strategy.BranchingRules] }
                : strategy;
        }

        SearchSettings rest = settings with
        {
            CreateStrategy = CreateStrategy,
            Known = result.Best,
            NodeLimit = settings.NodeLimit - result.Nodes,
        };
        return result.Then(new Tree(new LinearNodes(formulation, rest, gate, log), rest).Run());
    }

    /// <summary>
    /// Where the tangents are not valid, a node that they cannot settle gets one local solve and is then dropped.
    /// </summary>
    private sealed class AbandonIntegralNodes : IBranchingRule
    {
        public string Name => "algorithm.abandoned-nodes";

        public Split? Choose(SearchState search)
        {
            if (!search.Point.IsIntegral)
            {
                return null;
            }

            search.ContinuousSolver.FixAndSolve(search.Point.Values, Name);
            return new();
        }
    }
}
