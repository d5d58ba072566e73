using Thalweg.Numerics;

namespace Thalweg.Engines.Simplex;

/// <summary>
/// The problem min c'x subject to Ax - s = 0 and bounds on the variables (x, s), in scaled units: a variable's true value is
/// its scaled one times its Scale, and scaled costs are CostScale times the true ones. Every factor is a power of two, so
/// this is exactly the caller's problem. Column factors are fixed at the first solve; a row's factor depends on that row alone.
/// </summary>
internal sealed class ScaledLp
{
    /// <summary>The least scaled feasibility tolerance: what double precision can resolve in terms of size one.</summary>
    public const double SmallestTolerance = 1e-13;

    private readonly double[] _trueCost;
    private readonly int[] _rowColumns;
    private readonly double[] _rowValues;
    private bool _scaled, _costStale = true;

    public ScaledLp(ReadOnlySpan<double> cost, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        ColumnCount = cost.Length;
        Matrix = new ConstraintMatrix(ColumnCount);
        _trueCost = cost.ToArray();
        _rowColumns = new int[ColumnCount];
        _rowValues = new double[ColumnCount];
        Reserve(ColumnCount);
        for (int column = 0; column < ColumnCount; column++)
        {
            SetScale(column, 1);
            SetBounds(column, lower[column], upper[column]);
        }
    }

    public ConstraintMatrix Matrix { get; }

    public int ColumnCount { get; }

    public int RowCount => Matrix.RowCount;

    public int VariableCount => ColumnCount + Matrix.RowCount;

    public double[] Cost { get; private set; } = [];

    public double[] Lower { get; private set; } = [];

    public double[] Upper { get; private set; } = [];

    public double[] Scale { get; private set; } = [];

    /// <summary>How far each variable may pass a bound: within the primal tolerance both scaled and unscaled.</summary>
    public double[] Tolerance { get; private set; } = [];

    public double CostScale { get; private set; } = 1;

    /// <summary>The work of all parts of the solver but the factorisation.</summary>
    public long Work { get; set; }

    public double PrimalTolerance
    {
        get;
        set
        {
            if (field != value)
            {
                field = value;
                for (int variable = 0; variable < VariableCount; variable++)
                {
                    SetScale(variable, Scale[variable]);
                }
            }
        }
    } = 1e-7;

    /// <summary>Sets a variable's bounds, in true units. A huge or undefined bound is no bound.</summary>
    public void SetBounds(int variable, double lower, double upper)
    {
        Lower[variable] = lower > -Tolerances.Huge ? lower / Scale[variable] : double.NegativeInfinity;
        Upper[variable] = upper < Tolerances.Huge ? upper / Scale[variable] : double.PositiveInfinity;
    }

    /// <summary>Returns whether the cost differs from the one before.</summary>
    public bool SetCost(int column, double cost)
    {
        bool changed = _trueCost[column] != cost;
        _trueCost[column] = cost;
        _costStale |= changed;
        return changed;
    }

    /// <summary>Sets a row, or appends it if it is the next one. Returns whether the matrix has changed.</summary>
    public bool SetRow(int row, ReadOnlySpan<int> columns, ReadOnlySpan<double> values, double lower, double upper)
    {
        (int length, double factor) = ScaleRow(columns, values);
        if (length < 0)
        {
            // A row with an undefined coefficient says nothing, and to leave it out is a relaxation.
            (length, lower, upper) = (0, double.NegativeInfinity, double.PositiveInfinity);
        }

        columns = _rowColumns.AsSpan(0, length);
        values = _rowValues.AsSpan(0, length);
        bool changed = true;
        if (row == RowCount)
        {
            Reserve(VariableCount + 1);
            Matrix.AddRow(columns, values);
        }
        else if (columns.SequenceEqual(Matrix.Rows.Indices(row)) && values.SequenceEqual(Matrix.Rows.Values(row)))
        {
            changed = false;
        }
        else
        {
            Matrix.ReplaceRow(row, columns, values);
        }

        SetScale(ColumnCount + row, 1 / factor);
        SetBounds(ColumnCount + row, lower, upper);
        Work += 30 + (8 * length);
        return changed;
    }

