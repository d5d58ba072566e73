using Thalweg.Engines.Conic;
using Thalweg.Engines.Nonlinear;
using Thalweg.Engines.Simplex;
using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Presolve;
using Thalweg.Search.Cuts;

namespace Thalweg.Search.Heuristics;

/// <summary>Where a local solve ended. It is feasible if it meets the rows roughly; only the gate makes it a solution.</summary>
internal sealed record LocalPoint(double[] Values, double Objective, bool IsFeasible)
{
    /// <summary>A bound on the problem that was solved, where the solver derives one.</summary>
    public double Bound { get; init; } = double.NegativeInfinity;
}

/// <summary>Solves the continuous problem that is left when the discrete choices are made, to a local optimum.</summary>
internal sealed class ContinuousSolver(SearchState search)
{
    private const int IterationLimit = 250;

    /// <summary>
    /// One solve may take this much work, and a share of all so far; more if it is the only way to a first solution.
    /// </summary>
    private const long LeastWorkLimit = 150_000_000, UrgentWorkLimit = 600_000_000, ContinuousWorkLimit = 2_000_000_000;

    private const double RoughFeasibility = 1e-4;

    /// <summary>Presolve inside a heuristic has no line in the statistics.</summary>
    private readonly MethodLog _log = new();
    private readonly HashSet<long> _tried = [];
    private InteriorPointSolver? _whole;
    private ConicSolver? _conic;
    private DualCuts? _dualCuts;
    private double[]? _relaxed;
    private bool _isRelaxedKnown;

    /// <summary>The work of the last interior-point solve, as a guide to that of the next.</summary>
    public long LastWork { get; private set; }

    /// <summary>The last incumbent that a local solve has started from or ended at.</summary>
    public Solution? Polished { get; private set; }

    /// <summary>
    /// A local optimum, or else a least violated point, of the problem without its discrete demands. Solved once.
    /// </summary>
    public double[]? Relaxed
    {
        get
        {
            if (!_isRelaxedKnown)
            {
                double[] start = search.Status is not null ? search.Point.Values[..search.Problem.VariableCount]
                    : search.Settings.Start ?? [.. Enumerable.Repeat(double.NaN, search.Problem.VariableCount)];
                (_relaxed, _isRelaxedKnown) = (SolveRelaxation(start, isNear: false), true);
            }

            return _relaxed;
        }
    }

    /// <summary>Repairs a point that is nearly a solution.</summary>
    public void Polish(ReadOnlySpan<double> point)
    {
        const string Name = "heuristics.polish";
        using var call = new MeteredCall(search, Name);
        FixAndSolve(point, Name, isNear: true);
    }

    public bool HasTried(ReadOnlySpan<double> point) => _tried.Contains(DiscreteChoices.Fingerprint(search.Problem, point));

    /// <summary>As <see cref="FixAndSolve"/>, unless these choices have been solved for before.</summary>
    public bool TryChoices(ReadOnlySpan<double> point, string source) => !HasTried(point) && FixAndSolve(point, source);

    /// <summary>
    /// Rounds and fixes the discrete choices of a point, solves for the rest from there, and offers the result.
    /// </summary>
    /// <returns>Whether that gave a solution.</returns>
    public bool FixAndSolve(ReadOnlySpan<double> point, string source, bool isNear = false)
    {
        Problem problem = search.Problem;
        Solution? before = search.Incumbent.Best;
        Polished = before is not null && point == before.Point ? before : Polished;
        _tried.Add(DiscreteChoices.Fingerprint(problem, point));
        double[] start = point[..problem.VariableCount].ToArray();
        bool isAllChosen = search.Formulation.Integers.Length == start.Length && problem.Sets.Length == 0;
        double[]? solved = problem.IsContinuous ? SolveRelaxation(start, isNear)
            : isAllChosen ? DiscreteChoices.Fix(problem, start).Lower
            : Solve(DiscreteChoices.Fix(problem, start), start, isNear)?.Values;
        if (solved is null)
        {
            return false;
        }

        bool isSolution = search.Offer(solved, source);
        Polished = search.Incumbent.Best == before ? Polished : search.Incumbent.Best;
        if (search.Formulation.IsConvex && search.Status is not null)
        {
            search.Estimators.Linearize(solved);
        }

        return isSolution;
    }

