using Thalweg.Engines.Simplex;
using Thalweg.Expressions;
using Thalweg.Modeling;
using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Search.Cuts;
using Thalweg.Search.Relaxations;
using Thalweg.Solving.Algorithms;

namespace Thalweg.Solving;

/// <summary>A relaxation of a model as it is written.</summary>
internal enum RootRelaxation
{
    /// <summary>The model without its integrality and ordered sets.</summary>
    Continuous,

    /// <summary>The estimators of each single operation over the variables' bounds.</summary>
    Mccormick,

    /// <summary>Those estimators, and the products of linear rows with bounds and with each other.</summary>
    Rlt,

    /// <summary>The estimators, of convex functions also as a whole, and their perspective cuts.</summary>
    Perspective,

    /// <summary>A second-order cone and the convex hull on each 2 x 2 minor of the real or complex products.</summary>
    Soc,

    /// <summary>Those, and rounds of cuts for the cliques of a chordal extension.</summary>
    SocCuts,

    /// <summary>Shor's semidefinite relaxation.</summary>
    Sdp,

    /// <summary>Shor's, with McCormick's and the triangle inequalities, and the products of linear rows with bounds.</summary>
    SdpRlt,
}

/// <summary>
/// Computes the value of one relaxation of a model, without presolve. The result has no point, and its status is that of the
/// relaxation.
/// </summary>
internal sealed class RootBounds
{
    /// <summary>The continuous relaxation is solved to this share of the gap, since its bound is the answer.</summary>
    private const double GapShare = 0.01;

    /// <summary>Cuts have converged when this many rounds together gain less than <see cref="LeastGain"/>, relatively.</summary>
    private const int Patience = 100;

    private const double LeastGain = 1e-8;

    private readonly ModelSnapshot _model;
    private readonly SolveOptions _options;
    private readonly Deadline _deadline;
    private readonly MethodLog _log;

    /// <exception cref="ArgumentException">A setting is unknown.</exception>
    /// <exception cref="NotSupportedException">The model holds a construct that cannot be relaxed.</exception>
    public RootBounds(Model model, SolveOptions options, CancellationToken cancellation)
    {
        (_model, _options, _deadline) = (new(model), options, new(options.TimeLimit, cancellation));
        _log = Settings.Parse(options.Settings);
        Constructs.RequireBinaryIndicators(_model);
        Constructs.RequireRelaxable(_model);
    }

    /// <param name="relaxation">The relaxation.</param>
    /// <param name="isWidened">Whether its infeasibility must prove that of the model, within the tolerance.</param>
    public SolveResult Compute(RootRelaxation relaxation, bool isWidened = false)
    {
        Problem problem = new Translator(_model).Problem;
        Constructs.RequireFinite(problem);
        problem = isWidened ? ModelSolver.Widened(problem) : problem;
        Problem continuous = problem with { IsInteger = new bool[problem.VariableCount], Sets = [] };
        MethodLog log = _log.Fork(relaxation switch
        {
            RootRelaxation.Continuous => ["presolve"],
            RootRelaxation.Perspective => ["structure.assignment", "structure.signomials", "structure.quotients"],
            _ => ["structure"],
        });
        (SearchResult result, bool isSolved) = relaxation switch
        {
            RootRelaxation.Continuous => Solve(continuous, log),
            RootRelaxation.Mccormick => Separate(continuous, null, log),
            RootRelaxation.Soc => LiftedBounds.Compute(problem, LiftedStrength.Minors, CreateSettings(), log),
            RootRelaxation.SocCuts => LiftedBounds.Compute(problem, LiftedStrength.Cuts, CreateSettings(), log),
            RootRelaxation.Sdp or RootRelaxation.SdpRlt =>
                SemidefiniteBounds.Compute(problem, withCuts: relaxation == RootRelaxation.SdpRlt, CreateSettings(), log),
            RootRelaxation.Rlt => Separate(problem, "cuts.rlt", log),
            _ => Separate(problem, "cuts.perspective", log),
        };
        SolveStatus status = result.End switch
        {
            SearchEnd.Unbounded => SolveStatus.Unbounded,
            _ when isSolved => double.IsPositiveInfinity(result.Bound) ? SolveStatus.Infeasible : SolveStatus.Optimal,
            SearchEnd.Deadline => ModelSolver.StatusAt(_deadline),
            SearchEnd.NodeLimit => SolveStatus.NodeLimit,
            SearchEnd.MemoryLimit => SolveStatus.MemoryLimit,
            _ => SolveStatus.Unproven,
        };
        double bound = (_model.Sign * (status == SolveStatus.Unbounded ? double.NegativeInfinity : result.Bound)) + 0.0;
        return new(_model.Model, point: null)
        {
            Status = status,
            Bound = bound,
            RootBound = bound,
            Nodes = result.Nodes,
            Elapsed = _deadline.Elapsed,
            Message = status != SolveStatus.Unproven ? null
                : double.IsInfinity(bound) ? "The relaxation gives no finite bound; bound the variables of the nonlinear terms."
                : "The relaxation could not be solved within the numerical tolerances; the bound allows for that.",
            Statistics = [.. log.Methods.Where(method => method.Calls + method.Successes > 0)],
        };
    }

