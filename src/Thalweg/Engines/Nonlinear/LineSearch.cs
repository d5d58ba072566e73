using Thalweg.Numerics;

namespace Thalweg.Engines.Nonlinear;

/// <summary>Finds the next iterate along a Newton direction: backtracking, second-order corrections and a watchdog.</summary>
/// <remarks>
/// After many shortened steps the watchdog takes a few full ones on trust, and returns to where it began unless one of them is
/// acceptable from there. Where the filter accepts nothing, a full step that reduces the primal-dual error is still taken.
/// </remarks>
internal sealed class LineSearch(StandardForm form, NewtonSystem newton, FilterAcceptor acceptor)
{
    private const int CorrectionLimit = 4;
    private const double CorrectionProgress = 0.99;
    private const int WatchdogTrigger = 10, WatchdogSteps = 3;
    private const int ErrorStepLimit = 10;
    private const double ErrorProgress = 0.9999;
    private const double NegligibleStep = 2.2e-15;
    private const int BacktrackLimit = 60;
    private const double SmallResidual = 1e-4;
    private const double LongestExtension = 256, ExtensionReach = 0.9, ExtensionGain = 1.2, ExtensionProgress = 1e-12;

    /// <summary>A product of distance and dual stays within this factor of the barrier.</summary>
    private const double CentralityLimit = 1e10;

    private readonly Direction _correction = new(form);
    private readonly double[] _correctedResiduals = new double[form.RowCount];
    private (Iterate Start, Direction Step)? _watched;
    private Iterate? _extended;
    private int _shortenedSteps, _trustedSteps, _errorSteps;
    private double _barrier;

    /// <summary>Whether the last step was too small to change the point.</summary>
    public bool WasNegligible { get; private set; }

    public double LastLength { get; private set; }

    /// <summary>Forgets the past, as when the barrier has changed.</summary>
    public void Reset()
    {
        acceptor.Clear();
        (_shortenedSteps, _trustedSteps, _errorSteps) = (0, 0, 0);
    }

    /// <summary>Takes the longest step along the direction if it is acceptable as it is.</summary>
    public bool TryFullStep(Iterate current, Direction step, double barrier, Iterate next)
    {
        _barrier = barrier;
        acceptor.SetReference(current, barrier, form.Slope(current, step, barrier));
        WasNegligible = false;
        return TryMove(current, step, step.PrimalLimit, next)
            && TryAccept(current, step, step.PrimalLimit, step.PrimalLimit, next);
    }

    /// <summary>
    /// Writes the next iterate; false if there is none. The watchdog may put the current iterate and step back.
    /// </summary>
    public bool TrySearch(Iterate current, Direction step, double barrier, Iterate next)
    {
        _barrier = barrier;
        if (_trustedSteps == 0)
        {
            acceptor.SetReference(current, barrier, form.Slope(current, step, barrier));
            WasNegligible = IsNegligible(current, step);
            if (WasNegligible && TryMove(current, step, step.PrimalLimit, next)
                && TryFinish(current, step, step.PrimalLimit, next))
            {
                return true;
            }

            if (_shortenedSteps < WatchdogTrigger)
            {
                return TryBacktrack(current, step, 0, next) || TryErrorStep(current, step, next);
            }

            _watched ??= (new(form), new(form));
            _watched.Value.Start.CopyFrom(current);
            _watched.Value.Step.CopyFrom(step);
            _shortenedSteps = 0;
        }

        if (TryMove(current, step, step.PrimalLimit, next))
        {
            if (TryAccept(current, step, step.PrimalLimit, _watched!.Value.Step.PrimalLimit, next))
            {
                _trustedSteps = 0;
                return true;
            }

            if (++_trustedSteps <= WatchdogSteps && TryFinish(current, step, step.PrimalLimit, next))
            {
                return true;
            }
        }

        _trustedSteps = 0;
        current.CopyFrom(_watched!.Value.Start);
        step.CopyFrom(_watched.Value.Step);
        return TryBacktrack(current, step, 1, next);
    }

