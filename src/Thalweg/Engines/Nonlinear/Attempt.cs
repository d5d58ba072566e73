namespace Thalweg.Engines.Nonlinear;

/// <summary>One run of the interior-point method from one start: when to restore, when to stop and which point to keep.</summary>
internal sealed class Attempt
{
    private const double ColdBarrier = 0.1, ColdPush = 1e-2, WarmBarrier = 1e-4, WarmPush = 1e-4;

    /// <summary>The run ends after this many acceptable iterates in a row that do not halve the error.</summary>
    private const int AcceptableStepLimit = 15;

    private const int DualResetLimit = 4, TighteningLimit = 3, NormChangeLimit = 2, HeuristicRestorationLimit = 6;

    /// <summary>The fraction of the infeasibility at which restoration ends.</summary>
    private const double RestorationGoal = 0.9, HeuristicRestorationGoal = 0.3;

    /// <summary>The method crawls if so many short steps leave this fraction of an infeasibility that is not small.</summary>
    private const int CrawlSteps = 30, HeuristicCrawlSteps = 20;
    private const double CrawlFraction = 0.8, ShortStep = 0.1, SmallResidual = 1e-4;

    private readonly RelaxedBounds _bounds;
    private readonly StandardForm _form;
    private readonly LocalOptions _options;
    private readonly BarrierMethod _method;
    private readonly DualEstimator _duals;
    private readonly Convergence _convergence;
    private readonly Iterate _best, _projected;
    private RestorationPhase? _oneNorm, _leastSquares;
    private int _acceptableSteps, _dualResets, _tightenings, _restorations, _normChanges, _shortSteps;
    private double _checkpoint = double.PositiveInfinity;

    /// <summary>Starts from a point inside the bounds at which the functions are differentiable.</summary>
    public Attempt(RelaxedBounds bounds, double[] start, LocalOptions options, bool isAdaptive)
    {
        (_bounds, _form, _options) = (bounds, bounds.Form, options);
        (_best, _projected, _convergence) = (new(_form), new(_form), new(_form, options.Tolerance));
        double barrier = options.WarmStart ? WarmBarrier : ColdBarrier;
        Iterate iterate = bounds.IterateAt(start, PushOf(options));
        for (int b = 0; b < iterate.BoundDuals.Length; b++)
        {
            iterate.BoundDuals[b] = options.WarmStart ? barrier / iterate.Distances[b] : 1;
        }

        _form.TryComplete(iterate);
        _method = new(_form, iterate, barrier, isAdaptive);
        _duals = new(_form, _method);
        _duals.Initialise(options);
        _best.CopyFrom(iterate);
    }

    private Iterate Current => _method.Current;

    private LocalStatus? Exhaustion => _form.Problem.Effort.Exhaustion;

    /// <summary>How far inside its bounds a start is put.</summary>
    public static double PushOf(LocalOptions options) => options.WarmStart ? WarmPush : ColdPush;

    /// <summary>Returns how the run ended, and its best iterate projected on the true bounds.</summary>
    public (LocalStatus Status, Iterate Iterate) Run()
    {
        LocalStatus? status;
        while ((status = Judge() ?? Exhaustion) is null)
        {
            _duals.Tame(_projected);
            StepOutcome outcome = IsCrawling() ? StepOutcome.Blocked : _method.Step(_convergence.SmallestBarrier(Current));
            if (outcome != StepOutcome.Taken && (status = Recover(outcome)) is not null)
            {
                break;
            }
        }

        if (status != LocalStatus.Converged)
        {
            _projected.CopyFrom(status == LocalStatus.Diverged && Convergence.IsFeasible(Current) ? Current : _best);
            if (!_bounds.TryProject(_projected))
            {
                _projected.Errors = _projected.Errors with { Primal = double.PositiveInfinity };
            }
        }

        return (status.Value, _projected);
    }

    private LocalStatus? Judge()
    {
        bool hasHalved = Current.Errors.Overall < 0.5 * _best.Errors.Overall;
        _acceptableSteps = !Convergence.IsAcceptable(Current) ? 0 : _acceptableSteps + (hasHalved ? 0 : 1);
        KeepIfBest();
        if (_form.Problem.HasConstantObjective && Current.Measures.Violation <= _options.Tolerance && IsConvergedWithoutDuals())
        {
            return LocalStatus.Converged;
        }

        if (_acceptableSteps >= AcceptableStepLimit || _convergence.IsConverged(Current))
        {
            return JudgeProjection();
        }

        return _convergence.HasDiverged(Current) ? LocalStatus.Diverged : null;
    }

