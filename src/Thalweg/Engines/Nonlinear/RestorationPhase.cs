using Thalweg.Numerics;

namespace Thalweg.Engines.Nonlinear;

/// <summary>Finds a less infeasible point when the line search fails (Wächter and Biegler 2006, section 3.3).</summary>
/// <remarks>
/// The same method minimises a norm of the residuals, plus a fading pull towards the start, until the outer filter accepts a
/// point. The 1-norm is sum (p + n) with c(v) - p + n = 0 and p, n &gt;= 0; least squares is sum r^2 with c(v) + r = 0. Their
/// local minima differ, so one may escape from the other's.
/// </remarks>
internal sealed class RestorationPhase
{
    private const double Penalty = 1000;
    private const double LargestBoundDual = 1000;
    private const int BlockedStepLimit = 10;

    /// <summary>A heuristic gives up if so many steps leave this fraction of the infeasibility.</summary>
    private const int StallWindow = 15;
    private const double StallProgress = 0.97;

    private readonly StandardForm _outer, _form;
    private readonly LocalOptions _options;
    private readonly double[] _centre;
    private readonly Iterate _candidate;
    private readonly bool _isLeastSquares;

    public RestorationPhase(StandardForm outer, LocalOptions options, bool isLeastSquares)
    {
        _isLeastSquares = isLeastSquares;
        var slacks = new Slack[(isLeastSquares ? 1 : 2) * outer.RowCount];
        var bounds = new Bound[isLeastSquares ? 0 : slacks.Length];
        for (int k = 0; k < bounds.Length; k++)
        {
            slacks[k] = new(k / 2, k % 2 == 0 ? -1 : 1, Penalty);
            bounds[k] = new(outer.Size + k, 1, 0, double.PositiveInfinity);
        }

        (_outer, _options, _centre, _candidate) = (outer, options, new double[outer.Problem.VariableCount], new(outer));
        _form = new(outer.Problem, [.. outer.Slacks, .. slacks], [.. outer.Bounds, .. bounds], _centre);
    }

    /// <summary>
    /// Moves the method's iterate to a point with at most the given infeasibility, and returns null. Otherwise
    /// leaves it at the last point reached, and returns why.
    /// </summary>
    public LocalStatus? Restore(BarrierMethod outer, double goal)
    {
        Iterate start = outer.Current;
        outer.Acceptor.SetReference(start, outer.Barrier, slope: 0);
        outer.Acceptor.ForbidReference();
        double barrier = Math.Max(outer.Barrier, start.Errors.Primal);
        var method = new BarrierMethod(_form, Begin(start, barrier), barrier, isAdaptive: false);
        _candidate.CopyFrom(start);
        LocalStatus? status = Run(method, outer, goal);
        if (_outer.TryEvaluate(_candidate) && _outer.TryDifferentiate(_candidate))
        {
            ResetDuals(start, outer.Barrier);
            start.CopyFrom(_candidate);
        }

        return status;
    }

    private LocalStatus? Run(BarrierMethod method, BarrierMethod outer, double goal)
    {
        double tolerance = Math.Min(_options.Tolerance, 1e-8), checkpoint = double.PositiveInfinity;
        for (int steps = 1, failures = 0; ; steps++)
        {
            if (_outer.Problem.Effort.Exhaustion is { } exhaustion)
            {
                return exhaustion;
            }

            StepOutcome outcome = method.Step(tolerance / 1000);
            Iterate current = method.Current;
            current.Point.AsSpan(0, _outer.Size).CopyTo(_candidate.Point);
            current.Distances.AsSpan(0, _outer.Bounds.Length).CopyTo(_candidate.Distances);
            _outer.TryEvaluate(_candidate);
            double infeasibility = _candidate.Measures.Infeasibility;
            if (infeasibility <= goal && outer.Acceptor.PassesFilter(_candidate))
            {
                return null;
            }

            // A violation far above the duality gap will not vanish with the barrier.
            bool isCentred = method.Barrier <= 1e-2 && current.Errors.For(method.Barrier) <= 10 * method.Barrier;
            bool isStationary = current.Errors.Overall <= tolerance
                || (_options.ExpectInfeasible && isCentred
                    && current.Measures.Cost > 100 * (current.Errors.Gap + _form.Proximity));
            if (steps % StallWindow == 0)
            {
                isStationary |= _options.ExpectInfeasible && infeasibility > StallProgress * checkpoint;
                checkpoint = Math.Min(checkpoint, infeasibility);
            }

            failures += outcome == StepOutcome.Taken ? 0 : 1;
            if (isStationary || outcome == StepOutcome.Stalled || failures > BlockedStepLimit)
            {
                return isStationary || current.Errors.Overall <= 1e-4 ? LocalStatus.LocallyInfeasible : LocalStatus.Failed;
            }

            if (outcome == StepOutcome.Blocked)
            {
                Balance(current, _candidate.Residuals, method.Barrier);
                method.Forget();
            }
        }
    }

