using Thalweg.Energy.PowerFlow.Bounds;
using Thalweg.Energy.PowerFlow.Formulations;
using Thalweg.Numerics;
using Thalweg.Solving;

namespace Thalweg.Energy.PowerFlow;

/// <summary>
/// One optimal power flow: a local solve, the global search from its point, and the prices of any better point.
/// </summary>
internal sealed class PowerFlowSolver
{
    private const string BarelyFeasible = "The point is feasible only within the tolerances, so there is no bound.";

    /// <summary>The time for pricing the last point of a search that a limit or the user has stopped.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(0.5);

    private readonly PowerNetwork _network;
    private readonly PowerFlowOptions _options;
    private readonly Deadline _deadline;
    private readonly MethodLog _log;
    private readonly LocalPowerFlow _local;

    /// <exception cref="ArgumentException">The options do not suit the network.</exception>
    public PowerFlowSolver(PowerNetwork network, PowerFlowOptions options, CancellationToken cancellation)
    {
        SolveOptions solver = options.Solver;
        (_network, _options, _deadline) = (network, options, new(solver.TimeLimit, cancellation));
        _log = Settings.Parse(solver.Settings);
        _local = new(network, options, _log);
        string? refusal =
            solver.Algorithm is not (Algorithm.Automatic or Algorithm.Spatial or Algorithm.Local)
                ? "takes the algorithm automatic, spatial or local"
            : solver.SolutionCount > 1 ? "gives one solution"
            : solver.AssumeConvex ? "cannot be assumed convex"
            : solver.Extensions.Count > 0 ? "takes no extensions"
            : options.Relaxation is not null && (options.Model != PowerFlowModel.Ac || solver.Algorithm != Algorithm.Automatic)
                ? "takes a relaxation only with the AC model and the automatic algorithm"
            : null;
        if (refusal is not null)
        {
            throw new ArgumentException($"An optimal power flow {refusal}.");
        }

        // The checker refuses a start of the wrong shape, and a network that the model cannot describe.
        network.Check(options.Start ?? StartPoints.Flat(network), options.Model, options.FlowLimit);
        if (options.DebugPoint is { } known && CheckedPoint.Of(network, known, options) is null)
        {
            throw new ArgumentException("The debug solution is not feasible.");
        }
    }

    public PowerFlowResult Run()
    {
        CheckedPoint? best = _local.Solve(_deadline);
        if (best is not null)
        {
            _options.Solver.Progress?.Report(new()
            {
                Elapsed = _deadline.Elapsed,
                Objective = best.Cost,
                Bound = double.NegativeInfinity,
                FoundBy = "interior-point",
            });
        }

        if (_options.Solver.Algorithm == Algorithm.Local)
        {
            bool isStopped = _deadline.Expired && best is not { Point.HasPrices: true };
            return isStopped ? Stopped(best) : ResultOf(SolveStatus.Unproven, best, null, _local.Describe(best));
        }

        try
        {
            return _deadline.Expired ? Stopped(best) : _options.Relaxation is { } kind ? Relax(best, kind) : Search(best);
        }
        catch (DeadlineException)
        {
            return Stopped(best);
        }
    }

    private PowerFlowResult Relax(CheckedPoint? local, PowerFlowRelaxation relaxation)
    {
        SolveResult relaxed = PowerFlowBounds.Compute(_network, _options, relaxation, _deadline, _log);
        return relaxed.Status switch
        {
            SolveStatus.Infeasible when local is not null => ResultOf(SolveStatus.Unproven, local, null, BarelyFeasible),
            _ when local is not null && Closes(local, relaxed.Bound) => ResultOf(SolveStatus.Optimal, local, relaxed, null),
            SolveStatus.Optimal => ResultOf(
                SolveStatus.Unproven, local, relaxed,
                local is null ? "No point was found, and the relaxation does not rule one out; the global search can tell."
                    : "The relaxation leaves a gap; the global search can narrow it."),
            _ => ResultOf(relaxed.Status, local, relaxed, relaxed.Message),
        };
    }

