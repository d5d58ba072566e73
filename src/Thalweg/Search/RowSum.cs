using Thalweg.Search.Relaxations;

namespace Thalweg.Search;

/// <summary>
/// Adds up an inequality, sum of terms &lt;= side, and keeps the size of what went into each number, which bounds its rounding
/// error.
/// </summary>
internal sealed class RowSum
{
    /// <summary>
    /// A coefficient within this share of its parts has cancelled. Where its variable has no bound, it counts as zero.
    /// </summary>
    private const double Cancellation = 1e-11;

    /// <summary>The rounding error of the side, relative to the sizes of its parts.</summary>
    private const double SideError = 1e-14;

    private int[] _variables = [];
    private double[] _values = [];
    private double[] _sizes = [];
    private double _side;
    private double _sideSize;
    private int _count;

    /// <summary>The variables that have had a term; some may be zero by now.</summary>
    public ReadOnlySpan<int> Variables => _variables.AsSpan(0, _count);

    /// <summary>The side, plus the rounding error of computing it.</summary>
    public double Side => _side + (SideError * _sideSize);

    public double this[int variable] => _values[variable];

    public void Clear(int variableCount)
    {
        foreach (int variable in Variables)
        {
            _values[variable] = _sizes[variable] = 0;
        }

        (_count, _side, _sideSize) = (0, 0, 0);
        if (_values.Length < variableCount)
        {
            int room = variableCount + (variableCount / 2);
            (_variables, _values, _sizes) = (new int[room], new double[room], new double[room]);
        }
    }

    public void Add(int variable, double value)
    {
        if (_sizes[variable] == 0 && value != 0)
        {
            _variables[_count++] = variable;
        }

        _values[variable] += value;
        _sizes[variable] += Math.Abs(value);
    }

    public void Add(ReadOnlySpan<int> variables, ReadOnlySpan<double> values, double factor)
    {
        for (int k = 0; k < variables.Length; k++)
        {
            Add(variables[k], factor * values[k]);
        }
    }

    public void AddToSide(double value)
    {
        _side += value;
        _sideSize += Math.Abs(value);
    }

    public bool HasCancelled(int variable) => Math.Abs(_values[variable]) <= Cancellation * _sizes[variable];

    /// <summary>Changes a coefficient, and moves the side by what that changes where the variable has the given value.</summary>
    public void Replace(int variable, double coefficient, double at)
    {
        AddToSide((coefficient - _values[variable]) * at);
        _values[variable] = coefficient;
    }

    /// <summary>
    /// Removes a term by relaxing the side over the variable's bounds; false if the bound that it needs is missing.
    /// </summary>
    public bool TryDrop(int variable, double lower, double upper)
    {
        double value = _values[variable], bound = value > 0 ? lower : upper;
        if (double.IsFinite(bound) || HasCancelled(variable))
        {
            Replace(variable, 0, double.IsFinite(bound) ? bound : 0);
        }

        return _values[variable] == 0;
    }

    /// <summary>The terms that are not zero, times a positive factor, with the given side.</summary>
    public LinearRow ToRow(double factor, double side)
    {
        int count = 0;
        foreach (int variable in Variables)
        {
            count += _values[variable] == 0 ? 0 : 1;
        }

        (int[] columns, double[] values) = (new int[count], new double[count]);
        count = 0;
        foreach (int variable in Variables)
        {
            if (_values[variable] != 0)
            {
                (columns[count], values[count]) = (variable, factor * _values[variable]);
                count++;
            }
        }

        return new(columns, values, double.NegativeInfinity, factor * side);
    }
}
