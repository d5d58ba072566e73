using System.Numerics;
using System.Runtime.InteropServices;
using Thalweg.Numerics;
using Thalweg.Numerics.Dense;

namespace Thalweg.Search.Semidefinite;

/// <summary>A smooth function of a matrix.</summary>
internal interface IMatrixFunction
{
    /// <summary>Returns the value, and writes the gradient.</summary>
    double Evaluate(MatrixView point, MatrixView gradient);
}

/// <summary>
/// Minimises a function of a matrix whose rows have length 1, by limited-memory BFGS on the gradient's tangential part. The
/// matrices have gaps of zeros below their columns, so that every loop is over whole vectors.
/// </summary>
internal sealed class SphereDescent(IMatrixFunction function, Deadline deadline)
{
    private const int Memory = 4;

    private const int MostTrials = 8;

    private const double SufficientDecrease = 1e-4;

    private readonly double[][] _steps = new double[Memory][];
    private readonly double[][] _changes = new double[Memory][];
    private readonly double[] _products = new double[Memory];
    private double[] _point = [], _gradient = [], _oldPoint = [], _oldGradient = [], _direction = [];
    private int _rows, _columns, _stride, _stored, _newest;
    private double _stepSize;

    public MatrixView Point => new(_point, 0, _rows, _columns, _stride);

    /// <summary>The part of each row of the gradient along that row of the point: the multiplier of its length.</summary>
    public double[] Normal { get; private set; } = [];

    /// <summary>The preconditioner: a guess at the inverse curvature in each row.</summary>
    public double[] Scale { get; private set; } = [];

    public double Value { get; private set; }

    public double GradientNorm => Math.Sqrt(Dot(_gradient, _gradient));

    public long Work { get; private set; }

    private int Length => _stride * _columns;

    /// <summary>Starts afresh with a point of zeros, for the caller to fill.</summary>
    public void Reset(int rows, int columns)
    {
        (_rows, _columns, _stride) = (rows, columns, (rows + 7) / 8 * 8);
        if (_point.Length < Length)
        {
            double[] Create() => new double[Length];
            (_point, _gradient, _oldPoint, _oldGradient, _direction) = (Create(), Create(), Create(), Create(), Create());
            for (int k = 0; k < Memory; k++)
            {
                (_steps[k], _changes[k]) = (Create(), Create());
            }
        }

        Array.Clear(_point);
        Array.Clear(_gradient);
        Array.Clear(_oldGradient);
        (Normal, Scale, _stored, _stepSize) = (new double[_stride], new double[_stride], 0, 1);
    }

    /// <summary>
    /// Takes up to so many steps, fewer once they promise less than the tolerance. The last evaluation is at the point.
    /// </summary>
    public void Minimize(int steps, double tolerance)
    {
        Normalize();
        Evaluate();
        for (int step = 0; step < steps && !deadline.Expired; step++)
        {
            double slope = FindDirection();
            if (!(slope < 0) && _stored > 0)
            {
                _stored = 0;
                slope = FindDirection();
            }

            if (!(slope < -tolerance) || !Step(slope))
            {
                return;
            }
        }
    }

    private bool Step(double slope)
    {
        double before = Value, length = 1;
        (_point, _oldPoint, _gradient, _oldGradient) = (_oldPoint, _point, _oldGradient, _gradient);
        for (int trial = 0; trial < MostTrials; trial++)
        {
            Combine(_oldPoint, length, _direction, _point);
            Normalize();
            Evaluate();
            if (Value <= before + (SufficientDecrease * length * slope))
            {
                Remember();
                return true;
            }

            double fitted = -slope * length / (2 * (Value - before - (length * slope)));
            length *= fitted > 0.1 ? Math.Min(fitted, 0.5) : 0.1;
        }

        (_point, _oldPoint, _stored) = (_oldPoint, _point, 0);
        Evaluate();
        return false;
    }

