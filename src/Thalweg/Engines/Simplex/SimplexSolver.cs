using Thalweg.Numerics;

namespace Thalweg.Engines.Simplex;

/// <summary>
/// Solves min c'x subject to rowLower &lt;= Ax &lt;= rowUpper and lower &lt;= x &lt;= upper, again and again as the data change.
/// The columns are fixed at construction. A lower bound of -1e20 or less, or an upper bound of 1e20 or more, is no bound.
/// Edits only mark what they make stale; the next solve starts from the basis, factors and edge weights that survive.
/// </summary>
internal sealed class SimplexSolver
{
    private readonly ScaledLp _lp;
    private readonly Basis _basis;
    private readonly BasicSolution _point;
    private readonly SimplexDriver _driver;
    private readonly LpSolution _solution = new(), _savedSolution = new();
    private readonly double[] _ray;
    private bool _hasSavedState;

    public SimplexSolver(ReadOnlySpan<double> cost, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, Deadline deadline)
    {
        _lp = new ScaledLp(cost, lower, upper);
        _basis = new Basis(_lp, deadline);
        _point = new BasicSolution(_lp, _basis);
        _driver = new SimplexDriver(_lp, _basis, _point, deadline);
        _ray = new double[cost.Length];
        _solution.Reserve(cost.Length);
        _point.Reserve();
    }

    public int ColumnCount => _lp.ColumnCount;

    public int RowCount => _lp.RowCount;

    /// <summary>The pivots of all solves so far.</summary>
    public long Iterations => _driver.Budget.Iterations;

    /// <summary>A deterministic measure of all effort so far: about the nonzeros touched.</summary>
    public long Work => _lp.Work + _basis.Work;

    /// <summary>How far a row or bound may be violated, in true units, where double precision can resolve that.</summary>
    public double PrimalTolerance
    {
        get => _lp.PrimalTolerance;
        set => _lp.PrimalTolerance = value;
    }

    /// <summary>The objective at <see cref="Primal"/>, which is feasible only after Optimal or Unbounded.</summary>
    public double Objective => _solution.Objective;

    /// <summary>A lower bound on the optimum derived from <see cref="RowDuals"/>, and +infinity after Infeasible.</summary>
    public double SafeBound => _solution.SafeBound;

    public ReadOnlySpan<double> Primal => _solution.Values.AsSpan(0, ColumnCount);

    public ReadOnlySpan<double> RowActivity => _solution.Values.AsSpan(ColumnCount, RowCount);

    /// <summary>Positive where the lower side binds. After Infeasible, a Farkas ray, or zero if some bounds cross.</summary>
    public ReadOnlySpan<double> RowDuals => _solution.Duals.AsSpan(ColumnCount, RowCount);

    /// <summary>The c - A'RowDuals behind <see cref="SafeBound"/>. After Infeasible, -A'RowDuals.</summary>
    public ReadOnlySpan<double> ReducedCosts => _solution.Duals.AsSpan(0, ColumnCount);

    /// <summary>After Unbounded, a feasible direction along which the objective falls.</summary>
    public ReadOnlySpan<double> PrimalRay => _ray;

    /// <summary>Appends a row over distinct columns, with its logical basic, and returns its number.</summary>
    public int AddRow(ReadOnlySpan<int> columns, ReadOnlySpan<double> values, double lower, double upper)
    {
        int row = RowCount, logical = ColumnCount + row;
        _lp.SetRow(row, columns, values, lower, upper);
        _basis.Append(logical);
        _point.Reserve();
        _point.Value[logical] = _lp.Matrix.RowActivity(row, _point.Value).Activity;
        _point.ReducedCost[logical] = 0;
        _solution.Reserve(logical + 1);
        (_solution.Values[logical], _solution.Duals[logical]) = (_point.Value[logical] * _lp.Scale[logical], 0);
        _hasSavedState = false;
        return row;
    }

    /// <summary>Replaces a row and keeps all basis statuses.</summary>
    public void ReplaceRow(int row, ReadOnlySpan<int> columns, ReadOnlySpan<double> values, double lower, double upper)
    {
        if (!_lp.SetRow(row, columns, values, lower, upper))
        {
            return;
        }

        _basis.IsFactorized = false;
        if (RowStatus(row) == BasisStatus.Basic)
        {
            _point.Value[ColumnCount + row] = _lp.Matrix.RowActivity(row, _point.Value).Activity;
        }
        else
        {
            (_point.PrimalIsCurrent, _point.DualIsCurrent) = (false, false);
        }
    }

    /// <summary>Removes the marked rows and keeps the order of the rest, in the solution too.</summary>
    public void RemoveRows(ReadOnlySpan<bool> remove)
    {
        remove = remove[..RowCount];
        if (!remove.Contains(true))
        {
            return;
        }

        _point.DualIsCurrent &= _basis.RemoveRows(remove);
        Buffers.Compact(_point.Value.AsSpan(ColumnCount), remove);
        Buffers.Compact(_point.ReducedCost.AsSpan(ColumnCount), remove);
        Buffers.Compact(_solution.Values.AsSpan(ColumnCount), remove);
        Buffers.Compact(_solution.Duals.AsSpan(ColumnCount), remove);
        _lp.RemoveRows(remove);
        _hasSavedState = false;
    }

