using Thalweg.Numerics;

namespace Thalweg.Engines.Simplex;

/// <summary>
/// The primal and dual values of the basis in a working copy of the problem, whose costs and bounds the methods may shift.
/// Nonbasic variables sit at their bounds and B x_B = -N x_N; the duals solve B'y = c_B and the reduced costs are c - [A, -I]'y.
/// </summary>
internal sealed class BasicSolution(ScaledLp lp, Basis basis)
{
    /// <summary>The direction of a nonbasic variable that may move both ways.</summary>
    public const sbyte BothWays = 2;

    /// <summary>
    /// A move this far drowns the other values in rounding error, so it is made only where the objective needs it.
    /// </summary>
    public const double RemoteBound = 1e9;

    private readonly SparseVector _change = new();
    private double[] _savedValue = [], _savedReducedCost = [];
    private (bool Primal, bool Dual) _savedCurrent;
    private bool _costsShifted, _boundsShifted;

    public double[] Cost { get; private set; } = [];

    public double[] Lower { get; private set; } = [];

    public double[] Upper { get; private set; } = [];

    public double[] Tolerance { get; private set; } = [];

    public double[] Value { get; private set; } = [];

    public double[] ReducedCost { get; private set; } = [];

    /// <summary>Where a variable may move: 1 up, -1 down, <see cref="BothWays"/>, or 0 if it is basic or fixed.</summary>
    public sbyte[] Direction { get; private set; } = [];

    /// <summary>How far a scaled reduced cost may have the wrong sign.</summary>
    public double DualTolerance { get; set; }

    /// <summary>Whether the values satisfy the rows, so that a move of nonbasic variables can be applied as a change.</summary>
    public bool PrimalIsCurrent { get; set; }

    /// <summary>Whether the reduced costs are freshly computed for this basis, and no cost has been shifted since.</summary>
    public bool DualIsCurrent { get; set; }

    public void Reserve()
    {
        int count = lp.VariableCount;
        if (Value.Length < count)
        {
            Value = Buffers.Grown(Value, count);
            ReducedCost = Buffers.Grown(ReducedCost, count);
            Direction = Buffers.Grown(Direction, count);
        }
    }

    /// <summary>Starts from the true problem and brings the factors and all values up to date.</summary>
    public void Load()
    {
        Reserve();
        Tolerance = Buffers.Copy(lp.Tolerance, Tolerance, lp.VariableCount);
        Cost = Buffers.Copy(lp.Cost, Cost, lp.VariableCount);
        _costsShifted = false;
        LoadBounds();
        EnsureFactorized();
        if (!DualIsCurrent)
        {
            ComputeDual();
        }

        PlaceNonbasics();
    }

    /// <summary>Takes back all shifts, and computes the reduced costs afresh.</summary>
    public void RemoveShifts()
    {
        if (_costsShifted)
        {
            Buffers.Copy(lp.Cost, Cost, lp.VariableCount);
            (_costsShifted, DualIsCurrent) = (false, false);
        }

        if (!DualIsCurrent)
        {
            ComputeDual();
        }

        if (_boundsShifted)
        {
            LoadBounds();
            PlaceNonbasics();
        }
    }

    public void LoadBounds()
    {
        Lower = Buffers.Copy(lp.Lower, Lower, lp.VariableCount);
        Upper = Buffers.Copy(lp.Upper, Upper, lp.VariableCount);
        _boundsShifted = false;
    }

    public void EnsureFactorized()
    {
        if (!basis.IsFactorized && !basis.Factorize())
        {
            (PrimalIsCurrent, DualIsCurrent) = (false, false);
        }
    }

    /// <summary>Factorises afresh and recomputes all values, which sheds the rounding errors of the updates.</summary>
    public void Refactorize()
    {
        basis.Factorize();
        ComputeDual();
        PrimalIsCurrent = false;
        PlaceNonbasics();
    }

