using Thalweg.Numerics;

namespace Thalweg.Engines.Nonlinear;

/// <summary>One run of the interior-point method from one start: when to restore, when to stop and which point to keep.</summary>
internal sealed class Attempt
{
    /// <summary>The KKT error of an acceptable point.</summary>
    public const double AcceptableError = 1e-6;

    /// <summary>The unscaled violation of a converged point.</summary>
    public const double ConvergedViolation = 0.1 * Tolerances.Feasibility;

    private const double ColdBarrier = 0.1, WarmBarrier = 1e-4, WarmPush = 1e-4, ColdPush = 1e-2;
    private const double ShortStep = 0.1, GrowthLimit = 1e4, FirstDual = 1;
    private const double WildDuals = 100, TameInfeasibility = 1e-3, TameGain = 0.1, TrueDual = 1e-4;
    private const int TamingInterval = 3;
    private const int AcceptableStepLimit = 15, RecoveryLimit = 4, TighteningLimit = 3, FirstNorm = 0, NormChangeLimit = 2;
    private const int StallWindow = 20, PatientStallWindow = 30, HeuristicRestorationLimit = 6;

    /// <summary>Scaling may hide errors; unscaled, the dual residual and the gap may be this many tolerances, relatively.</summary>
    private const double UnscaledAllowance = 10;

    private readonly RelaxedBounds _bounds;
    private readonly StandardForm _form;
    private readonly LocalOptions _options;
    private readonly BarrierMethod _method;
    private readonly Iterate _best, _projected;
    private readonly RestorationPhase?[] _phases = new RestorationPhase?[2];
    private int _norm = FirstNorm, _normChanges;
    private int _acceptableSteps, _recoveries, _tightenings, _restorations, _slowSteps, _nextTaming;
    private double _checkpoint = double.PositiveInfinity;

    /// <summary>Starts from a point inside the bounds at which the functions are differentiable.</summary>
    public Attempt(RelaxedBounds bounds, double[] start, LocalOptions options, bool isAdaptive)
    {
        (_bounds, _form, _options) = (bounds, bounds.Form, options);
        (_best, _projected) = (new(_form), new(_form));
        double barrier = options.WarmStart ? WarmBarrier : ColdBarrier;
        Iterate iterate = bounds.IterateAt(start, PushOf(options));
        for (int b = 0; b < iterate.BoundDuals.Length; b++)
        {
            iterate.BoundDuals[b] = options.WarmStart ? barrier / iterate.Distances[b] : FirstDual;
        }

        _form.TryComplete(iterate);
        _method = new(_form, iterate, barrier, isAdaptive, GrowthLimit);
        InitialiseDuals(iterate);
        _best.CopyFrom(iterate);
    }

    private ScaledProblem Problem => _form.Problem;

    /// <summary>How far inside its bounds a start is put.</summary>
    public static double PushOf(LocalOptions options) => options.WarmStart ? WarmPush : ColdPush;

    /// <summary>Returns how the run ended, and its best iterate projected on the true bounds.</summary>
    public (LocalStatus Status, Iterate Iterate) Run()
    {
        LocalStatus? status;
        while ((status = Judge(_method.Current) ?? Problem.Effort.Exhaustion) is null)
        {
            TameDuals();
            StepOutcome outcome = IsCrawling() ? StepOutcome.Blocked : _method.Step(SmallestBarrier());
            if (outcome != StepOutcome.Taken && (status = Recover(outcome)) is not null)
            {
                Keep(_method.Current);
                break;
            }
        }

        if (status != LocalStatus.Converged)
        {
            _projected.CopyFrom(status == LocalStatus.Diverged && IsFeasible(_method.Current) ? _method.Current : _best);
            if (!_bounds.TryProject(_projected))
            {
                _projected.Errors = _projected.Errors with { Primal = double.PositiveInfinity };
            }
        }

        return (status.Value, _projected);
    }

    private static bool IsFeasible(Iterate iterate) => iterate.Measures.Violation <= 0.5 * Tolerances.Feasibility;

    public static bool IsAcceptable(Iterate iterate) =>
        iterate.Errors.Overall <= AcceptableError && iterate.Errors.Dual <= TrueDual * Math.Max(1, DenseKernels.MaxNorm(iterate.CostGradient));

