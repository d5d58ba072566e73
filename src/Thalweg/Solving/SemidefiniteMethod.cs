using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Search.Relaxations;
using Thalweg.Search.Semidefinite;
using Thalweg.Structure;

namespace Thalweg.Solving;

/// <summary>
/// Searches a quadratic problem with semidefinite nodes, if their root leaves a much smaller gap than a rival with cheap nodes
/// does with as much work. Otherwise it ends with what both have found, for the rival to go on.
/// </summary>
internal sealed class SemidefiniteMethod(SolveMethod rival)
{
    public const string Trial = "semidefinite.trial";

    /// <summary>The work of a node grows as the cube of the order.</summary>
    public const int LargestOrder = 400;

    /// <summary>With fewer products for each variable, McCormick's planes and odd cycles lose little.</summary>
    private const double LeastDensity = 1.5;

    /// <summary>
    /// With more products for each variable, the semidefinite root is cheaper than the linear one, and goes first.
    /// </summary>
    private const double HighDensity = 4;

    private const int LeastProducts = 40;

    /// <summary>The semidefinite root wins if its gap is at most this share of the other.</summary>
    private const double WinningShare = 0.6;

    /// <summary>The number of nodes at which the progress of the tree is first looked at.</summary>
    private const int FirstCheck = 64;

    private const double LargestBound = 1e7;

    public static IReadOnlyList<MethodSwitch> Methods { get; } =
    [
        new(SemidefiniteNodes.Name, "Bound the nodes of a dense quadratic problem by semidefinite relaxations"),
        new(Trial, "Try cheaper nodes too, and keep them unless the semidefinite root is clearly better"),
        new(MatrixSeparator.Products, "Add McCormick's inequalities, and the products of linear rows with bounds"),
        new(MatrixSeparator.Triangles, "Add triangle inequalities"),
        new(MatrixSeparator.Cliques, "Add pentagonal and heptagonal inequalities"),
        new(MatrixSeparator.Integers, "Add the chords of each integer variable's square"),
        new(MatrixRounding.Switch, "Round the matrix at random, then search locally"),
    ];

    public SearchResult Solve(Problem problem, IGate gate, SearchSettings settings, MethodLog log)
    {
        var cheap = SearchResult.Nothing with { Best = settings.Known };
        if (!log[SemidefiniteNodes.Name].Enabled || Recognize(problem, settings.MemoryLimitBytes) is not { } quadratic)
        {
            return cheap;
        }

        int order = problem.VariableCount + 1, products = quadratic.CountProducts();
        bool isDense = products >= HighDensity * order, isRace = log[Trial].Enabled && (!isDense || problem.Rows.Length > 0);
        if (log[Trial].Enabled
            && (products < Math.Max(LeastProducts, LeastDensity * order) || IsConvexInReals(problem, settings)))
        {
            return cheap;
        }

        if (isRace && !isDense && IsOver(cheap = TryRival(problem, gate, settings, log, RootWork(order)), settings))
        {
            return cheap;
        }

        if (CreateTree(quadratic, gate, settings.After(cheap), log) is not { } tree)
        {
            return cheap with { End = SearchEnd.Deadline };
        }

        return isRace ? Race(problem, gate, settings, log, tree, cheap) : tree.Run();
    }

    /// <summary>
    /// Compares the semidefinite root with a trial of the rival, and the tree with another whenever it has grown much and gained
    /// little.
    /// </summary>
    private SearchResult Race(
        Problem problem, IGate gate, SearchSettings settings, MethodLog log, Tree tree, SearchResult cheap)
    {
        double lastBound = double.NegativeInfinity;
        for (long nodes = 1; ; nodes = Math.Max(FirstCheck, 4 * nodes))
        {
            SearchResult own = tree.Run(cheap.Best, Math.Min(nodes, settings.NodeLimit - cheap.Nodes));
            SearchResult both = cheap.Then(own);
            if (own.End != SearchEnd.NodeLimit || both.Nodes >= settings.NodeLimit || both.IsSettled(settings.Gap))
            {
                return both;
            }

            if (nodes == 1 ? cheap.Nodes == 0 : !Wins(own.Bound, lastBound, both.Best))
            {
                SearchResult trial = TryRival(problem, gate, settings.After(both), log, nodes == 1 ? own.Work : own.Work / 8);
                if (IsOver(trial, settings))
                {
                    return both.Then(trial);
                }

                cheap = cheap.Then(trial);
                both = cheap.Then(own);
            }

            if (nodes == 1 ? !Wins(own.Bound, cheap.Bound, both.Best) : cheap.Bound > own.Bound)
            {
                return both with { End = SearchEnd.Exhausted };
            }

            lastBound = own.Bound;
        }
    }

    private static bool IsOver(SearchResult trial, SearchSettings settings) =>
        trial.IsSettled(settings.Gap) || trial.End != SearchEnd.WorkLimit;

    /// <summary>The problem as a quadratic one, if semidefinite nodes can take it within the memory limit.</summary>
    public static QuadraticProblem? Recognize(Problem problem, long memoryLimit)
    {
        const long BytesPerEntry = 400;
        long order = problem.VariableCount + 1;
        return problem is { HasLinearFunctions: false, Sets: [], Cones: [] } && order <= LargestOrder
            && problem.Lower.Concat(problem.Upper).All(bound => Math.Abs(bound) <= LargestBound)
            && (memoryLimit == long.MaxValue || Environment.WorkingSet + (BytesPerEntry * order * order) < memoryLimit)
            ? QuadraticProblem.Of(problem)
            : null;
    }

    /// <summary>Null if time ran out.</summary>
    private static Tree? CreateTree(QuadraticProblem quadratic, IGate gate, SearchSettings settings, MethodLog log) =>
        Reformulator.Build(quadratic.Problem, log.Fork("structure"), settings.Deadline) is { } formulation
            ? new(new SemidefiniteNodes(quadratic, new(formulation, formulation.Bounds, settings, gate, log, 0)), settings)
            : null;

    /// <summary>Tangents, cones and perspective cuts serve such a problem better.</summary>
    private static bool IsConvexInReals(Problem problem, SearchSettings settings) =>
        problem.IsInteger.Contains(false) && new CurvatureAnalysis(problem, settings.Deadline).IsProblemConvex();

    /// <summary>About what the semidefinite root will cost.</summary>
    private static long RootWork(long order) => (20_000 * order * order) + (50 * order * order * order);

    private SearchResult TryRival(Problem problem, IGate gate, SearchSettings settings, MethodLog log, long work)
    {
        log[Trial].Calls++;
        return rival(problem, gate, settings with { WorkLimit = Math.Min(work, settings.WorkLimit) }, log);
    }

    private static bool Wins(double semidefinite, double cheap, Solution? best) => best is null
        ? semidefinite > cheap + (0.01 * Math.Abs(semidefinite))
        : best.Objective - semidefinite <= WinningShare * (best.Objective - cheap);
}