    /// <summary>A convex problem takes one local solve and its duals; any other is searched globally.</summary>
    private (SearchResult, bool IsSolved) Solve(Problem problem, MethodLog log)
    {
        SearchSettings settings = CreateSettings();
        var gate = new ProblemGate(problem, _deadline);
        SearchResult result = new GlobalSolver(Algorithm.Automatic, log).Solve(problem, gate, settings);
        return (result, result.IsSettled(new(_options.RelativeGap, _options.AbsoluteGap)));
    }

    private (SearchResult, bool IsSolved) Separate(Problem problem, string? separatorName, MethodLog log)
    {
        if (TreeMethod.Refusal(problem, long.MaxValue) is { } refusal)
        {
            throw new NotSupportedException(refusal.Message);
        }

        if (Reformulator.Build(problem, log, _deadline) is not { } formulation)
        {
            return (SearchResult.Nothing with { End = SearchEnd.Deadline }, false);
        }

        var search = new SearchState(
            formulation, formulation.Bounds, CreateSettings(), new ProblemGate(problem), log, worker: 0);
        IEnumerable<ISeparator> further = Strategies.Spatial(formulation, log).Separators
            .Where(separator => separator.Name == separatorName);
        search.Estimators.AddInitial();
        (double reference, int since) = (double.NegativeInfinity, 0);
        double value = new CuttingPlanes(search, [new EstimatorSeparator(), .. further]).Run((round, bound) =>
        {
            _options.Progress?.Report(new() { Elapsed = _deadline.Elapsed, Bound = (_model.Sign * bound) + 0.0 });
            (reference, since) = bound - reference > LeastGain * Math.Max(1, Math.Abs(bound))
                ? (bound, round)
                : (reference, since);
            return round - since >= Patience;
        });
        bool isSolved = search.Status == LpStatus.Infeasible
            || (search.Status == LpStatus.Optimal && double.IsFinite(value) && !_deadline.Expired);
        return (
            SearchResult.Nothing with { End = _deadline.Expired ? SearchEnd.Deadline : SearchEnd.Exhausted, Bound = value },
            isSolved);
    }

    private SearchSettings CreateSettings() =>
        new(new(GapShare * Math.Min(1, _options.RelativeGap), _options.AbsoluteGap), _deadline, Strategies.Spatial)
        {
            NodeLimit = _options.NodeLimit ?? long.MaxValue,
            MemoryLimitBytes = _options.MemoryLimitMegabytes is { } megabytes and < long.MaxValue >> 20
                ? megabytes << 20
                : long.MaxValue,
            Threads = _options.Threads,
            Seed = _options.Seed,
            OnProgress = _options.Progress is { } progress
                ? new ProgressReporter(progress, _model.Sign, _deadline).OnProgress
                : null,
        };
}