    private void InitialiseDuals(Iterate iterate)
    {
        if (_options.RowDuals is { } duals)
        {
            for (int i = 0; i < iterate.RowDuals.Length; i++)
            {
                double dual = -duals[Problem.Pattern.Rows[i]] * Problem.ObjectiveScale / Problem.RowScales[i];
                iterate.RowDuals[i] = double.IsFinite(dual) ? dual : 0;
            }

            _form.MeasureErrors(iterate);
        }
        else
        {
            _method.EstimateRowDuals(_options.WarmStart);
        }

        if (_options.WarmStart)
        {
            MatchBoundDuals(iterate);
        }
    }

    /// <summary>Lets each nearby bound take up its variable's reduced cost.</summary>
    private void MatchBoundDuals(Iterate iterate)
    {
        for (int b = 0; b < iterate.BoundDuals.Length; b++)
        {
            double central = _method.Barrier / iterate.Distances[b];
            iterate.BoundDuals[b] = Math.Clamp(_form.Bounds[b].Sign * iterate.ReducedCosts[_form.Bounds[b].Variable], central, 1e3 * central);
        }

        _form.MeasureErrors(iterate);
    }

    private void ResetDuals(Iterate current)
    {
        for (int b = 0; b < current.BoundDuals.Length; b++)
        {
            current.BoundDuals[b] = Math.Min(current.BoundDuals[b], _method.Barrier / current.Distances[b]);
        }

        _method.EstimateRowDuals(isNearSolution: true);
        MatchBoundDuals(current);
    }

    /// <summary>Huge duals of degenerate rows swamp the Hessian and hide the dual residual, and Newton steps do not shrink them.</summary>
    private void TameDuals()
    {
        Iterate current = _method.Current;
        if (current.Errors.DualScale < WildDuals || current.Errors.Primal > TameInfeasibility || Problem.Effort.Iterations < _nextTaming
            || _method.Newton.PrimalShift == 0)
        {
            return;
        }

        _nextTaming = Problem.Effort.Iterations + TamingInterval;
        _projected.CopyFrom(current);
        ResetDuals(current);
        if (!(current.Errors.DualScale < TameGain * _projected.Errors.DualScale))
        {
            current.CopyFrom(_projected);
        }
    }

    private double GapGoal(Iterate iterate) =>
        UnscaledAllowance * _options.Tolerance * Math.Max(Problem.ObjectiveScale, Math.Abs(iterate.Measures.Cost));

    private double SmallestBarrier()
    {
        // Powers of ten keep the floor from following each small change of the cost.
        double forGap = Math.Pow(10, Math.Floor(Math.Log10(GapGoal(_method.Current) / (2 * Math.Max(1, _form.Bounds.Length)))));
        return Math.Min(_options.Tolerance / 11, forGap);
    }

    private bool IsConverged(Iterate iterate) =>
        iterate.Errors.Overall <= _options.Tolerance && iterate.Measures.Violation <= ConvergedViolation
        && iterate.Errors.Gap <= GapGoal(iterate)
        && iterate.Errors.Dual <= UnscaledAllowance * _options.Tolerance
            * Math.Max(Problem.ObjectiveScale, DenseKernels.MaxNorm(iterate.CostGradient));

    /// <summary>With a constant objective, zero multipliers make any feasible point optimal.</summary>
    private bool IsConvergedWithoutDuals(Iterate current)
    {
        _projected.CopyFrom(current);
        Array.Clear(_projected.RowDuals);
        Array.Clear(_projected.BoundDuals);
        bool isDefined = _bounds.TryProject(_projected);
        _projected.Errors = _projected.Errors with { Primal = _projected.Measures.Violation };
        return isDefined && IsConverged(_projected);
    }