    /// <summary>Moves the cost of a nonbasic variable, and with it its reduced cost alone.</summary>
    public void ShiftCost(int variable, double shift)
    {
        Cost[variable] += shift;
        ReducedCost[variable] += shift;
        (_costsShifted, DualIsCurrent) = (true, false);
    }

    public void ShiftBounds(int variable, double lower, double upper)
    {
        (Lower[variable], Upper[variable]) = (lower, upper);
        _boundsShifted = true;
    }

    /// <summary>Puts each nonbasic variable at its bound, or else at the one nearest zero, and moves the basic ones.</summary>
    public void PlaceNonbasics()
    {
        ReadOnlySpan<BasisStatus> statuses = basis.Status.AsSpan(0, lp.VariableCount);
        double[] values = Value, lowers = Lower, uppers = Upper;
        sbyte[] directions = Direction;
        if (!PrimalIsCurrent)
        {
            Array.Clear(values, 0, statuses.Length);
            PrimalIsCurrent = true;
        }

        _change.Reset(lp.RowCount);
        long work = 3 * statuses.Length;
        for (int variable = 0; variable < statuses.Length; variable++)
        {
            BasisStatus status = statuses[variable];
            if (status == BasisStatus.Basic)
            {
                directions[variable] = 0;
                continue;
            }

            double lower = lowers[variable], upper = uppers[variable], value = status == BasisStatus.AtUpper ? upper : lower;
            if (status == BasisStatus.Free || double.IsInfinity(value))
            {
                (status, value) = lower <= -RemoteBound && upper >= RemoteBound ? (BasisStatus.Free, 0)
                    : Math.Abs(upper) < Math.Abs(lower) ? (BasisStatus.AtUpper, upper) : (BasisStatus.AtLower, lower);
                basis.Status[variable] = status;
            }

            directions[variable] = DirectionOf(status, lower, upper);
            if (value != values[variable])
            {
                work += 5 + (2 * lp.Matrix.AddColumnTo(_change, variable, value - values[variable]));
                values[variable] = value;
            }
        }

        lp.Work += work;
        Absorb(_change);
    }

    /// <summary>Moves the basic variables so as to cancel a residual of the rows, which is overwritten.</summary>
    public void Absorb(SparseVector residual)
    {
        if (residual.Count > 0)
        {
            double factor = residual.Magnify();
            basis.Factors.Solve(residual);
            MoveBasics(residual, 1 / factor);
        }
    }

    /// <summary>x_B -= step times column.</summary>
    public void MoveBasics(SparseVector column, double step)
    {
        double[] values = Value, entries = column.Values;
        int[] variables = basis.Variables;
        foreach (int position in column.Nonzeros)
        {
            values[variables[position]] -= step * entries[position];
        }

        lp.Work += column.Count;
    }

    public bool CanFlip(int variable) => Upper[variable] - Lower[variable] < RemoteBound;

    /// <summary>
    /// Sends a nonbasic variable to its other bound and returns its move. The caller moves the basic variables.
    /// </summary>
    public double Flip(int variable)
    {
        bool rises = Direction[variable] == BothWays ? ReducedCost[variable] < 0 : Direction[variable] > 0;
        double before = Value[variable];
        basis.Status[variable] = rises ? BasisStatus.AtUpper : BasisStatus.AtLower;
        Direction[variable] = (sbyte)(rises ? -1 : 1);
        Value[variable] = rises ? Upper[variable] : Lower[variable];
        return Value[variable] - before;
    }

