using Thalweg.Numerics;
using Thalweg.Numerics.Dense;

namespace Thalweg.Engines.Conic.Newton;

/// <summary>
/// The Newton matrix by a sparse LDL', scaled to entries of at most about 1 and regularised to be quasi-definite.
/// </summary>
internal sealed class SparseNewtonMatrix(NewtonPattern pattern, SparseLayout layout, DenseAlgebra algebra)
    : NewtonMatrix(pattern, algebra)
{
    private const double VariableRegularization = 1e-15, EquationRegularization = 1e-14;

    /// <summary>The pivot threshold, and its factor for each degree of care.</summary>
    private const double Threshold = 1e-9, CareFactor = 1e3;

    private readonly SparseLdl _factors = SparseLdl.Of(layout.Tree!, algebra.Deadline);
    private readonly double[] _values = new double[layout.Rows.Length];
    private readonly double[] _scale = new double[layout.Size], _vector = new double[layout.Size];

    public override void Clear() => Array.Clear(_values);

    public override void AddEntry(int group, double value) => Add(layout.GroupStart[group], 1, [value]);

    public override void AddEquation(int group, ReadOnlySpan<double> values) => Add(layout.GroupStart[group], 1, values);

    public override void AddRow(int group, double weight, ReadOnlySpan<double> values)
    {
        int start = layout.GroupStart[group];
        if (SparseLayout.HasUnknown(Pattern, group))
        {
            Add(start, Math.Sqrt(Math.Abs(weight)), values);
            Add(start + values.Length, weight < 0 ? 1 : -1, [1]);
            return;
        }

        for (int k = 0; k < values.Length; start += values.Length - k++)
        {
            Add(start, weight * values[k], values[k..]);
        }
    }

    public override void AddBlockColumn(int group, int column, ReadOnlySpan<double> values) =>
        Add(layout.GroupStart[group] + (column * (column + (2 * values.Length) + 1) / 2), 1, values);

    public override bool Factor(int care)
    {
        (int[] rows, int[] columns, int variables) = (layout.Rows, layout.Columns, Pattern.VariableCount);
        for (int j = 0; j < _scale.Length; j++)
        {
            _scale[j] = j < variables ? 1 / Math.Sqrt(Math.Max(_values[j], 1)) : Math.Abs(_values[j]);
        }

        for (int k = _scale.Length; k < _values.Length; k++)
        {
            if (rows[k] >= variables)
            {
                _scale[rows[k]] = Math.Max(_scale[rows[k]], Math.Abs(_values[k]) * _scale[columns[k]]);
            }
        }

        for (int j = variables; j < _scale.Length; j++)
        {
            _scale[j] = _scale[j] > 0 ? 1 / _scale[j] : 1;
        }

        for (int k = 0; k < _values.Length; k++)
        {
            _values[k] *= _scale[rows[k]] * _scale[columns[k]];
        }

        for (int j = 0; j < variables + Pattern.EquationCount; j++)
        {
            _values[j] += j < variables ? VariableRegularization : -EquationRegularization;
        }

        long before = _factors.Work;
        _factors.Deadline = Algebra.Deadline;
        LdlStatus status = _factors.Factor(_values, Threshold * Math.Pow(CareFactor, care));
        Algebra.Work += _factors.Work - before + (3L * _values.Length) + layout.Slots.Length;
        return status == LdlStatus.Interrupted ? throw new DeadlineException() : status == LdlStatus.Factored;
    }

    public override void Solve(Span<double> vector)
    {
        Array.Clear(_vector);
        for (int j = 0; j < vector.Length; j++)
        {
            _vector[j] = _scale[j] * vector[j];
        }

        long before = _factors.Work;
        _factors.Solve(_vector);
        Algebra.Work += _factors.Work - before;
        for (int j = 0; j < vector.Length; j++)
        {
            vector[j] = _scale[j] * _vector[j];
        }
    }

    private void Add(int start, double factor, ReadOnlySpan<double> values)
    {
        ReadOnlySpan<int> slots = layout.Slots.AsSpan(start, values.Length);
        double[] target = _values;
        for (int k = 0; k < slots.Length; k++)
        {
            target[slots[k]] += factor * values[k];
        }
    }
}
