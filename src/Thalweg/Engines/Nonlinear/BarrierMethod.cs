using Thalweg.Numerics;

namespace Thalweg.Engines.Nonlinear;

internal enum StepOutcome
{
    Taken,

    /// <summary>No direction was found, or no acceptable point along it.</summary>
    Blocked,

    /// <summary>The steps no longer change the point, and the barrier is at its floor.</summary>
    Stalled,
}

/// <summary>The iterations of the interior-point method on one standard form, and the choice of the barrier parameter.</summary>
/// <remarks>
/// The monotone rule (Fiacco and McCormick) keeps the barrier until its problem is nearly solved. The adaptive rule picks it
/// anew at each step from the predictor, as Mehrotra (1992) does, and falls back on the monotone rule while the iterates make no
/// progress (Nocedal, Wächter and Waltz 2009).
/// </remarks>
internal sealed class BarrierMethod
{
    private const double SubproblemTolerance = 10, LinearDecrease = 0.2, SuperlinearDecrease = 1.5;
    private const double ProgressMargin = 1e-5;
    private const double LargestFirstDual = 1e3, DualJump = 10;

    /// <summary>The adaptive barrier stays above this share of the primal and dual residuals.</summary>
    private const double ErrorShare = 1e-4;

    /// <summary>The corrector is tried if it allows this share of the predictor's step length.</summary>
    private const double CorrectorGain = 0.5;

    private readonly StandardForm _form;
    private readonly LineSearch _search;
    private readonly Direction _step, _predictor;
    private readonly Filter _progress = new();
    private readonly bool _isAdaptive;
    private readonly double _largestBarrier;
    private Iterate _next;
    private bool _isFree;
    private int _negligibleSteps;

    /// <summary>Starts at an evaluated iterate.</summary>
    public BarrierMethod(StandardForm form, Iterate start, double barrier, bool isAdaptive)
    {
        (_form, Current, Barrier, _next, _step, _predictor) = (form, start, barrier, new(form), new(form), new(form));
        (Newton, Acceptor) = (new(form), new(start.Measures.Infeasibility));
        _search = new(form, Newton, Acceptor);
        _isFree = _isAdaptive = isAdaptive && form.Bounds.Length > 0;
        _largestBarrier = 1e3 * Math.Max(barrier, MeanProduct);
    }

    public Iterate Current { get; private set; }

    public double Barrier { get; private set; }

    public NewtonSystem Newton { get; }

    public FilterAcceptor Acceptor { get; }

    public double LastStepLength => _search.LastLength;

    private double MeanProduct => Current.Errors.Gap / Math.Max(1, _form.Bounds.Length);

    public void EstimateRowDuals(bool isNearSolution) =>
        Newton.EstimateRowDuals(Current, isNearSolution ? double.MaxValue : LargestFirstDual, isNearSolution, _step);

    /// <summary>Forgets the filter, after the iterate was changed from outside.</summary>
    public void Forget()
    {
        _search.Reset();
        _progress.Clear();
    }

    public StepOutcome Step(double smallestBarrier)
    {
        _form.Problem.Effort.Spend(400);
        if (!TryUpdateBarrier(smallestBarrier))
        {
            return StepOutcome.Stalled;
        }

        bool isTaken = Newton.TryFactor(Current, Barrier) && (_isFree ? TryFreeStep(smallestBarrier) : TryNewtonStep());
        _form.Problem.Effort.Iterations++;
        if (!isTaken)
        {
            return StepOutcome.Blocked;
        }

        (Current, _next) = (_next, Current);

        // Dependent rows that disagree throw their duals far along the null space; the smallest that do as well are better.
        double duals = Newton.HasDependentRows ? DenseKernels.MaxNorm(Current.RowDuals) : 0;
        if (duals > DualJump && duals > DualJump * DenseKernels.MaxNorm(_next.RowDuals))
        {
            Newton.EstimateRowDuals(Current, duals / DualJump, doubtsBoundDuals: false, _step);
        }

        _negligibleSteps = _search.WasNegligible ? _negligibleSteps + 1 : 0;
        return StepOutcome.Taken;
    }

    private bool TryNewtonStep() =>
        Newton.TrySolve(Current, Barrier, Current.Residuals, _step) && _search.TrySearch(Current, _step, Barrier, _next);

    private bool TryFreeStep(double smallestBarrier)
    {
        if (!Newton.TrySolve(Current, 0, Current.Residuals, _predictor))
        {
            return false;
        }

        double gap = 0;
        for (int b = 0; b < _form.Bounds.Length; b++)
        {
            Bound bound = _form.Bounds[b];
            gap += (Current.Distances[b] + (_predictor.PrimalLimit * bound.Sign * _predictor.Change[bound.Variable]))
                * (Current.BoundDuals[b] + (_predictor.DualLimit * _predictor.BoundDuals[b]));
        }

        double centring = Math.Min(1, Math.Pow(gap / Current.Errors.Gap, 3));
        double floor =
            Math.Min(MeanProduct, ErrorShare * Math.Max(Current.Errors.Primal, Current.Errors.Dual / Current.Errors.DualScale));
        SetBarrier(Math.Max(smallestBarrier, Math.Min(_largestBarrier, Math.Max(floor, centring * MeanProduct))));
        return (Newton.PrimalShift == 0 && Newton.TrySolve(Current, Barrier, Current.Residuals, _step, _predictor)
                && _step.CommonLimit >= CorrectorGain * _predictor.CommonLimit
                && _search.TryFullStep(Current, _step, Barrier, _next))
            || TryNewtonStep();
    }

    private bool TryUpdateBarrier(double smallest)
    {
        bool isStuck = _negligibleSteps >= 2;
        if (_isAdaptive && (_isFree || IsSubproblemSolved()))
        {
            (double cost, _, double infeasibility, _, _) = Current.Measures;
            bool wasFree = _isFree;
            _isFree = !isStuck && _progress.Accepts(infeasibility, cost);
            if (_isFree)
            {
                double margin = ProgressMargin * Math.Min(1, Current.Errors.Overall);
                _progress.Add(infeasibility - margin, cost - margin);
                return true;
            }

            if (wasFree)
            {
                SetBarrier(Math.Max(smallest, Math.Min(_largestBarrier, 0.8 * MeanProduct)));
                return true;
            }
        }

        while ((isStuck || IsSubproblemSolved()) && Barrier > smallest)
        {
            SetBarrier(Math.Max(smallest, Math.Min(LinearDecrease * Barrier, Math.Pow(Barrier, SuperlinearDecrease))));
            (isStuck, _negligibleSteps) = (false, 0);
        }

        return _negligibleSteps < 4;
    }

    private bool IsSubproblemSolved() => Current.Errors.For(Barrier) <= SubproblemTolerance * Barrier;

    private void SetBarrier(double barrier)
    {
        Barrier = barrier;
        _search.Reset();
        if (_form.Proximity > 0)
        {
            _form.Proximity = Math.Sqrt(barrier);
            _form.TryComplete(Current);
        }
    }
}
