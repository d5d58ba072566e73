using Thalweg.Numerics;

namespace Thalweg.Search.Relaxations;

/// <summary>
/// Collects an inequality: sum of terms + constant &gt;= 0. Reusable, and free of allocation until a row is taken.
/// </summary>
internal sealed class RowBuilder(int columnCount)
{
    /// <summary>The widest ratio of coefficients that a row may give the LP.</summary>
    private const double WidestRange = 1e10;

    /// <summary>
    /// Coefficients this far below the largest are replaced by their columns' bounds, where that costs nearly nothing.
    /// </summary>
    private const double Negligible = 1e-9;

    /// <summary>Rows are scaled down to this largest coefficient, since the LP's tolerance is absolute.</summary>
    private const double LargestCoefficient = 1e4;

    private const double LargestSide = 1e14;

    /// <summary>The rounding error of the constant, relative to the sizes of its parts.</summary>
    private const double ConstantError = 1e-15;

    private readonly int[] _columns = new int[columnCount];
    private readonly double[] _values = new double[columnCount];
    private readonly int[] _places = new int[columnCount];
    private double _constant;
    private double _constantSize;

    /// <summary>A value for each column, for whoever is building a row to use as it likes.</summary>
    public double[] Scratch { get; } = new double[columnCount];

    public int Count { get; private set; }

    public ReadOnlySpan<int> Columns => _columns.AsSpan(0, Count);

    public ReadOnlySpan<double> Values => _values.AsSpan(0, Count);

    /// <summary>The right-hand side, less the rounding error of computing it.</summary>
    public double Lower => -_constant - (ConstantError * _constantSize);

    public void Clear() => (Count, _constant, _constantSize) = (0, 0, 0);

    public void AddConstant(double value)
    {
        _constant += value;
        _constantSize += Math.Abs(value);
    }

    public void Add(int column, double value)
    {
        int place = _places[column];
        if (place < Count && _columns[place] == column)
        {
            _values[place] += value;
            return;
        }

        _places[column] = Count;
        _columns[Count] = column;
        _values[Count++] = value;
    }

    public void Add(Affine affine, double factor)
    {
        Add(affine.Column, factor * affine.Scale);
        AddConstant(factor * affine.Offset);
    }

    public double ViolationAt(ReadOnlySpan<double> point)
    {
        double violation = Lower;
        for (int k = 0; k < Count; k++)
        {
            violation -= _values[k] * point[_columns[k]];
        }

        return violation;
    }

    /// <summary>
    /// Makes the row fit for the LP, relaxing it over the box where it drops a coefficient; false if it cannot be. The column to
    /// keep is never dropped, so the result does not depend on that column's bounds.
    /// </summary>
    public bool TryFinish(Box box, int keep = -1)
    {
        double largest = 0, smallest = double.PositiveInfinity;
        foreach (double value in Values)
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        int count = Count;
        Count = 0;
        for (int k = 0; k < count; k++)
        {
            (int column, double value) = (_columns[k], _values[k]);
            if (value == 0 || (column != keep && Math.Abs(value) < Negligible * largest && TryDrop(value, box[column], largest)))
            {
                continue;
            }

            _places[column] = Count;
            (_columns[Count], _values[Count]) = (column, value);
            Count++;
            smallest = Math.Min(smallest, Math.Abs(value));
        }

        if (!double.IsFinite(largest) || largest > WidestRange * smallest)
        {
            return false;
        }

        if (largest > LargestCoefficient)
        {
            Scale(Math.ScaleB(1, -Math.ILogB(largest / LargestCoefficient)));
        }

        return Math.Abs(_constant) <= LargestSide;
    }

    public void Scale(double factor)
    {
        _constant *= factor;
        _constantSize *= factor;
        for (int k = 0; k < Count; k++)
        {
            _values[k] *= factor;
        }
    }

    public LinearRow ToRow() => new(Columns.ToArray(), Values.ToArray(), Lower, double.PositiveInfinity);

    private bool TryDrop(double value, Interval range, double largest)
    {
        double most = value * (value > 0 ? range.Upper : range.Lower);
        bool isCheap = Math.Abs(value) * range.Width <= Negligible;
        if (!double.IsFinite(most) || (!isCheap && Math.Abs(value) * WidestRange >= largest))
        {
            return false;
        }

        AddConstant(most);
        return true;
    }
}