    public void SetColumnBounds(int column, double lower, double upper) => _lp.SetBounds(column, lower, upper);

    public void SetRowBounds(int row, double lower, double upper) => _lp.SetBounds(ColumnCount + row, lower, upper);

    public void SetCost(int column, double cost) => _point.DualIsCurrent &= !_lp.SetCost(column, cost);

    /// <summary>Solves from the current basis. It may stop with Cutoff once the safe bound reaches the cut-off.</summary>
    public LpStatus Solve(double cutoff = double.PositiveInfinity, int iterationLimit = int.MaxValue)
    {
        _lp.Prepare();
        if (_lp.HasCrossedBounds())
        {
            Array.Clear(_solution.Duals);
            (_solution.Objective, _solution.SafeBound) = (double.PositiveInfinity, double.PositiveInfinity);
            return LpStatus.Infeasible;
        }

        LpStatus status = _driver.Solve(cutoff, iterationLimit);
        _solution.SetValues(_lp, _point);
        if (status == LpStatus.Infeasible)
        {
            _solution.SetDuals(_lp, _driver.DualCertificate, _driver.DualCertificate.RayFactor());
            (_solution.Objective, _solution.SafeBound) = (double.PositiveInfinity, double.PositiveInfinity);
        }
        else if (status == LpStatus.Unbounded)
        {
            for (int column = 0; column < ColumnCount; column++)
            {
                _ray[column] = _driver.PrimalCertificate.Ray[column] * _lp.Scale[column];
            }

            Array.Clear(_solution.Duals);
            (_solution.Objective, _solution.SafeBound) = (_driver.Objective(), double.NegativeInfinity);
        }
        else
        {
            _solution.SetDuals(_lp, _driver.DualCertificate, 1 / _lp.CostScale);
            (_solution.Objective, _solution.SafeBound) = (_driver.Objective(), _driver.DualCertificate.Bound);
        }

        return status;
    }

    public BasisStatus ColumnStatus(int column) => _basis.Status[column];

    /// <summary>A row AtLower has its activity at its lower side.</summary>
    public BasisStatus RowStatus(int row) => _basis.Status[ColumnCount + row];

    /// <summary>
    /// Sets the statuses; rows past the end of the list are basic. The next solve repairs a wrong count, a singular matrix
    /// and statuses at infinite bounds.
    /// </summary>
    public void SetBasis(ReadOnlySpan<BasisStatus> columns, ReadOnlySpan<BasisStatus> rows)
    {
        _basis.Set(columns, rows);
        _point.PrimalIsCurrent = false;
        _point.DualIsCurrent &= _basis.IsFactorized;
    }

    public void ResetBasis()
    {
        _basis.Reset();
        (_point.PrimalIsCurrent, _point.DualIsCurrent) = (false, false);
    }

    /// <summary>Remembers the basis with its factors and weights, and the solution, until rows are added or removed.</summary>
    public void SaveState()
    {
        EnsureFactorized();
        _basis.Save();
        _point.Save();
        _savedSolution.CopyFrom(_solution, _lp.VariableCount);
        _hasSavedState = true;
    }

    /// <summary>
    /// Returns to the saved state, any number of times. The caller must first undo its changes to rows and costs.
    /// </summary>
    public void RestoreState()
    {
        if (!_hasSavedState)
        {
            throw new InvalidOperationException("No state has been saved since rows were last added or removed.");
        }

        _basis.Restore();
        _point.Restore();
        _solution.CopyFrom(_savedSolution, _lp.VariableCount);
        _lp.Work += 2 * _lp.VariableCount;
    }

    /// <summary>The variable that is basic at a position: a column, or ColumnCount plus a row.</summary>
    public int BasicVariable(int position)
    {
        EnsureFactorized();
        return _basis.Variables[position];
    }

    /// <summary>
    /// Writes the y for which y'(Ax - s) = 0, s being the row activities, has coefficient 1 on the variable that is basic at
    /// the position and 0 on the other basic ones.
    /// </summary>
    public void BasisInverseRow(int position, Span<double> rowMultipliers)
    {
        int variable = BasicVariable(position);
        _driver.Row.ComputeMultipliers(position);
        SparseVector multipliers = _driver.Row.Multipliers;
        rowMultipliers[..RowCount].Clear();
        foreach (int row in multipliers.Nonzeros)
        {
            rowMultipliers[row] = multipliers.Values[row] * _lp.Scale[variable] / _lp.Scale[ColumnCount + row];
        }
    }

    private void EnsureFactorized()
    {
        _lp.Prepare();
        _point.EnsureFactorized();
    }
}
