using Thalweg.Numerics;

namespace Thalweg.Engines.Simplex;

/// <summary>
/// The dual simplex method: keeps the reduced costs feasible, by flipping bounds or shifting costs where it must, and pivots
/// out violated basic variables. Optimal here means primal feasible; the caller removes the shifts.
/// </summary>
internal sealed class DualSimplex(
    ScaledLp lp, Basis basis, BasicSolution point, TableauRow row, Perturbation perturbation, DualCertificate certificate,
    IterationBudget budget)
{
    /// <summary>A violation within this fraction of the terms that make it up is rounding error.</summary>
    private const double RoundingNoise = 1e-13;

    private const int DegeneratePivotsBeforePerturbing = 10, DegeneratePivotsBetweenPerturbations = 100;

    private readonly DualPhaseOne _phaseOne = new(lp, basis, point);
    private readonly DualPricing _pricing = new(lp, basis, point);
    private readonly DualRatioTest _ratioTest = new(lp, point);
    private readonly SparseVector _column = new(), _flipped = new();
    private double _objective;
    private bool _lastResort;
    private int _degeneratePivots, _perturbAt;

    private enum Outcome
    {
        Pivoted,
        Retry,
        Skipped,
        Infeasible,
    }

    /// <summary>Runs from any basis. The cut-off is in true units. Without phase 1, wrong signs are shifted away.</summary>
    public LpStatus Run(double cutoff, bool allowPhaseOne)
    {
        (_degeneratePivots, _perturbAt) = (0, DegeneratePivotsBeforePerturbing);
        if (allowPhaseOne && basis.IsAllLogical)
        {
            perturbation.PerturbCosts();
        }

        if (allowPhaseOne && _phaseOne.IsNeeded())
        {
            _phaseOne.Enter();
            LpStatus status = Iterate(double.PositiveInfinity);
            _phaseOne.Leave();
            if (status is LpStatus.IterationLimit or LpStatus.Interrupted)
            {
                return status;
            }

            // Boxed variables were fixed, so no perturbation of the first phase has reached them.
            _perturbAt = Math.Min(_perturbAt, _degeneratePivots + DegeneratePivotsBeforePerturbing);
        }

        return Iterate(cutoff);
    }

    private LpStatus Iterate(double cutoff)
    {
        bool skipped = false, progressed = false;
        long nextCutoffCheck = 0, cutoffPause = 1;
        _lastResort = false;
        Restart();
        while (true)
        {
            int position = _pricing.Choose();
            if (position < 0)
            {
                if (!skipped || (_lastResort && !progressed))
                {
                    return skipped ? LpStatus.Failed : LpStatus.Optimal;
                }

                (_lastResort, skipped, progressed) = (!progressed, false, false);
                _pricing.Reset();
                continue;
            }

            if (_objective >= cutoff * lp.CostScale && budget.Iterations >= nextCutoffCheck)
            {
                if (certificate.ProveBound() >= cutoff)
                {
                    return LpStatus.Cutoff;
                }

                nextCutoffCheck = budget.Iterations + cutoffPause++;
            }

            if (budget.Step() is { } stop)
            {
                return stop;
            }

            if (basis.IsWorn)
            {
                Refactorize();
                continue;
            }

            switch (TryPivot(position))
            {
                case Outcome.Infeasible:
                    return LpStatus.Infeasible;
                case Outcome.Skipped:
                    _pricing.Skip(position);
                    skipped = true;
                    break;
                case Outcome.Pivoted:
                    (progressed, _lastResort) = (true, false);
                    break;
            }
        }
    }

    private Outcome TryPivot(int position)
    {
        row.ComputeMultipliers(position);
        if (!_pricing.Confirm(row))
        {
            return Outcome.Retry;
        }

        row.ComputeEntries();
        int leaving = basis.Variables[position];
        double sign = point.Value[leaving] > point.Upper[leaving] ? 1 : -1;
        double bound = sign > 0 ? point.Upper[leaving] : point.Lower[leaving];
        double violation = Math.Abs(point.Value[leaving] - bound);
        bool found = _ratioTest.Choose(row, sign, violation - point.Tolerance[leaving], PivotRules.Ignored(_lastResort));
        bool weak = !found || Math.Abs(_ratioTest.Pivot) < PivotRules.Safe;
        if ((weak || _ratioTest.SlopeRemains) && !_phaseOne.IsActive)
        {
            // A violation within the caller's tolerance is no ground for infeasibility, nor for a risky pivot.
            bool tolerable = violation * lp.Scale[leaving] <= lp.PrimalTolerance;
            if (!tolerable && certificate.ProveInfeasible(row, sign))
            {
                return Outcome.Infeasible;
            }

            if (weak && (tolerable || (basis.Factors.UpdateCount == 0 && violation <= RoundingError())))
            {
                point.Tolerance[leaving] = Math.BitIncrement(violation);
                _pricing.Skip(position);
                return Outcome.Retry;
            }
        }

        if (weak && (basis.Factors.UpdateCount > 0 || !found || !_lastResort))
        {
            return Reject();
        }

        _column.Reset(lp.RowCount);
        lp.Matrix.AddColumnTo(_column, _ratioTest.Entering, 1);
        basis.Factors.Solve(_column, entering: true);
        if (!PivotRules.Agree(_column.Values[position], _ratioTest.Pivot, basis.Factors.UpdateCount))
        {
            return Reject();
        }

        Pivot(leaving, sign, bound);
        return Outcome.Pivoted;
    }

    private Outcome Reject()
    {
        if (basis.Factors.UpdateCount == 0)
        {
            return Outcome.Skipped;
        }

        Refactorize();
        return Outcome.Retry;
    }

    /// <summary>An estimate of the rounding error in the value of the leaving variable.</summary>
    private double RoundingError()
    {
        double magnitude = 0;
        foreach (int index in row.Multipliers.Nonzeros)
        {
            magnitude += Math.Abs(row.Multipliers.Values[index]) * (1 + lp.Matrix.RowActivity(index, point.Value).Magnitude);
        }

        return RoundingNoise * magnitude;
    }

    private void Pivot(int leaving, double sign, double bound)
    {
        int entering = _ratioTest.Entering;
        double pivot = _column.Values[row.Position];
        _pricing.UpdateWeights(row, _column);
        ApplyFlips();
        if (sign * point.ReducedCost[entering] * pivot < 0)
        {
            // The tolerance let in a reduced cost of the wrong sign, which would make the step go backwards.
            point.ShiftCost(entering, -point.ReducedCost[entering]);
        }

        double reducedCost = point.ReducedCost[entering], step = (point.Value[leaving] - bound) / pivot;
        _pricing.MoveBasics(_column, step);
        point.Value[entering] += step;
        _objective += reducedCost * step;
        point.Pivot(row, entering, sign > 0 ? BasisStatus.AtUpper : BasisStatus.AtLower, _ratioTest.Pivot, pivot);
        _pricing.MeasureEntered(row.Position);
        budget.Iterations++;
        if (Math.Abs(reducedCost) <= point.DualTolerance && ++_degeneratePivots >= _perturbAt)
        {
            perturbation.PerturbCosts();
            _perturbAt = _degeneratePivots + DegeneratePivotsBetweenPerturbations + lp.RowCount;
        }
    }

    private void ApplyFlips()
    {
        if (_ratioTest.Flips.IsEmpty)
        {
            return;
        }

        _flipped.Reset(lp.RowCount);
        foreach (int variable in _ratioTest.Flips)
        {
            double move = point.Flip(variable);
            _objective += point.ReducedCost[variable] * move;
            lp.Work += 10 + (2 * lp.Matrix.AddColumnTo(_flipped, variable, move));
        }

        basis.Factors.Solve(_flipped);
        _pricing.MoveBasics(_flipped, 1);
    }

    private void Refactorize()
    {
        point.Refactorize();
        Restart();
    }

    /// <summary>Makes the reduced costs feasible, then measures the violations and the objective.</summary>
    private void Restart()
    {
        ReadOnlySpan<sbyte> directions = point.Direction.AsSpan(0, lp.VariableCount);
        double[] reducedCosts = point.ReducedCost, values = point.Value;
        double tolerance = point.DualTolerance, objective = 0;
        _flipped.Reset(lp.RowCount);
        for (int variable = 0; variable < directions.Length; variable++)
        {
            sbyte direction = directions[variable];
            if (BasicSolution.DualInfeasibility(direction, reducedCosts[variable]) > tolerance)
            {
                if (point.CanFlip(variable))
                {
                    lp.Matrix.AddColumnTo(_flipped, variable, point.Flip(variable));
                }
                else
                {
                    double margin = direction == BasicSolution.BothWays ? 0 : direction * tolerance * perturbation.NextFactor();
                    point.ShiftCost(variable, margin - reducedCosts[variable]);
                }
            }

            // The right-hand side is zero, so the objective is the sum of reduced costs times values.
            objective += reducedCosts[variable] * values[variable];
        }

        lp.Work += 2 * directions.Length;
        _objective = objective;
        point.Absorb(_flipped);
        _pricing.Reset();
    }
}