    /// <summary>Ends the run, unless the margins on the bounds are what keeps the projected iterate from being as good.</summary>
    private LocalStatus? JudgeProjection()
    {
        _projected.CopyFrom(Current);
        bool isDefined = _bounds.TryProject(_projected);
        if (isDefined && _convergence.IsConverged(_projected))
        {
            return LocalStatus.Converged;
        }

        bool isHarmed = !isDefined || _convergence.IsConverged(Current) || !Convergence.IsAcceptable(_projected)
            || _projected.Measures.Violation > Convergence.ConvergedViolation;
        if (!isHarmed || ++_tightenings > TighteningLimit || !_bounds.TryTighten(Current))
        {
            return LocalStatus.Failed;
        }

        _acceptableSteps = 0;
        _method.Forget();
        _best.CopyFrom(Current);
        return null;
    }

    /// <summary>With a constant objective, zero multipliers make any feasible point optimal.</summary>
    private bool IsConvergedWithoutDuals()
    {
        _projected.CopyFrom(Current);
        Array.Clear(_projected.RowDuals);
        Array.Clear(_projected.BoundDuals);
        bool isDefined = _bounds.TryProject(_projected);
        _projected.Errors = _projected.Errors with { Primal = _projected.Measures.Violation };
        return isDefined && _convergence.IsConverged(_projected);
    }

    private void KeepIfBest()
    {
        if (Convergence.IsAtLeastAsGood(Current, _best))
        {
            _best.CopyFrom(Current);
        }
    }

    /// <summary>
    /// Whether short steps have long left the infeasibility almost unchanged, which restoration settles sooner.
    /// </summary>
    private bool IsCrawling()
    {
        _shortSteps += _method.LastStepLength < ShortStep ? 1 : 0;
        bool isSmall = Current.Errors.Primal < SmallResidual;
        if (!isSmall && Current.Measures.Infeasibility < CrawlFraction * _checkpoint)
        {
            (_checkpoint, _shortSteps) = (Current.Measures.Infeasibility, 0);
        }

        bool isCrawling = !isSmall && _shortSteps >= (_options.ExpectInfeasible ? HeuristicCrawlSteps : CrawlSteps);
        if (isSmall || isCrawling)
        {
            (_checkpoint, _shortSteps) = (double.PositiveInfinity, 0);
        }

        return isCrawling;
    }

    /// <summary>Finds a way on after a failed step, or returns why there is none.</summary>
    private LocalStatus? Recover(StepOutcome outcome)
    {
        if (Exhaustion is { } exhaustion)
        {
            return exhaustion;
        }

        if (Convergence.IsAcceptable(Current))
        {
            return JudgeProjection();
        }

        if (outcome == StepOutcome.Blocked
            && Current.Errors.Primal > 0.1 * Math.Min(_options.Tolerance, Convergence.AcceptableError))
        {
            if (_options.ExpectInfeasible && ++_restorations > HeuristicRestorationLimit)
            {
                return LocalStatus.Failed;
            }

            LocalStatus? status = Restore();
            if (IsStuck(status) && !_options.ExpectInfeasible && !Convergence.IsFeasible(Current)
                && _normChanges < NormChangeLimit)
            {
                _normChanges++;
                _method.Forget();
                status = Restore();
            }

            if (!IsStuck(status) || !Convergence.IsFeasible(Current))
            {
                return status;
            }
        }

        // The point is feasible, so the fault lies with the filter or the duals.
        _method.Forget();
        _duals.Reset();
        return ++_dualResets > DualResetLimit ? LocalStatus.Failed : null;

        static bool IsStuck(LocalStatus? status) => status is LocalStatus.LocallyInfeasible or LocalStatus.Failed;
    }

    private LocalStatus? Restore()
    {
        RestorationPhase phase = _normChanges % 2 == 0
            ? _oneNorm ??= new(_form, _options, isLeastSquares: false)
            : _leastSquares ??= new(_form, _options, isLeastSquares: true);
        double fraction = _options.ExpectInfeasible ? HeuristicRestorationGoal : RestorationGoal;
        LocalStatus? status = phase.Restore(_method, fraction * Current.Measures.Infeasibility);
        KeepIfBest();
        return status;
    }
}
