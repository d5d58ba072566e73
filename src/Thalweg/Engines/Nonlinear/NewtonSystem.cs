using Thalweg.Numerics;

namespace Thalweg.Engines.Nonlinear;

/// <summary>The primal-dual Newton equations at an iterate, with the inertia correction of Wächter and Biegler (2006).</summary>
/// <remarks>
/// With distances s, bound duals z and targets t for their products, dz = (t - z ds) / s - z is eliminated, which adds z / s to
/// the Hessian. The Hessian is shifted until it is positive definite on the null space of the rows, and the rows are shifted
/// if they are dependent.
/// </remarks>
internal sealed class NewtonSystem(StandardForm form)
{
    private const double FirstShift = 1e-4, SmallestShift = 1e-20, LargestShift = 1e20;
    private const double DualShift = 1e-8, EstimateShift = 1e-6;
    private const double InaccurateSolve = 1e-7, UselessSolve = 1e-5;
    private const int StreakLength = 3, DependenceRetest = 8, ShiftRetest = 3;

    private readonly KktMatrix _matrix = new(form);
    private readonly double[] _right = new double[form.Size + form.RowCount], _targets = new double[form.Bounds.Length];
    private double _lastShift, _dualShift, _dualShiftOnDemand;
    private int _dependentStreak, _shiftedStreak;

    /// <summary>What was added to the Hessian's diagonal.</summary>
    public double PrimalShift { get; private set; }

    /// <summary>Whether the rows were found dependent, so that their duals are not unique.</summary>
    public bool HasDependentRows => _dualShift > 0;

    private double ResumedShift => Math.Max(SmallestShift, _lastShift / 3);

    /// <summary>Forms and factors the matrix. False if no shift gives it the right inertia, or a limit is reached.</summary>
    public bool TryFactor(Iterate iterate, double barrier)
    {
        double[] diagonal = _matrix.Diagonal;
        Array.Clear(diagonal);
        if (!form.Problem.TryHessian(iterate.Point, form.ObjectiveWeight, iterate.RowDuals, diagonal, _matrix.Hessian))
        {
            return false;
        }

        iterate.Jacobian.CopyTo(_matrix.Jacobian);
        for (int j = 0; form.Proximity > 0 && j < form.Problem.VariableCount; j++)
        {
            diagonal[j] += form.ProximityCurvature(j);
        }

        for (int k = 0; k < form.Slacks.Length; k++)
        {
            diagonal[form.Problem.VariableCount + k] = form.Slacks[k].Curvature;
        }

        for (int b = 0; b < _targets.Length; b++)
        {
            diagonal[form.Bounds[b].Variable] += iterate.BoundDuals[b] / iterate.Distances[b];
        }

        // A shift that was needed several times in a row is taken for granted, but tested now and then.
        _dualShiftOnDemand = form.RowCount == 0 ? 0 : DualShift * Math.Sqrt(Math.Sqrt(barrier));
        _dualShift = _dependentStreak % DependenceRetest >= StreakLength ? _dualShiftOnDemand : 0;
        PrimalShift = _shiftedStreak >= StreakLength && _shiftedStreak % ShiftRetest != 0 ? ResumedShift : 0;
        bool isFactored = TryCorrectInertia();
        _dependentStreak = _dualShift > 0 ? _dependentStreak + 1 : 0;
        _shiftedStreak = PrimalShift > 0 ? _shiftedStreak + 1 : 0;
        return isFactored;
    }