    private LocalStatus? Judge(Iterate current)
    {
        _acceptableSteps = !IsAcceptable(current) ? 0 : _acceptableSteps + (current.Errors.Overall < 0.5 * _best.Errors.Overall ? 0 : 1);
        Keep(current);
        if (Problem.HasConstantObjective && current.Measures.Violation <= _options.Tolerance && IsConvergedWithoutDuals(current))
        {
            return LocalStatus.Converged;
        }

        bool isDone = _acceptableSteps >= AcceptableStepLimit;
        if (isDone || IsConverged(current))
        {
            _projected.CopyFrom(current);
            bool isDefined = _bounds.TryProject(_projected);
            if (isDefined && IsConverged(_projected))
            {
                return LocalStatus.Converged;
            }

            bool isHarmed = !isDefined || !IsAcceptable(_projected) || _projected.Measures.Violation > ConvergedViolation;
            if ((isHarmed || !isDone) && _tightenings++ < TighteningLimit)
            {
                _acceptableSteps = 0;
                _method.Forget();
                if (_bounds.TryTighten(current))
                {
                    _best.CopyFrom(current);
                    return null;
                }
            }

            return LocalStatus.Failed;
        }

        bool hasDiverged = DenseKernels.MaxNorm(current.Point.AsSpan(0, Problem.VariableCount)) > Tolerances.Huge
            || (current.Measures.Objective < -Tolerances.Huge && IsFeasible(current));
        return hasDiverged ? LocalStatus.Diverged : null;
    }

    /// <summary>Prefers the smallest error among acceptable iterates, then the best feasible one, then the least violated.</summary>
    private void Keep(Iterate iterate)
    {
        if (RankOf(iterate).CompareTo(RankOf(_best)) <= 0)
        {
            _best.CopyFrom(iterate);
        }

        static (int Class, double Value) RankOf(Iterate iterate) =>
            IsAcceptable(iterate) ? (IsFeasible(iterate) ? 0 : 1, iterate.Errors.Overall)
            : IsFeasible(iterate) ? (2, iterate.Measures.Objective) : (3, iterate.Measures.Violation);
    }

    /// <summary>Whether short steps have left the infeasibility almost unchanged for long, which restoration settles sooner.</summary>
    private bool IsCrawling()
    {
        Iterate current = _method.Current;
        if (current.Errors.Primal < 1e-4 || current.Measures.Infeasibility < 0.8 * _checkpoint)
        {
            (_checkpoint, _slowSteps) = (current.Errors.Primal < 1e-4 ? double.PositiveInfinity : current.Measures.Infeasibility, 0);
            return false;
        }

        _slowSteps += _method.LastStepLength < ShortStep ? 1 : 0;
        if (_slowSteps < (_options.ExpectInfeasible ? StallWindow : PatientStallWindow))
        {
            return false;
        }

        (_checkpoint, _slowSteps) = (double.PositiveInfinity, 0);
        _method.Acceptor.SetReference(current, _method.Barrier, 0);
        return true;
    }

    /// <summary>Restores in the norm that last worked, and if that fails in the other.</summary>
    private LocalStatus? Restore()
    {
        double goal = (_options.ExpectInfeasible ? 0.3 : 0.9) * _method.Current.Measures.Infeasibility;
        for (bool isFirst = true; ; isFirst = false)
        {
            LocalStatus? status = (_phases[_norm] ??= new(_form, _options, isLeastSquares: _norm == 1)).Restore(_method, goal);
            Keep(_method.Current);
            if (status is not (LocalStatus.LocallyInfeasible or LocalStatus.Failed) || !isFirst || _options.ExpectInfeasible
                || IsFeasible(_method.Current) || ++_normChanges > NormChangeLimit)
            {
                return status;
            }

            _norm = 1 - _norm;
            _method.Forget();
            _method.Acceptor.SetReference(_method.Current, _method.Barrier, 0);
            goal = 0.9 * _method.Current.Measures.Infeasibility;
        }
    }

    /// <summary>Finds a way on after a failed step, or returns why there is none.</summary>
    private LocalStatus? Recover(StepOutcome outcome)
    {
        Iterate current = _method.Current;
        if (Problem.Effort.Exhaustion is { } exhaustion)
        {
            return exhaustion;
        }

        if (IsAcceptable(current))
        {
            _acceptableSteps = AcceptableStepLimit;
            return null;
        }

        if (outcome == StepOutcome.Blocked && current.Errors.Primal > 0.1 * Math.Min(_options.Tolerance, AcceptableError))
        {
            if (_options.ExpectInfeasible && ++_restorations > HeuristicRestorationLimit)
            {
                return LocalStatus.Failed;
            }

            LocalStatus? status = Restore();
            if (status is not (LocalStatus.LocallyInfeasible or LocalStatus.Failed) || !IsFeasible(current))
            {
                return status;
            }
        }

        // The point is feasible, so the fault lies with the filter or the duals.
        Keep(current);
        _method.Forget();
        ResetDuals(current);
        return ++_recoveries > RecoveryLimit ? LocalStatus.Failed : null;
    }
}
