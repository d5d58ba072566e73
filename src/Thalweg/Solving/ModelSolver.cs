using Thalweg.Expressions;
using Thalweg.Modeling;
using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Search.Extensions;
using Thalweg.Search.Relaxations;

namespace Thalweg.Solving;

/// <summary>One solve of one model: translate it, search, and say what has been proved.</summary>
internal sealed class ModelSolver
{
    /// <summary>A model counts as infeasible only if it stays so with every row and cone widened by this much.</summary>
    private const double InfeasibilityMargin = 0.8 * Tolerances.Feasibility;

    private readonly ModelSnapshot _model;
    private readonly SolveOptions _options;
    private readonly Deadline _deadline;
    private readonly MethodLog _log;
    private readonly ExtensionSet _extensions;

    public ModelSolver(ModelSnapshot model, SolveOptions options, Deadline deadline)
    {
        _model = model;
        _options = options;
        _deadline = deadline;
        _log = Settings.Parse(options.Settings).Fork(MethodChoice.SwitchedOff(options));
        _extensions = new(model, options.Extensions);
        if (options.Algorithm is not (Algorithm.Automatic or Algorithm.Spatial)
            && (options.Extensions.Count > 0 || options.SolutionCount > 1))
        {
            string demand = options.SolutionCount > 1 ? "find several solutions" : "run extensions";
            throw new ArgumentException(
                $"The algorithm {options.Algorithm} cannot {demand}; the automatic and the spatial one can.");
        }

        Constructs.RequireBinaryIndicators(model);
        Constructs.RequireConesSupported(model, options.Algorithm);
        if (options.Algorithm != Algorithm.Local)
        {
            Constructs.RequireRelaxable(model);
        }
    }

    private GapLimit Gap => new(_options.RelativeGap, _options.AbsoluteGap);

    public static SolveStatus StatusAt(Deadline deadline) =>
        deadline.Cancellation.IsCancellationRequested ? SolveStatus.Interrupted : SolveStatus.TimeLimit;

    /// <summary>The problem that must be infeasible for this one to count as such.</summary>
    public static Problem Widened(Problem problem) => problem with
    {
        Rows = Array.ConvertAll(
            problem.Rows, row => new Row(row.Body, row.Lower - InfeasibilityMargin, row.Upper + InfeasibilityMargin)),
        Cones = Array.ConvertAll(problem.Cones, cone => cone.Widened(InfeasibilityMargin)),
    };

    /// <summary>The result of a solve whose deadline passed before it had the model in hand.</summary>
    public static SolveResult Unstarted(Model model, ObjectiveSense sense, Deadline deadline)
    {
        double bound = sense == ObjectiveSense.Minimize ? double.NegativeInfinity : double.PositiveInfinity;
        return new(model, null) { Status = StatusAt(deadline), Bound = bound, RootBound = bound, Elapsed = deadline.Elapsed };
    }

    public SolveResult Run()
    {
        try
        {
            return _options.Algorithm == Algorithm.Local
                ? LocalSolve.Run(_model, _options.IsWarmStart, _deadline, _log)
                : RunGlobal();
        }
        catch (DeadlineException)
        {
            return Unstarted(_model.Model, _model.Sense, _deadline);
        }
    }

    private SolveResult RunGlobal()
    {
        var translator = new Translator(_model, deadline: _deadline);
        Problem problem = translator.Problem;
        Constructs.RequireFinite(problem);
        var gate = new ModelGate(_model, translator, _extensions);
        SearchSettings settings = Extend(CreateSettings(translator, gate));
        settings = settings with { SubSolver = new SubSolver(settings, _log) };
        var solver = new GlobalSolver(_options.Algorithm, _log);
        SearchResult result = solver.Solve(problem, gate, settings);
        if (result.Best is null && result.IsSettled(Gap))
        {
            SearchResult second = solver.Solve(Widened(problem), gate, settings);
            result = second with { Nodes = result.Nodes + second.Nodes };
        }

        return ToResult(result, problem);
    }