    /// <summary>
    /// Finds the step that removes the residuals and brings each product s z to the barrier, less the product of the predictor's
    /// changes if there is one. False if it cannot be computed.
    /// </summary>
    public bool TrySolve(
        Iterate iterate, double barrier, ReadOnlySpan<double> residuals, Direction step, Direction? predictor = null)
    {
        Bound[] bounds = form.Bounds;
        _right.AsSpan().Clear();
        DenseKernels.AddMultiple(_right, -1, iterate.ReducedCosts);
        DenseKernels.AddMultiple(_right.AsSpan(form.Size), -1, residuals);
        for (int b = 0; b < bounds.Length; b++)
        {
            (int j, double sign, _, _) = bounds[b];
            _targets[b] = barrier - (predictor is null ? 0 : sign * predictor.Change[j] * predictor.BoundDuals[b]);
            _right[j] += sign * ((_targets[b] / iterate.Distances[b]) - (barrier * StandardForm.DampingOf(bounds[b])));
        }

        if (!TrySolveAccurately(step.Change))
        {
            return false;
        }

        for (int b = 0; b < bounds.Length; b++)
        {
            double dual = iterate.BoundDuals[b], change = bounds[b].Sign * step.Change[bounds[b].Variable];
            step.BoundDuals[b] = ((_targets[b] - (dual * change)) / iterate.Distances[b]) - dual;
        }

        step.Limit(iterate, barrier == 0 ? 1 : Math.Clamp(1 - barrier, 0.99, 1 - 1e-10));
        form.Problem.Effort.Spend(3 * form.PassWork);
        return true;
    }

    /// <summary>
    /// Sets the row duals to those that minimise the dual residual, unless one would exceed the limit. If the bound duals are in
    /// doubt, the residuals of variables near a bound count for little.
    /// </summary>
    public void EstimateRowDuals(Iterate iterate, double limit, bool doubtsBoundDuals, Direction scratch)
    {
        if (form.RowCount == 0 || form.Problem.Effort.Exhaustion is not null)
        {
            return;
        }

        Array.Fill(_matrix.Diagonal, 1);
        _matrix.Hessian.Clear();
        iterate.Jacobian.CopyTo(_matrix.Jacobian);
        _right.AsSpan().Clear();
        DenseKernels.AddMultiple(_right, -1, iterate.CostGradient);
        for (int b = 0; b < _targets.Length; b++)
        {
            (int j, double sign, _, _) = form.Bounds[b];
            _right[j] += sign * iterate.BoundDuals[b];
            _matrix.Diagonal[j] += doubtsBoundDuals ? 1 / Math.Max(1e-12, iterate.Distances[b] * iterate.Distances[b]) : 0;
        }

        if (_matrix.Factor(0, EstimateShift) == LdlStatus.Factored && !_matrix.IsSingular
            && _matrix.Solve(_right, scratch.Change) <= UselessSolve
            && DenseKernels.MaxNorm(scratch.Change.AsSpan(form.Size)) <= limit)
        {
            scratch.Change.AsSpan(form.Size).CopyTo(iterate.RowDuals);
            form.MeasureErrors(iterate);
        }
    }

    private bool TrySolveAccurately(double[] solution)
    {
        for (bool hasShifted = false; ;)
        {
            double error = _matrix.Solve(_right, solution);
            if (error <= InaccurateSolve)
            {
                return true;
            }

            if (!_matrix.TryRaiseThreshold())
            {
                if (error <= UselessSolve || hasShifted)
                {
                    return double.IsFinite(error);
                }

                hasShifted = true;
                Shift(isSingular: true);
            }

            if (!TryCorrectInertia())
            {
                return false;
            }
        }
    }

    private bool TryCorrectInertia()
    {
        while (PrimalShift <= LargestShift && form.Problem.Effort.Exhaustion is null)
        {
            LdlStatus status = _matrix.Factor(PrimalShift, _dualShift);
            if (status is LdlStatus.TooLarge or LdlStatus.Interrupted)
            {
                return false;
            }

            if (status == LdlStatus.Factored && !_matrix.IsSingular)
            {
                _lastShift = PrimalShift > 0 ? PrimalShift : _lastShift;
                return true;
            }

            // Shifted rows give enough negative pivots in exact arithmetic, so a shortage comes from unstable pivots.
            bool isUnstable = status == LdlStatus.Factored && _dualShift > 0 && _matrix.TryRaiseThreshold();
            if (!isUnstable)
            {
                Shift(isSingular: status == LdlStatus.Factored);
            }
        }

        return false;
    }

    private void Shift(bool isSingular)
    {
        if (isSingular && _dualShift < _dualShiftOnDemand)
        {
            _dualShift = _dualShiftOnDemand;
        }
        else if (PrimalShift == 0)
        {
            PrimalShift = _lastShift == 0 ? FirstShift : ResumedShift;
        }
        else
        {
            PrimalShift *= _lastShift == 0 || PrimalShift > 1e5 * _lastShift ? 100 : 8;
        }
    }
}