    public void RemoveRows(ReadOnlySpan<bool> remove)
    {
        Buffers.Compact(Lower.AsSpan(ColumnCount), remove);
        Buffers.Compact(Upper.AsSpan(ColumnCount), remove);
        Buffers.Compact(Scale.AsSpan(ColumnCount), remove);
        Buffers.Compact(Tolerance.AsSpan(ColumnCount), remove);
        Matrix.RemoveRows(remove);
        Work += (10 * VariableCount) + (4L * Matrix.EntryCount);
    }

    /// <summary>Brings the scaling up to date. It must precede the first factorisation.</summary>
    public void Prepare()
    {
        if (!_scaled)
        {
            _scaled = true;
            ScaleMatrix();
        }

        if (_costStale)
        {
            _costStale = false;
            CostScale = Scaling.CostFactor(_trueCost, Scale);
            for (int column = 0; column < ColumnCount; column++)
            {
                Cost[column] = _trueCost[column] * Scale[column] * CostScale;
            }

            Work += 2 * ColumnCount;
        }
    }

    public bool HasCrossedBounds()
    {
        ReadOnlySpan<double> lower = Lower.AsSpan(0, VariableCount), upper = Upper.AsSpan(0, lower.Length);
        for (int variable = 0; variable < lower.Length; variable++)
        {
            // The difference is undefined when both bounds are infinite on the same side.
            if (!(upper[variable] - lower[variable] >= 0))
            {
                return true;
            }
        }

        return false;
    }

    private void ScaleMatrix()
    {
        double[] factors = new double[ColumnCount];
        Scaling.ChooseColumnFactors(Matrix.Rows, RowCount, Matrix.Columns, factors);
        for (int column = 0; column < ColumnCount; column++)
        {
            Rescale(column, factors[column]);
        }

        for (int row = 0; row < RowCount; row++)
        {
            (int length, double factor) = ScaleRow(Matrix.Rows.Indices(row), Matrix.Rows.Values(row));
            _rowValues.AsSpan(0, Math.Max(length, 0)).CopyTo(Matrix.Rows.Values(row));
            Rescale(ColumnCount + row, 1 / factor);
        }

        for (int column = 0; column < ColumnCount; column++)
        {
            ReadOnlySpan<int> rows = Matrix.Columns.Indices(column);
            Span<double> values = Matrix.Columns.Values(column);
            for (int k = 0; k < rows.Length; k++)
            {
                values[k] = values[k] * Scale[column] / Scale[ColumnCount + rows[k]];
            }
        }

        Work += 20L * (Matrix.EntryCount + VariableCount);
    }

    /// <summary>Puts a row's scaled nonzeros in the row buffers. The length is negative if one is not finite.</summary>
    private (int Length, double Factor) ScaleRow(ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
    {
        ReadOnlySpan<double> columnScale = Scale.AsSpan(0, ColumnCount);
        int length = 0;
        double largest = 0;
        for (int k = 0; k < columns.Length; k++)
        {
            if (values[k] != 0)
            {
                double value = values[k] * columnScale[columns[k]];
                if (!double.IsFinite(value))
                {
                    return (-1, 1);
                }

                _rowColumns[length] = columns[k];
                _rowValues[length++] = value;
                largest = double.MaxNative(largest, Math.Abs(value));
            }
        }

        double factor = _scaled ? Scaling.Reciprocal(largest) : 1;
        foreach (ref double value in _rowValues.AsSpan(0, length))
        {
            value *= factor;
        }

        return (length, factor);
    }

    private void Rescale(int variable, double scale)
    {
        SetScale(variable, scale);
        Lower[variable] /= scale;
        Upper[variable] /= scale;
    }

    private void SetScale(int variable, double scale)
    {
        Scale[variable] = scale;
        Tolerance[variable] = double.MaxNative(PrimalTolerance / double.MaxNative(scale, 1), SmallestTolerance);
    }

    private void Reserve(int variables)
    {
        if (Cost.Length < variables)
        {
            Cost = Buffers.Grown(Cost, variables);
            Lower = Buffers.Grown(Lower, variables);
            Upper = Buffers.Grown(Upper, variables);
            Scale = Buffers.Grown(Scale, variables);
            Tolerance = Buffers.Grown(Tolerance, variables);
        }
    }
}