    /// <summary>Completes a pivot whose primal step is made: updates the reduced costs and exchanges the variables.</summary>
    public void Pivot(TableauRow row, int entering, BasisStatus leavingStatus, double rowPivot, double columnPivot)
    {
        double[] reducedCosts = ReducedCost;
        double step = reducedCosts[entering] / rowPivot;
        if (step != 0)
        {
            ReadOnlySpan<int> variables = row.Variables;
            ReadOnlySpan<double> entries = row.Entries;
            for (int k = 0; k < variables.Length; k++)
            {
                reducedCosts[variables[k]] -= step * entries[k];
            }

            lp.Work += variables.Length;
        }

        int leaving = basis.Variables[row.Position];
        (reducedCosts[entering], reducedCosts[leaving]) = (0, -step);
        Value[leaving] = leavingStatus == BasisStatus.AtUpper ? Upper[leaving] : Lower[leaving];
        (Direction[entering], Direction[leaving]) = (0, DirectionOf(leavingStatus, Lower[leaving], Upper[leaving]));
        basis.Exchange(row.Position, entering, leavingStatus, columnPivot);
        DualIsCurrent = false;
    }

    /// <summary>Solves B'y = c_B for the given costs.</summary>
    public void SolveForDuals(double[] cost, SparseVector duals)
    {
        duals.Reset(lp.RowCount);
        ReadOnlySpan<int> variables = basis.Variables.AsSpan(0, lp.RowCount);
        for (int position = 0; position < variables.Length; position++)
        {
            if (cost[variables[position]] != 0)
            {
                duals.Add(position, cost[variables[position]]);
            }
        }

        basis.Factors.SolveTransposed(duals);
        lp.Work += variables.Length;
    }

    public void ComputeDual()
    {
        SolveForDuals(Cost, _change);
        double[] reducedCosts = Buffers.Copy(Cost, ReducedCost, lp.VariableCount), duals = _change.Values;
        long work = lp.VariableCount;
        foreach (int row in _change.Nonzeros)
        {
            reducedCosts[lp.ColumnCount + row] += duals[row];
            work += 5 + lp.Matrix.AddRowTo(reducedCosts, row, -duals[row]);
        }

        foreach (int variable in basis.Variables.AsSpan(0, lp.RowCount))
        {
            reducedCosts[variable] = 0;
        }

        lp.Work += work;
        DualIsCurrent = !_costsShifted;
    }

    /// <summary>The rate at which moving a variable would lower the objective. It is positive if the sign is wrong.</summary>
    public static double DualInfeasibility(sbyte direction, double reducedCost) =>
        direction == BothWays ? Math.Abs(reducedCost) : -direction * reducedCost;

    public bool IsDualFeasible()
    {
        ReadOnlySpan<sbyte> directions = Direction.AsSpan(0, lp.VariableCount);
        double[] reducedCosts = ReducedCost;
        double tolerance = DualTolerance;
        lp.Work += directions.Length;
        for (int variable = 0; variable < directions.Length; variable++)
        {
            if (DualInfeasibility(directions[variable], reducedCosts[variable]) > tolerance)
            {
                return false;
            }
        }

        return true;
    }

    public bool IsPrimalFeasible()
    {
        double[] values = Value, lower = Lower, upper = Upper, tolerance = Tolerance;
        lp.Work += lp.RowCount;
        foreach (int variable in basis.Variables.AsSpan(0, lp.RowCount))
        {
            if (double.MaxNative(lower[variable] - values[variable], values[variable] - upper[variable]) > tolerance[variable])
            {
                return false;
            }
        }

        return true;
    }

    public void Save()
    {
        Reserve();
        _savedValue = Buffers.Copy(Value, _savedValue, lp.VariableCount);
        _savedReducedCost = Buffers.Copy(ReducedCost, _savedReducedCost, lp.VariableCount);
        _savedCurrent = (PrimalIsCurrent, DualIsCurrent);
    }

    public void Restore()
    {
        Buffers.Copy(_savedValue, Value, lp.VariableCount);
        Buffers.Copy(_savedReducedCost, ReducedCost, lp.VariableCount);
        (PrimalIsCurrent, DualIsCurrent) = _savedCurrent;
    }

    private static sbyte DirectionOf(BasisStatus status, double lower, double upper) =>
        (sbyte)(lower == upper ? 0 : status == BasisStatus.AtLower ? 1 : status == BasisStatus.AtUpper ? -1 : BothWays);
}