    private void Remember()
    {
        int next = (_newest + 1) % Memory;
        Combine(_point, -1, _oldPoint, _steps[next]);
        Combine(_gradient, -1, _oldGradient, _changes[next]);
        double product = Dot(_steps[next], _changes[next]);
        _changes[next].AsSpan(0, Length).CopyTo(_direction);
        ScaleRows(_direction, Scale, 1);
        double squares = Dot(_direction, _changes[next]);
        if (product > 0 && squares > 0)
        {
            (_products[next], _newest, _stored, _stepSize) = (product, next, Math.Min(_stored + 1, Memory), product / squares);
        }
        else
        {
            (_stored, _stepSize) = (0, Math.Min(2 * _stepSize, 1e3));
        }
    }

    /// <summary>The two-loop recursion (Nocedal 1980). Returns the slope along the direction.</summary>
    private double FindDirection()
    {
        Span<double> shares = stackalloc double[Memory];
        double[] rest = _gradient;
        for (int age = 0; age < _stored; age++, rest = _direction)
        {
            int k = (_newest + Memory - age) % Memory;
            shares[k] = Dot(_steps[k], rest) / _products[k];
            Combine(rest, -shares[k], _changes[k], _direction);
        }

        rest.AsSpan(0, Length).CopyTo(_direction);
        ScaleRows(_direction, Scale, -_stepSize);
        for (int age = _stored - 1; age >= 0; age--)
        {
            int k = (_newest + Memory - age) % Memory;
            Combine(_direction, -shares[k] - (Dot(_changes[k], _direction) / _products[k]), _steps[k], _direction);
        }

        Work += Length * (1L + _stored) / 2;
        return Dot(_direction, _gradient);
    }

    private void Evaluate()
    {
        Value = function.Evaluate(Point, new(_gradient, 0, _rows, _columns, _stride));
        for (int row = 0; row < _stride; row += Vector<double>.Count)
        {
            Vector<double> normal = RowProducts(_point, _gradient, row);
            normal.CopyTo(Normal, row);
            for (int k = row; k < Length; k += _stride)
            {
                Store(Load(_gradient, k) - (normal * Load(_point, k)), _gradient, k);
            }
        }

        Work += 200 + Length;
    }

    private void Normalize()
    {
        for (int row = 0; row < _stride; row += Vector<double>.Count)
        {
            Vector<double> factor =
                Vector<double>.One / Vector.SquareRoot(RowProducts(_point, _point, row) + new Vector<double>(1e-200));
            for (int k = row; k < Length; k += _stride)
            {
                Store(factor * Load(_point, k), _point, k);
            }
        }
    }

    private Vector<double> RowProducts(double[] left, double[] right, int row)
    {
        Vector<double> sum = default;
        for (int k = row, end = Length; k < end; k += _stride)
        {
            sum += Load(left, k) * Load(right, k);
        }

        return sum;
    }

    private void ScaleRows(double[] matrix, double[] factors, double factor)
    {
        for (int start = 0, stride = _stride, end = Length; start < end; start += stride)
        {
            for (int row = 0; row < stride; row += Vector<double>.Count)
            {
                Store(factor * Load(factors, row) * Load(matrix, start + row), matrix, start + row);
            }
        }
    }

    /// <summary>Result = first + factor x second.</summary>
    private void Combine(double[] first, double factor, double[] second, double[] result)
    {
        for (int k = 0, end = Length; k < end; k += Vector<double>.Count)
        {
            Store(Vector.MultiplyAddEstimate(new(factor), Load(second, k), Load(first, k)), result, k);
        }
    }

    private double Dot(double[] left, double[] right) => DenseKernels.Dot(left.AsSpan(0, Length), right.AsSpan(0, Length));

    private static Vector<double> Load(double[] array, int index) =>
        Vector.LoadUnsafe(ref MemoryMarshal.GetArrayDataReference(array), (nuint)index);

    private static void Store(Vector<double> value, double[] array, int index) =>
        value.StoreUnsafe(ref MemoryMarshal.GetArrayDataReference(array), (nuint)index);
}