    private Iterate Begin(Iterate start, double barrier)
    {
        var iterate = new Iterate(_form);
        start.Point.AsSpan(0, _centre.Length).CopyTo(_centre);
        start.Point.CopyTo(iterate.Point, 0);
        start.Distances.CopyTo(iterate.Distances, 0);
        for (int b = 0; b < _outer.Bounds.Length; b++)
        {
            _form.Bounds[b] = _outer.Bounds[b];
            iterate.BoundDuals[b] = Math.Min(Penalty, start.BoundDuals[b]);
        }

        for (int i = 0; _isLeastSquares && i < _form.RowCount; i++)
        {
            _form.Slacks[_outer.Slacks.Length + i] = new(i, 1, Curvature: Penalty / start.Errors.Primal);
        }

        _form.Proximity = Math.Sqrt(barrier);
        Balance(iterate, start.Residuals, barrier);
        return iterate;
    }

    /// <summary>Gives p and n, or r, the values that solve the barrier problem with all else fixed.</summary>
    private void Balance(Iterate iterate, double[] residuals, double barrier)
    {
        double half = barrier / (2 * Penalty);
        for (int i = 0; i < residuals.Length; i++)
        {
            iterate.Point[_outer.Size + i] = -residuals[i];
            iterate.RowDuals[i] = residuals[i] * _form.Slacks[_outer.Slacks.Length + i].Curvature;
        }

        for (int k = 0; !_isLeastSquares && k < 2 * residuals.Length; k++)
        {
            // p = h + r + sqrt(h^2 + r^2) for r = c / 2, and n likewise for -r; written so that nothing cancels.
            double r = (k % 2 == 0 ? 0.5 : -0.5) * residuals[k / 2], root = double.Hypot(half, r);
            double value = half + (r >= 0 ? r + root : half * half / (root - r));
            iterate.Point[_outer.Size + k] = iterate.Distances[_outer.Bounds.Length + k] = value;
            iterate.BoundDuals[_outer.Bounds.Length + k] = barrier / value;
        }

        _form.TryComplete(iterate);
    }

    /// <summary>Updates the bound duals as if the whole phase had been one Newton step, and drops the row duals.</summary>
    private void ResetDuals(Iterate start, double barrier)
    {
        double[] duals = _candidate.BoundDuals;
        double length = 1;
        for (int b = 0; b < duals.Length; b++)
        {
            duals[b] = (barrier - (start.BoundDuals[b] * _candidate.Distances[b])) / start.Distances[b];
            length = duals[b] < 0 ? Math.Min(length, -0.99 * start.BoundDuals[b] / duals[b]) : length;
        }

        for (int b = 0; b < duals.Length; b++)
        {
            duals[b] = start.BoundDuals[b] + (length * duals[b]);
        }

        if (!(DenseKernels.MaxNorm(duals) <= LargestBoundDual))
        {
            Array.Fill(duals, 1);
        }

        Array.Clear(_candidate.RowDuals);
        _outer.MeasureErrors(_candidate);
    }
}