    private bool TryBacktrack(Iterate current, Direction step, int halvings, Iterate next)
    {
        double shortest = acceptor.ShortestStep;
        for (; halvings < BacktrackLimit && form.Problem.Effort.Exhaustion is null; halvings++)
        {
            double length = Math.ScaleB(step.PrimalLimit, -halvings);
            if (halvings > 0 && length < shortest)
            {
                break;
            }

            if (TryMove(current, step, length, next)
                && (TryAccept(current, step, length, length, next) || (halvings == 0 && TryRescueFullStep(current, step, next))))
            {
                _shortenedSteps = halvings == 0 ? 0 : _shortenedSteps + 1;
                if (LastLength == 1 && halvings == 0 && newton.PrimalShift > 0)
                {
                    Extend(current, step, next);
                }

                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// A shifted Hessian shortens the step along negative curvature, so it is doubled for as long as that only helps.
    /// </summary>
    private void Extend(Iterate current, Direction step, Iterate next)
    {
        Iterate trial = _extended ??= new(form);
        double best = 1, cost = next.BarrierCost(_barrier), allowed = Math.Max(next.Measures.Infeasibility, SmallResidual);
        double longest = Math.Min(LongestExtension, ExtensionReach * step.Reach);
        while (longest > ExtensionGain * best)
        {
            double length = Math.Min(2 * best, longest);
            if (!TryMove(current, step, length, trial) || trial.Measures.Infeasibility > allowed
                || !(trial.BarrierCost(_barrier) < cost - (ExtensionProgress * Math.Abs(cost))))
            {
                break;
            }

            (best, cost) = (length, trial.BarrierCost(_barrier));
        }

        if (best > 1 && TryMove(current, step, best, trial) && acceptor.PassesFilter(trial) && TryFinish(current, step, 1, trial))
        {
            for (int b = 0; b < trial.BoundDuals.Length; b++)
            {
                trial.BoundDuals[b] *= next.Distances[b] / trial.Distances[b];
            }

            form.MeasureErrors(trial);
            next.CopyFrom(trial);
        }
    }

    private bool TryRescueFullStep(Iterate current, Direction step, Iterate next) =>
        (next.Measures.Infeasibility >= current.Measures.Infeasibility && next.Measures.Infeasibility > 0
            && TryCorrect(current, step, next))
        || (acceptor.IsInNoise && TryErrorStep(current, step, next));

    /// <summary>Solves again for the residuals found at the rejected trial, to follow the curvature of the rows.</summary>
    private bool TryCorrect(Iterate current, Direction step, Iterate next)
    {
        current.Residuals.AsSpan().CopyTo(_correctedResiduals);
        double length = step.PrimalLimit, previous = double.PositiveInfinity;
        for (int k = 0; k < CorrectionLimit && next.Measures.Infeasibility <= CorrectionProgress * previous; k++)
        {
            previous = next.Measures.Infeasibility;
            for (int i = 0; i < _correctedResiduals.Length; i++)
            {
                _correctedResiduals[i] = (length * _correctedResiduals[i]) + next.Residuals[i];
            }

            if (!newton.TrySolve(current, _barrier, _correctedResiduals, _correction)
                || !TryMove(current, _correction, length = _correction.PrimalLimit, next))
            {
                return false;
            }

            if (TryAccept(current, _correction, length, step.PrimalLimit, next))
            {
                return true;
            }
        }

        return false;
    }

    private bool TryErrorStep(Iterate current, Direction step, Iterate next)
    {
        double length = step.CommonLimit;
        return _errorSteps++ < ErrorStepLimit && TryMove(current, step, length, next)
            && TryFinish(current, step, length, next, length)
            && PrimalDualError(next) <= ErrorProgress * PrimalDualError(current);
    }

    private double PrimalDualError(Iterate iterate)
    {
        double products = 0;
        for (int b = 0; b < iterate.Distances.Length; b++)
        {
            products += Math.Abs((iterate.Distances[b] * iterate.BoundDuals[b]) - _barrier);
        }

        return (iterate.Errors.DualSum / form.Size) + (iterate.Measures.Infeasibility / Math.Max(1, form.RowCount))
            + (products / Math.Max(1, form.Bounds.Length));
    }

    private static bool IsNegligible(Iterate current, Direction step)
    {
        for (int j = 0; j < current.Point.Length; j++)
        {
            if (Math.Abs(step.Change[j]) > NegligibleStep * (1 + Math.Abs(current.Point[j])))
            {
                return false;
            }
        }

        return current.Errors.Primal <= SmallResidual;
    }

    private bool TryMove(Iterate current, Direction step, double length, Iterate next)
    {
        form.Move(current, step, length, next);
        return form.TryEvaluate(next, isTrial: true);
    }

    private bool TryAccept(Iterate current, Direction step, double length, double judgedLength, Iterate next)
    {
        if (!acceptor.Accepts(next, judgedLength) || !TryFinish(current, step, length, next))
        {
            return false;
        }

        acceptor.Take(next, judgedLength);
        _errorSteps = 0;
        return true;
    }

    /// <summary>Adds the derivatives and duals to an evaluated trial. False where it has no derivatives.</summary>
    private bool TryFinish(Iterate current, Direction step, double length, Iterate next, double? dualLength = null)
    {
        if (!form.TryDifferentiate(next))
        {
            return false;
        }

        current.RowDuals.AsSpan().CopyTo(next.RowDuals);
        DenseKernels.AddMultiple(next.RowDuals, length, step.Change.AsSpan(form.Size));
        double boundLength = dualLength ?? step.DualLimit;
        for (int b = 0; b < next.BoundDuals.Length; b++)
        {
            double central = _barrier / next.Distances[b], dual = current.BoundDuals[b] + (boundLength * step.BoundDuals[b]);
            next.BoundDuals[b] =
                double.MinNative(double.MaxNative(dual, central * (1 / CentralityLimit)), central * CentralityLimit);
        }

        form.MeasureErrors(next);
        LastLength = length;
        return double.IsFinite(next.Errors.Overall);
    }
}