    private SearchSettings CreateSettings(Translator translator, ModelGate gate)
    {
        ProgressReporter? reporter = _options.Progress is { } progress ? new(progress, _model.Sign, _deadline) : null;
        double[]? start = _model.Variables.Any(variable => !double.IsNaN(variable.Start)) ? translator.Start : null;
        Solution? known = start is not null && !start.Any(double.IsNaN) ? gate.Check(start, "start") : null;
        if (known is not null)
        {
            reporter?.OnSolution(known);
        }

        return new(Gap, _deadline, Strategies.Spatial)
        {
            NodeLimit = _options.NodeLimit ?? long.MaxValue,
            MemoryLimitBytes = _options.MemoryLimitMegabytes is { } megabytes and < long.MaxValue >> 20 ? megabytes << 20
                : long.MaxValue,
            Threads = _options.Threads,
            Seed = _options.Seed,
            AssumeConvex = _options.AssumeConvex,
            Start = start,
            Known = known,
            Debug = _options.DebugSolution is { } point ? CreateDebug(translator.Lift(point), gate, translator.Problem) : null,
            OnSolution = reporter is null ? null : reporter.OnSolution,
            OnProgress = reporter is null ? null : reporter.OnProgress,
        };
    }

    /// <summary>Adds what the extensions and the demand for several solutions need.</summary>
    private SearchSettings Extend(SearchSettings settings)
    {
        int[] integers = _options.SolutionCount == 1 ? []
            : [.. _model.Variables.Where(v => v.IsInteger).Select(v => v.Variable.Index)];
        Ranking? ranking = integers.Length > 0 ? new(_options.SolutionCount, integers) : null;
        Strategy CreateStrategy(Formulation formulation, MethodLog log)
        {
            Strategy strategy = _extensions.AddTo(settings.CreateStrategy(formulation, log));
            return ranking is null ? strategy : RankedSearch.AddTo(strategy, ranking);
        }

        return ranking is null && _options.Extensions.Count == 0 ? settings : settings with
        {
            CreateStrategy = CreateStrategy,
            Ranking = ranking,
            Variables = new(_model.Variables.Length, integers.Concat(_extensions.Variables)),
            KeepsAllSolutions = ranking is not null || _extensions.HasLazyConstraints,
        };
    }

    private static DebugSolution CreateDebug(double[] point, ModelGate gate, Problem problem)
    {
        Solution solution = gate.Check(point, "debug") ?? throw new ArgumentException("The debug solution is not feasible.");
        var debug = new DebugSolution(point, solution.Objective);
        debug.CheckProblem("translation", problem);
        return debug;
    }

    private SolveResult ToResult(SearchResult result, Problem problem)
    {
        SolveStatus status = result.End switch
        {
            SearchEnd.Unbounded => SolveStatus.Unbounded,
            _ when result.IsSettled(Gap) => result.Best is null ? SolveStatus.Infeasible : SolveStatus.Optimal,
            SearchEnd.Deadline => StatusAt(_deadline),
            SearchEnd.NodeLimit => SolveStatus.NodeLimit,
            SearchEnd.MemoryLimit => SolveStatus.MemoryLimit,
            _ => SolveStatus.Unproven,
        };
        double InModel(double bound) => (_model.Sign * (status == SolveStatus.Unbounded ? double.NegativeInfinity : bound)) + 0.0;
        TimeSpan? timeLeft = _options.TimeLimit is null ? null : TimeSpan.FromSeconds(_deadline.RemainingSeconds);
        IReadOnlyList<Solution> ranked = result.Ranked.Count > 0 || result.Best is null ? result.Ranked : [result.Best];
        return new(_model.Model, result.Best?.ModelPoint)
        {
            Status = status,
            Objective = (_model.Sign * result.Best?.Objective) + 0.0,
            Bound = InModel(result.Bound),
            RootBound = InModel(Math.Min(result.RootBound, result.Bound)),
            Nodes = result.Nodes,
            Elapsed = _deadline.Elapsed,
            MaxViolation = result.Best?.Violation,
            Solutions = [.. ranked.Select(s =>
                new RankedSolution(_model.Model, s.ModelPoint, (_model.Sign * s.Objective) + 0.0, s.Violation))],
            Message = status == SolveStatus.MemoryLimit && result.Message is { } size ? size
                : status != SolveStatus.Unproven ? Constructs.Caveat(_model)
                : result.Message is { } reason ? reason
                : double.IsNegativeInfinity(result.Bound)
                    ? "No finite relaxation was found; bound the variables of the nonlinear terms."
                : "Some regions could not be resolved within the numerical tolerances; the bound allows for them.",
            LazyDuals = result.Best is { } best && status == SolveStatus.Optimal && !_extensions.HasLazyConstraints
                ? new(() => Duals.At(best, _model, problem, new(timeLeft, _deadline.Cancellation)))
                : null,
            Statistics = [.. _log.Methods.Where(method => method.Calls + method.Successes > 0)],
        };
    }
}
