using Thalweg.Expressions;
using Thalweg.Expressions.Tapes;
using Thalweg.Numerics;

namespace Thalweg.Engines.Nonlinear;

/// <summary>
/// Finds a local minimum by a primal-dual filter line-search interior-point method (Wächter and Biegler 2006).
/// </summary>
/// <remarks>
/// Integrality and ordered sets are ignored. The tapes are kept across solves, and so is the analysis of the KKT matrix while
/// the same variables are fixed. Not for use by two threads.
/// </remarks>
internal sealed class InteriorPointSolver(Problem problem, Deadline deadline)
{
    /// <summary>The margin by which bounds are relaxed, at most, and as a share of the tolerance.</summary>
    private const double LargestMargin = 2e-9, MarginShare = 0.2;

    /// <summary>The iterations after which a first attempt gives way to a second.</summary>
    private const int FirstAttemptLimit = 1500;

    private ProblemTape? _tape;
    private KktPattern? _pattern;
    private bool[]? _isExact;
    private bool _isRecorded;

    /// <summary>Solves from a start whose entries may be NaN, for none, or outside the bounds.</summary>
    public LocalSolution Solve(ReadOnlySpan<double> start, LocalOptions options) =>
        Solve(start, problem.Lower, problem.Upper, options);

    /// <summary>Solves with other bounds on the variables.</summary>
    public LocalSolution Solve(
        ReadOnlySpan<double> start, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, LocalOptions options)
    {
        var point = new double[problem.VariableCount];
        List<int> free = [];
        bool isEmpty = Array.Exists(problem.Rows, row => row.Lower > row.Upper);
        for (int j = 0; j < point.Length; j++)
        {
            point[j] = Math.Min(Math.Max(j < start.Length && double.IsFinite(start[j]) ? start[j] : 0, lower[j]), upper[j]);
            isEmpty |= lower[j] > upper[j];
            if (ScaledProblem.HasInterior(lower[j], upper[j]))
            {
                free.Add(j);
            }
        }

        long tapeWork = _tape?.Work ?? 0;
        (_tape, _isRecorded) = (_isRecorded ? _tape : ProblemTape.Record(problem, deadline), true);
        if (_tape is null)
        {
            LocalStatus status = deadline.Expired ? LocalStatus.Interrupted : LocalStatus.Failed;
            return PointReport.WithoutDuals(problem, status, point, double.NaN, double.PositiveInfinity);
        }

        var effort = new Effort(options, _tape, tapeWork, deadline);
        effort.Spend(2000 + (20L * (point.Length + problem.Rows.Length)));
        if (_pattern is null || !free.SequenceEqual(_pattern.Variables))
        {
            _pattern = new(problem, _tape, [.. free], deadline);
            effort.Spend(_pattern.Factor?.Work ?? 0);
        }

        var report = new PointReport(problem, _tape, _pattern);
        LocalSolution solution = isEmpty
            ? report.Of(LocalStatus.LocallyInfeasible, point)
            : Solve(point, new(_tape, _pattern, [.. lower], [.. upper], options, effort, report));
        return solution with { Iterations = effort.Iterations, Work = effort.Work };
    }

    private static bool IsBetter(LocalSolution a, LocalSolution b)
    {
        return RankOf(a).CompareTo(RankOf(b)) < 0;

        static (int Class, double Value) RankOf(LocalSolution solution) =>
            solution.Status is LocalStatus.Converged or LocalStatus.Acceptable ? (0, solution.KktError)
            : solution.Violation <= Tolerances.Feasibility ? (1, solution.Objective) : (2, solution.Violation);
    }

    private LocalSolution Solve(double[] given, Request request)
    {
        (ProblemTape tape, KktPattern pattern, _, _, LocalOptions options, Effort effort, PointReport report) = request;
        LocalSolution atStart = report.Of(LocalStatus.Failed, given);
        double[] start = [.. given];
        var placer = new StartingPoint(tape, pattern, request.Lower, request.Upper, Attempt.PushOf(options));
        if (pattern.Factor is null || deadline.Expired || !placer.TryPlace(start, effort))
        {
            return atStart with { Status = effort.Exhaustion ?? LocalStatus.Failed };
        }

        if (!report.FixedRowsHold())
        {
            return atStart with { Status = LocalStatus.LocallyInfeasible };
        }

        if (pattern.Variables.Length == 0)
        {
            return report.Of(LocalStatus.Failed, given, kktError: 0, isAcceptable: true, options.Tolerance);
        }

        // The adaptive barrier pays where the rows are linear; elsewhere the monotone one is the more reliable.
        bool isAdaptive = Array.TrueForAll(pattern.Rows, row => problem.Graph.IsLinear(problem.Rows[row].Body));
        effort.IterationLimit = Math.Min(options.IterationLimit, options.ExpectInfeasible ? int.MaxValue : FirstAttemptLimit);
        LocalSolution best = Run(start, request, isAdaptive);
        effort.IterationLimit = options.IterationLimit;
        if (!options.ExpectInfeasible && effort.Exhaustion is null
            && best.Status is LocalStatus.Failed or LocalStatus.LocallyInfeasible or LocalStatus.IterationLimit)
        {
            // A start on a symmetry or in a corner traps the method, so the second attempt starts elsewhere.
            placer.Displace(start);
            if (placer.TryPlace(start, effort))
            {
                Request cold = request with { Options = options with { WarmStart = false, RowDuals = null } };
                LocalSolution second = Run(start, cold, !isAdaptive);
                best = IsBetter(second, best) ? second
                    : second.Status == LocalStatus.Interrupted ? best with { Status = second.Status } : best;
            }
        }

        return IsBetter(atStart, best) ? atStart with { Status = best.Status } : best;
    }

    private LocalSolution Run(double[] start, Request request, bool isAdaptive)
    {
        double tolerance = request.Options.Tolerance;
        var scaled = new ScaledProblem(problem, request.Tape, request.Pattern, start, request.Effort);
        _isExact ??= RelaxedBounds.FindExactVariables(request.Tape.Tape);
        var bounds =
            new RelaxedBounds(scaled, request.Lower, request.Upper, _isExact, Math.Min(LargestMargin, MarginShare * tolerance));
        (LocalStatus status, Iterate iterate) = new Attempt(bounds, start, request.Options, isAdaptive).Run();
        LocalSolution solution = request.Report.Of(
            status, [.. scaled.Expand(iterate.Point)], iterate.Errors.Overall,
            status == LocalStatus.Converged || (status != LocalStatus.Diverged && Convergence.IsAcceptable(iterate)), tolerance);
        for (int i = 0; i < iterate.RowDuals.Length; i++)
        {
            double dual = iterate.RowDuals[i] * scaled.RowScales[i] / scaled.ObjectiveScale;
            solution.RowDuals[request.Pattern.Rows[i]] = dual == 0 ? 0 : -dual;
        }

        return solution;
    }

    private sealed record Request(
        ProblemTape Tape, KktPattern Pattern, double[] Lower, double[] Upper, LocalOptions Options, Effort Effort,
        PointReport Report);
}
