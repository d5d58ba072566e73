using Thalweg.Engines.Conic;
using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Numerics.Dense;
using Thalweg.Search;
using Thalweg.Search.ConvexQuadratic;

namespace Thalweg.Solving;

/// <summary>Solves a dense mixed-integer quadratic program with few rows by convex quadratic relaxations.</summary>
internal static class ConvexQuadraticMethod
{
    private const string Reformulation = "quadratic.reformulation";

    /// <summary>On fewer unknowns, or a smaller share of nonzeros in Q, the linear tree is as quick.</summary>
    private const int LeastSize = 10;

    private const double LeastDensity = 0.25;

    /// <summary>The least eigenvalue of a safely convex Q, beside its largest entry.</summary>
    private const double LeastCurvature = 1e-5;

    /// <summary>The work after which enumeration gives way, where another method can follow it.</summary>
    private const long EnumerationWork = 300_000_000;

    public static MethodSwitch[] Switches { get; } =
    [
        new("quadratic", "All methods for dense mixed-integer quadratic programs"),
        new(LatticeSearch.Name, "Enumerate the integers under a strictly convex quadratic objective without constraints"),
        new(Reformulation, "Make a dense quadratic objective convex by a semidefinite program, and solve nodes as convex QPs"),
        new(QuadraticNodes.Counting, "Branch first on the number of on/off variables that are on"),
        new(QuadraticNodes.Diving, "Round and solve the convex QP again until a solution is left"),
    ];

    /// <summary>The methods that suit the problem, each null if it does not.</summary>
    public static (SolveMethod? Enumeration, SolveMethod? Reformulated) For(Problem problem, MethodLog log)
    {
        if (!log["quadratic"].Enabled || problem.VariableCount < LeastSize
            || QuadraticProgram.Of(problem) is not { Size: >= LeastSize, Density: >= LeastDensity } program)
        {
            return default;
        }

        bool isBounded = program.Unknowns.All(unknown => unknown.Reach <= ConvexReformulation.LargestReach);
        return (
            log[LatticeSearch.Name].Enabled && LatticeSearch.Of(program) is { } search
                ? (_, gate, settings, itsLog) =>
                    Enumerate(search, isBounded ? EnumerationWork : long.MaxValue, gate, settings, itsLog)
                : null,
            log[Reformulation].Enabled && Suits(program)
                ? (_, gate, settings, itsLog) => Reformulate(program, gate, settings, itsLog)
                : null);
    }

    public static SearchResult Reformulate(QuadraticProgram program, IGate gate, SearchSettings settings, MethodLog log)
    {
        if (settings.Debug is not null || settings.NodeLimit <= 0)
        {
            return SearchResult.Nothing;
        }

        ConvexReformulation? model;
        using (log[Reformulation].Begin())
        {
            model = ConvexReformulation.Of(program, new ConicOptions
            {
                Tolerance = 1e-6,
                Deadline = settings.Deadline,
                Threads = settings.Threads,
                WorkLimit = settings.WorkLimit,
                MemoryLimit = Math.Min(settings.MemoryLimitBytes, new ConicOptions().MemoryLimit),
                Decomposition = ConicChoice.Never,
                Dualization = ConicChoice.Never,
            });
        }

        if (model is null)
        {
            return SearchResult.Nothing;
        }

        log[Reformulation].Successes++;
        log[Reformulation].Work += model.Work;
        SearchResult result = new Tree(new QuadraticNodes(model, settings, gate, log), settings).Run();
        return result with { Work = result.Work + model.Work };
    }

    private static SearchResult Enumerate(LatticeSearch search, long budget, IGate gate, SearchSettings settings, MethodLog log)
    {
        if (settings.Debug is not null || settings.NodeLimit <= 0)
        {
            return SearchResult.Nothing;
        }

        using Method.Call call = log[LatticeSearch.Name].Begin();
        SearchResult result =
            search.Run(gate, settings with { WorkLimit = Math.Min(budget, settings.WorkLimit) }, log[LatticeSearch.Name]);
        return result.End == SearchEnd.WorkLimit && budget < settings.WorkLimit
            ? result with { End = SearchEnd.Exhausted, Nodes = 0 } : result;
    }

    /// <summary>
    /// The linear tree keeps programs with many rows, where its cuts matter, and those that are not safely convex, unless they
    /// are binary. Linearised products of binaries are the tighter relaxation where nearly all their coefficients are negative.
    /// </summary>
    private static bool Suits(QuadraticProgram program)
    {
        double[] entries = program.Quadratic.Array;
        return program.Sides.Length <= Math.Max(4, program.Size / 8)
            && (program.Unknowns.All(unknown => unknown is { Kind: UnknownKind.Integer, Lower: 0, Upper: 1 })
                ? program.Sides.Length > 0 && entries.Sum(entry => Math.Max(0, entry)) > DenseKernels.SumNorm(entries) / 4
                : new LeastEigenvalue(new(1, Deadline.None)).LowerBound(program.Quadratic)
                    > LeastCurvature * DenseKernels.MaxNorm(entries));
    }
}
