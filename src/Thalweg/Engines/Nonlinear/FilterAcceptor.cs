namespace Thalweg.Engines.Nonlinear;

/// <summary>Judges trial points against a reference point and a filter (Wächter and Biegler 2006, section 2.3).</summary>
/// <remarks>
/// Near feasibility, a step that promises enough descent must give it (Armijo). Any other step must reduce the infeasibility or
/// the barrier cost, and the reference then joins the filter.
/// </remarks>
internal sealed class FilterAcceptor(double initialInfeasibility)
{
    private const double InfeasibilityMargin = 1e-5, CostMargin = 1e-8, ArmijoFraction = 1e-8;
    private const double SlopeExponent = 2.3, InfeasibilityExponent = 1.1;
    private const double Rounding = 2.2e-15, CostNoise = 1e-10;
    private const int BlockedStepLimit = 5, ResetLimit = 5;

    private readonly Filter _filter = new();
    private readonly double _largest = 1e4 * Math.Max(1, initialInfeasibility);
    private readonly double _small = 1e-4 * Math.Max(1, initialInfeasibility);
    private double _barrier, _infeasibility, _cost, _slope, _switchingLength;
    private bool _wasBlocked;
    private int _blockedSteps, _resets;

    /// <summary>The step length below which no trial can be expected to pass.</summary>
    public double ShortestStep => 0.05 * (_slope >= 0 ? InfeasibilityMargin : Math.Min(
        Math.Min(InfeasibilityMargin, CostMargin * _infeasibility / -_slope), _infeasibility <= _small ? _switchingLength : 1));

    /// <summary>Whether the change of cost that the step predicts may drown in rounding errors.</summary>
    public bool IsInNoise => Math.Abs(_slope) <= CostNoise * Math.Max(1, Math.Abs(_cost)) && _infeasibility <= _small;

    public void Clear() => _filter.Clear();

    public void SetReference(Iterate reference, double barrier, double slope)
    {
        (_barrier, _infeasibility, _cost, _slope) =
            (barrier, reference.Measures.Infeasibility, reference.BarrierCost(barrier), slope);
        _switchingLength = slope < 0
            ? Math.Pow(_infeasibility, InfeasibilityExponent) / Math.Pow(-slope, SlopeExponent)
            : double.PositiveInfinity;
        _wasBlocked = false;
    }

    public bool Accepts(Iterate trial, double length)
    {
        double infeasibility = trial.Measures.Infeasibility, cost = trial.BarrierCost(_barrier);
        bool improves = length > _switchingLength && _infeasibility <= _small
            ? Descends(cost, length)
            : (infeasibility <= (1 - InfeasibilityMargin) * _infeasibility || IsBelow(cost, -CostMargin * _infeasibility))
                && cost - _cost <= 1e5 * Math.Max(10, Math.Abs(_cost));
        if (!improves || infeasibility > _largest || !double.IsFinite(cost))
        {
            _wasBlocked = false;
            return false;
        }

        bool passes = _filter.Accepts(infeasibility, cost);
        _wasBlocked |= !passes;
        return passes;
    }

    public bool PassesFilter(Iterate trial) => _filter.Accepts(trial.Measures.Infeasibility, trial.BarrierCost(_barrier));

    /// <summary>
    /// Notes that a trial was taken. A filter that keeps blocking good steps is forgotten, a few times at most.
    /// </summary>
    public void Take(Iterate trial, double length)
    {
        _blockedSteps = _wasBlocked ? _blockedSteps + 1 : 0;
        if (_blockedSteps >= BlockedStepLimit && _resets < ResetLimit)
        {
            (_blockedSteps, _resets) = (0, _resets + 1);
            _filter.Clear();
        }

        if (!(length > _switchingLength && Descends(trial.BarrierCost(_barrier), length)))
        {
            ForbidReference();
        }
    }

    public void ForbidReference() =>
        _filter.Add((1 - InfeasibilityMargin) * _infeasibility, _cost - (CostMargin * _infeasibility));

    private bool Descends(double cost, double length) => IsBelow(cost, ArmijoFraction * length * _slope);

    private bool IsBelow(double cost, double change) => cost - _cost - change <= Rounding * Math.Abs(_cost);
}