    private PowerFlowResult Search(CheckedPoint? local)
    {
        Formulation formulation = Formulation.Exact(_network, _options, local?.Point ?? StartPoints.Flat(_network), _deadline);
        SolveOptions solver = _options.Solver with
        {
            Progress = _options.Solver.Progress is { } progress ? new LaterProgress(progress, _deadline, local?.Cost) : null,
            DebugSolution =
                _options.DebugPoint is { } known ? Formulation.Exact(_network, _options, known, _deadline).Start : null,
        };
        SolveResult search = formulation.Solve(solver, _deadline, _log);
        CheckedPoint? best = local;
        if (search.Objective is { } cost && search.Status != SolveStatus.Unbounded
            && (local is not { Point.HasPrices: true } || LocalPowerFlow.IsCheaper(cost, local.Cost) || !Suffices(local, search)))
        {
            OperatingPoint found = formulation.PointOf(search);
            bool isLate = _deadline.Expired || _deadline.RemainingSeconds < Grace.TotalSeconds;
            CheckedPoint? polished = _local.Descend(found, isWarm: true, isLate ? new(Grace, CancellationToken.None) : _deadline);
            CheckedPoint? plain = CheckedPoint.Of(_network, found, _options);
            best = LocalPowerFlow.Better(LocalPowerFlow.Better(polished, local), plain);
            best = best is not null && plain is not null && !Suffices(best, search) && Suffices(plain, search) ? plain : best;
        }

        return search.Status switch
        {
            SolveStatus.Infeasible when best is not null => ResultOf(SolveStatus.Unproven, best, null, BarelyFeasible),
            SolveStatus.Optimal when best is null || !Suffices(best, search) => ResultOf(
                SolveStatus.Unproven, best, search, "The cheapest point of the search fails the check; the bound allows for it."),
            _ => ResultOf(search.Status, best, search, search.Message),
        };
    }

    /// <summary>Whether the point bears out all that the search has proved.</summary>
    private bool Suffices(CheckedPoint point, SolveResult search) =>
        search.Status != SolveStatus.Optimal || Closes(point, search.Bound);

    private bool Closes(CheckedPoint point, double bound) =>
        point.Cost - bound <= Math.Max(_options.Solver.AbsoluteGap, _options.Solver.RelativeGap * Math.Abs(point.Cost));

    private PowerFlowResult Stopped(CheckedPoint? best) => ResultOf(ModelSolver.StatusAt(_deadline), best, null, null);

    private PowerFlowResult ResultOf(SolveStatus status, CheckedPoint? best, SolveResult? search, string? message) => new()
    {
        Status = status,
        Point = best?.Point,
        Check = best?.Check,
        Bound = Math.Min(search?.Bound ?? double.NegativeInfinity, best?.Cost ?? double.PositiveInfinity),
        RootBound = Math.Min(search?.RootBound ?? double.NegativeInfinity, best?.Cost ?? double.PositiveInfinity),
        Nodes = search?.Nodes ?? 0,
        Elapsed = _deadline.Elapsed,
        KktError = best?.KktError,
        Message = message,
        Statistics = [.. _log.Methods.Where(method => method.Calls + method.Successes > 0)],
    };

    /// <summary>Reports the search by the clock of the whole solve. The point that it was given is no news.</summary>
    private sealed class LaterProgress(IProgress<SolveProgress> progress, Deadline deadline, double? known)
        : IProgress<SolveProgress>
    {
        public void Report(SolveProgress value) =>
            progress.Report(known is { } cost && !LocalPowerFlow.IsCheaper(value.Objective ?? cost, cost)
                ? value with { Elapsed = deadline.Elapsed, Objective = cost, FoundBy = null }
                : value with { Elapsed = deadline.Elapsed });
    }
}
