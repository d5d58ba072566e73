using Thalweg.Expressions;
using Thalweg.Expressions.Tapes;
using Thalweg.Numerics;

namespace Thalweg.Engines.Nonlinear;

/// <summary>Finds a local minimum by a primal-dual filter line-search interior-point method (Wächter and Biegler 2006).</summary>
/// <remarks>
/// Integrality and ordered sets are ignored. The tapes are kept across solves, and so is the analysis of the KKT matrix while
/// the same variables are fixed. Not for use by two threads.
/// </remarks>
internal sealed class InteriorPointSolver(Problem problem, Deadline deadline)
{
    /// <summary>Bounds this close, relative to their size, fix their variable.</summary>
    private const double FixedWidth = 1e-13;

    private const double MarginShare = 0.2;
    private const int FirstAttemptLimit = 1500;

    private ProblemTape? _tape;
    private KktPattern? _pattern;
    private bool[]? _isExact;

    /// <summary>Solves from a start whose entries may be NaN, for none, or outside the bounds.</summary>
    public LocalSolution Solve(ReadOnlySpan<double> start, LocalOptions options) => Solve(start, problem.Lower, problem.Upper, options);

    /// <summary>Solves with other bounds on the variables.</summary>
    public LocalSolution Solve(ReadOnlySpan<double> start, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, LocalOptions options)
    {
        var point = new double[problem.VariableCount];
        List<int> free = [];
        bool isEmpty = Array.Exists(problem.Rows, row => row.Lower > row.Upper);
        for (int j = 0; j < point.Length; j++)
        {
            point[j] = Math.Min(Math.Max(j < start.Length && double.IsFinite(start[j]) ? start[j] : 0, lower[j]), upper[j]);
            isEmpty |= lower[j] > upper[j];
            if (upper[j] - lower[j] > FixedWidth * Math.Max(1, Math.Abs(point[j])))
            {
                free.Add(j);
            }
        }

        long tapeWork = _tape?.Work ?? 0;
        _tape ??= ProblemTape.Record(problem, deadline);
        if (_tape is null)
        {
            LocalStatus status = deadline.Expired ? LocalStatus.Interrupted : LocalStatus.Failed;
            return new(status, point, double.NaN, double.PositiveInfinity, new double[problem.Rows.Length], double.PositiveInfinity, 0, 0);
        }

        var effort = new Effort(options, _tape, tapeWork, deadline);
        effort.Spend(2000 + (20L * (point.Length + problem.Rows.Length)));
        if (_pattern is null || !free.SequenceEqual(_pattern.Variables))
        {
            _pattern = new(problem, _tape, [.. free], deadline);
            effort.Spend(_pattern.Factor?.Work ?? 0);
        }

        LocalSolution solution = isEmpty ? Report(LocalStatus.LocallyInfeasible, point) : Solve(point, [.. lower], [.. upper], options, effort);
        return solution with { Iterations = effort.Iterations, Work = effort.Work };
    }

    private static bool IsBetter(LocalSolution a, LocalSolution b)
    {
        return RankOf(a).CompareTo(RankOf(b)) < 0;

        static (int Class, double Value) RankOf(LocalSolution solution) =>
            solution.Status is LocalStatus.Converged or LocalStatus.Acceptable ? (0, solution.KktError)
            : solution.Violation <= Tolerances.Feasibility ? (1, solution.Objective) : (2, solution.Violation);
    }

    private LocalSolution Solve(double[] given, double[] lower, double[] upper, LocalOptions options, Effort effort)
    {
        LocalSolution atStart = Report(LocalStatus.Failed, given);
        double[] start = [.. given];
        var placer = new StartingPoint(_tape!, _pattern!, lower, upper, Attempt.PushOf(options));
        if (_pattern!.Factor is null || !placer.TryPlace(start, effort))
        {
            return atStart with { Status = effort.Exhaustion ?? LocalStatus.Failed };
        }

        if (!FixedRowsHold())
        {
            return atStart with { Status = LocalStatus.LocallyInfeasible };
        }

        if (_pattern.Variables.Length == 0)
        {
            return atStart with { Status = LocalStatus.Converged, KktError = 0 };
        }

        // The adaptive barrier pays where the rows are linear; elsewhere the monotone one is the more reliable.
        bool isAdaptive = Array.TrueForAll(_pattern.Rows, row => problem.Graph.IsLinear(problem.Rows[row].Body));
        effort.IterationLimit = options.ExpectInfeasible ? options.IterationLimit : Math.Min(options.IterationLimit, FirstAttemptLimit);
        LocalSolution best = Run(start, lower, upper, options, effort, isAdaptive);
        effort.IterationLimit = options.IterationLimit;
        if (!options.ExpectInfeasible && effort.Exhaustion is null
            && best.Status is LocalStatus.Failed or LocalStatus.LocallyInfeasible or LocalStatus.IterationLimit)
        {
            // A start on a symmetry or in a corner traps the method, so the second attempt starts elsewhere.
            placer.Displace(start);
            if (placer.TryPlace(start, effort))
            {
                LocalSolution second = Run(start, lower, upper, options with { WarmStart = false, RowDuals = null }, effort, !isAdaptive);
                best = IsBetter(second, best) ? second : best;
            }
        }

        return IsBetter(atStart, best) ? atStart with { Status = best.Status } : best;
    }

