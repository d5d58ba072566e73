using Thalweg.Numerics;

namespace Thalweg.Engines.Simplex;

/// <summary>
/// The primal simplex method from a feasible basis, with Devex pricing and the two-pass ratio test (both Harris 1973). It keeps
/// the values feasible by shifting bounds where it must. Optimal here means dual feasible; the caller removes the shifts.
/// </summary>
internal sealed class PrimalSimplex(
    ScaledLp lp, Basis basis, BasicSolution point, TableauRow row, Perturbation perturbation, PrimalCertificate certificate,
    IterationBudget budget)
{
    private const double LargestWeight = 1e6;
    private const int DegeneratePivotsBeforePerturbing = 50;

    private readonly SparseVector _column = new();
    private double[] _weights = [];
    private int _degeneratePivots;

    public LpStatus Run()
    {
        bool skipped = false, progressed = false, lastResort = false;
        _degeneratePivots = 0;
        ResetWeights();
        while (true)
        {
            int entering = ChooseEntering();
            if (entering < 0)
            {
                if (!skipped || (lastResort && !progressed))
                {
                    return skipped ? LpStatus.Failed : LpStatus.Optimal;
                }

                (lastResort, skipped, progressed) = (!progressed, false, false);
                ResetWeights();
                continue;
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

            double direction = point.ReducedCost[entering] < 0 ? 1 : -1;
            _column.Reset(lp.RowCount);
            lp.Matrix.AddColumnTo(_column, entering, 1);
            basis.Factors.Solve(_column, entering: true);
            (int position, double limit) = ChooseLeaving(direction, PivotRules.Ignored(lastResort));
            double range = Math.Abs((direction > 0 ? point.Upper[entering] : point.Lower[entering]) - point.Value[entering]);
            bool weak = position < 0 || Math.Abs(_column.Values[position]) < PivotRules.Safe;
            if (range <= limit && double.IsFinite(range))
            {
                point.MoveBasics(_column, point.Flip(entering));
                progressed = true;
            }
            else if (weak && certificate.ProveRay(entering, direction, _column))
            {
                return LpStatus.Unbounded;
            }
            else if ((!weak || (lastResort && position >= 0)) && TryPivot(entering, direction, position))
            {
                (progressed, lastResort) = (true, false);
            }
            else if (basis.Factors.UpdateCount > 0)
            {
                Refactorize();
            }
            else
            {
                _weights[entering] = double.PositiveInfinity;
                skipped = true;
            }
        }
    }

    private void ResetWeights()
    {
        Buffers.Grow(ref _weights, lp.VariableCount);
        _weights.AsSpan(0, lp.VariableCount).Fill(1);
    }

    private int ChooseEntering()
    {
        ReadOnlySpan<sbyte> directions = point.Direction.AsSpan(0, lp.VariableCount);
        double[] reducedCosts = point.ReducedCost, weights = _weights;
        double tolerance = point.DualTolerance, bestMerit = 0;
        int best = -1;
        for (int variable = 0; variable < directions.Length; variable++)
        {
            double gain = BasicSolution.DualInfeasibility(directions[variable], reducedCosts[variable]);
            if (gain * Math.Abs(gain) > bestMerit * weights[variable] && gain > tolerance)
            {
                (best, bestMerit) = (variable, gain * gain / weights[variable]);
            }
        }

        lp.Work += directions.Length;
        return best;
    }

    /// <summary>The longest step that keeps all bounds within tolerance, and the largest pivot that blocks by then.</summary>
    private (int Position, double Limit) ChooseLeaving(double direction, double smallestPivot)
    {
        double[] entries = _column.Values, values = point.Value, lower = point.Lower, upper = point.Upper;
        int[] variables = basis.Variables;
        double limit = double.PositiveInfinity, largest = smallestPivot;
        foreach (int position in _column.Nonzeros)
        {
            int variable = variables[position];
            double fall = direction * entries[position], size = Math.Abs(fall), tolerance = point.Tolerance[variable];
            double slack = fall > 0 ? values[variable] - lower[variable] : upper[variable] - values[variable];
            slack = double.MaxNative(slack + tolerance, PivotRules.LeastSlack * tolerance);
            if (slack < limit * size && size > smallestPivot)
            {
                limit = slack / size;
            }
        }

        int best = -1;
        foreach (int position in _column.Nonzeros)
        {
            int variable = variables[position];
            double fall = direction * entries[position], size = Math.Abs(fall);
            if (size > largest)
            {
                double slack = fall > 0 ? values[variable] - lower[variable] : upper[variable] - values[variable];
                if (slack / size <= limit && double.IsFinite(slack))
                {
                    (best, largest) = (position, size);
                }
            }
        }

        lp.Work += 6 * _column.Count;
        return (best, limit);
    }

    private bool TryPivot(int entering, double direction, int position)
    {
        row.ComputeMultipliers(position);
        row.ComputeEntries();
        double pivot = _column.Values[position], rowPivot = row.EntryOf(entering);
        if (!PivotRules.Agree(pivot, rowPivot, basis.Factors.UpdateCount))
        {
            return false;
        }

        int leaving = basis.Variables[position];
        bool falls = direction * pivot > 0;
        Cover(leaving, falls, !falls);
        double distance = point.Value[leaving] - (falls ? point.Lower[leaving] : point.Upper[leaving]);
        point.MoveBasics(_column, distance / pivot);
        point.Value[entering] += distance / pivot;
        UpdateWeights(entering, leaving, pivot);
        point.Pivot(row, entering, falls ? BasisStatus.AtLower : BasisStatus.AtUpper, rowPivot, pivot);
        budget.Iterations++;
        _degeneratePivots = Math.Abs(distance) <= point.Tolerance[leaving] ? _degeneratePivots + 1 : 0;
        if (_degeneratePivots >= DegeneratePivotsBeforePerturbing)
        {
            perturbation.PerturbBounds();
            _degeneratePivots = 0;
        }

        return true;
    }

    private void UpdateWeights(int entering, int leaving, double pivot)
    {
        double[] weights = _weights;
        double scaled = weights[entering] / (pivot * pivot);
        ReadOnlySpan<int> variables = row.Variables;
        ReadOnlySpan<double> entries = row.Entries;
        if (weights[entering] > LargestWeight)
        {
            ResetWeights();
        }
        else
        {
            for (int k = 0; k < variables.Length; k++)
            {
                weights[variables[k]] = double.MaxNative(weights[variables[k]], scaled * entries[k] * entries[k]);
            }

            weights[leaving] = Math.Max(scaled, 1);
        }

        // The dual method's weight of this position is known exactly; the others stay as estimates.
        basis.Weights[row.Position] = row.Multipliers.SquaredNorm() / (pivot * pivot);
        lp.Work += 2 * variables.Length;
    }

    /// <summary>Shifts the named bounds of a variable just enough to hold its value.</summary>
    private void Cover(int variable, bool below, bool above)
    {
        double value = point.Value[variable], lower = point.Lower[variable], upper = point.Upper[variable];
        if ((below && value < lower) || (above && value > upper))
        {
            point.ShiftBounds(variable, Math.Min(lower, value), Math.Max(upper, value));
        }
    }

    private void Refactorize()
    {
        point.Refactorize();
        foreach (int variable in basis.Variables.AsSpan(0, lp.RowCount))
        {
            double value = point.Value[variable], tolerance = point.Tolerance[variable];
            Cover(variable, value < point.Lower[variable] - tolerance, value > point.Upper[variable] + tolerance);
        }
    }
}