    /// <summary>
    /// Solves the problem without its discrete demands. The point may be infeasible. A conic solve also bounds the current node.
    /// </summary>
    public double[]? SolveRelaxation(double[] start, bool isNear)
    {
        if (search.Problem.Cones.Length > 0)
        {
            LocalPoint? solved = Solve(search.Problem, start, isNear);
            search.Node.Bound = Math.Max(search.Node.Bound, solved?.Bound ?? double.NegativeInfinity);
            search.Debug?.CheckObjectiveBound("the conic relaxation", search.Domain, search.Node.Bound);
            return solved?.Values;
        }

        _whole ??= new(search.Problem, search.Deadline);
        return Solve(_whole, start, isNear)?.Values;
    }

    /// <summary>Presolves any problem without its discrete demands, and solves it locally.</summary>
    public LocalPoint? Solve(Problem problem, double[] start, bool isNear = false)
    {
        problem = problem.IsContinuous ? problem : problem with { IsInteger = new bool[problem.VariableCount], Sets = [] };
        bool hasOwnCones = problem.Cones == search.Problem.Cones;
        problem = problem with { Cones = [.. problem.Cones.Select((cone, c) => cone with { Origin = hasOwnCones ? c : -1 })] };
        PresolveResult presolved = Presolver.Run(problem, new(_log) { Quick = true }, search.Deadline);
        search.AddWork(presolved.Work);
        LocalPoint? solved = presolved.Reduced switch
        {
            null => null,
            { VariableCount: 0 } empty => new([], empty.Objective.Constant, IsFeasible: true),
            { IsLinear: true } linear => SolveLinear(linear),
            { Cones.Length: > 0 } curved => ConicPrograms.TryLoad(curved, search.Deadline) is { } conic
                ? SolveConic(conic, curved.Cones)
                : SolveSmoothed(curved, presolved.Project(start), isNear),
            var reduced => Solve(new InteriorPointSolver(reduced, search.Deadline), presolved.Project(start), isNear),
        };
        return solved is null ? null : solved with { Values = presolved.Postsolve(solved.Values) };
    }

    private LocalPoint? SolveLinear(Problem problem)
    {
        SimplexSolver lp = LinearPrograms.Load(problem, search.Deadline);
        LpStatus status = lp.Solve();
        search.AddWork(lp.Work + 5000);
        return status is LpStatus.Optimal or LpStatus.Unbounded
            ? new(lp.Primal.ToArray(), lp.Objective + problem.Objective.Constant, IsFeasible: true)
            : null;
    }

    private LocalPoint? SolveConic(ConicProblem problem, ConeRow[] cones)
    {
        ConicSolution solution = (_conic ??= new()).Solve(problem, new()
        {
            Deadline = search.Deadline,
            WorkLimit = WorkLimit(),
            MemoryLimit = Math.Min(search.Settings.MemoryLimitBytes, new ConicOptions().MemoryLimit),
        });
        LastWork = solution.Work + 10_000;
        search.AddWork(LastWork);
        bool isInfeasible = solution.Status == ConicStatus.Infeasible;
        (_dualCuts ??= new(search)).Add(cones, solution.ConeDuals, onlyMatrices: !isInfeasible);
        return isInfeasible || solution.Point.Length == 0 || !Array.TrueForAll(solution.Point, double.IsFinite) ? null
            : new(solution.Point, solution.Objective, solution.Error <= RoughFeasibility) { Bound = solution.Bound };
    }

    private LocalPoint? SolveSmoothed(Problem problem, double[] start, bool isNear)
    {
        if (!ConeSmoothing.Suits(problem))
        {
            return null;
        }

        var smooth = new ConeSmoothing(problem);
        LocalPoint? solved = Solve(new InteriorPointSolver(smooth.Problem, search.Deadline), smooth.Extend(start), isNear);
        return solved is null ? null : solved with { Values = solved.Values[..problem.VariableCount] };
    }

    private long WorkLimit()
    {
        long least = search.Problem.IsContinuous && _tried.Count <= 1 ? ContinuousWorkLimit
            : search.Incumbent.Best is null ? UrgentWorkLimit
            : LeastWorkLimit;
        return Math.Clamp(search.Settings.WorkLimit - search.Work, 1, least + (search.Work / 4));
    }

    private LocalPoint? Solve(InteriorPointSolver solver, double[] start, bool isNear)
    {
        LocalSolution solution = solver.Solve(start, new()
        {
            IterationLimit = IterationLimit,
            WorkLimit = WorkLimit(),
            WarmStart = isNear,
            ExpectInfeasible = true,
        });
        LastWork = solution.Work + 10_000;
        search.AddWork(LastWork);
        return solution.Status == LocalStatus.Diverged || !Array.TrueForAll(solution.Point, double.IsFinite) ? null
            : new(solution.Point, solution.Objective, solution.Violation <= RoughFeasibility);
    }
}