    private LocalSolution Run(double[] start, double[] lower, double[] upper, LocalOptions options, Effort effort, bool isAdaptive)
    {
        var scaled = new ScaledProblem(problem, _tape!, _pattern!, start, effort);
        var bounds = new RelaxedBounds(scaled, lower, upper, _isExact ??= FindExactVariables(), MarginShare * Math.Min(options.Tolerance, 1e-8));
        (LocalStatus status, Iterate iterate) = new Attempt(bounds, start, options, isAdaptive).Run();
        LocalSolution solution = Report(status, [.. scaled.Expand(iterate.Point)]) with { KktError = iterate.Errors.Overall };
        for (int i = 0; i < iterate.RowDuals.Length; i++)
        {
            solution.RowDuals[_pattern!.Rows[i]] = 0 - (iterate.RowDuals[i] * scaled.RowScales[i] / scaled.ObjectiveScale);
        }

        if (status is LocalStatus.Converged or LocalStatus.Diverged || !Attempt.IsAcceptable(iterate) || !AllRowsHold())
        {
            return solution;
        }

        bool isConverged = solution.KktError <= options.Tolerance && solution.Violation <= Attempt.ConvergedViolation;
        return solution with { Status = isConverged ? LocalStatus.Converged : LocalStatus.Acceptable };
    }

    /// <summary>Evaluates a point, which has no multipliers yet.</summary>
    private LocalSolution Report(LocalStatus status, double[] point)
    {
        _tape!.MoveTo(point);
        double violation = double.IsFinite(DenseKernels.MaxNorm(_tape.Values)) ? 0 : double.PositiveInfinity;
        for (int i = 0; i < problem.Rows.Length && double.IsFinite(violation); i++)
        {
            violation = Math.Max(violation, ViolationOf(i));
        }

        return new(status, point, _tape.Values[^1], violation, new double[problem.Rows.Length], double.PositiveInfinity, 0, 0);
    }

    private double ViolationOf(int row) => Math.Max(problem.Rows[row].Lower - _tape!.Values[row], _tape.Values[row] - problem.Rows[row].Upper);

    /// <summary>Whether the row holds at the tape's point to the given fraction of the tolerance.</summary>
    private bool Holds(int row, double fraction)
    {
        LinearForm body = problem.Rows[row].Body;
        double largest = 0;
        for (int k = 0; k < body.Count; k++)
        {
            largest = Math.Max(largest, Math.Abs(body.Coefficients[k] * _tape!.Tape.Values[body.Nodes[k]]));
        }

        return ViolationOf(row) <= fraction * Tolerances.Feasibility * Math.Max(1, Tolerances.SummandScale * largest);
    }

    private bool AllRowsHold() => Array.TrueForAll(_pattern!.Rows, row => Holds(row, 0.5));

    private bool FixedRowsHold()
    {
        for (int i = 0, next = 0; i < problem.Rows.Length; i++)
        {
            if (next < _pattern!.Rows.Length && _pattern.Rows[next] == i)
            {
                next++;
            }
            else if (!Holds(i, 1))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Marks the variables under an operator that is not defined everywhere.</summary>
    private bool[] FindExactVariables()
    {
        Tape slots = _tape!.Tape;
        var isExact = new bool[slots.FirstOutput];
        for (int slot = slots.FirstOutput - 1; slot >= slots.VariableCount; slot--)
        {
            if (isExact[slot] || slots.Operators[slot]?.IsDefinedOn(Interval.Entire) == false)
            {
                foreach (int child in slots.ChildrenOf(slot))
                {
                    isExact[child] = true;
                }
            }
        }

        return isExact;
    }
}
