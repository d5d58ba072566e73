using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Thalweg.Numerics.Dense;

/// <summary>
/// The eigenpairs of D + z z', for strictly ascending poles d and a z without zeros. The values are the roots of f(x) = 1 + sum
/// z_j^2 / (d_j - x), one above each pole. A root is kept as an offset from its nearer pole, so that every d_j - x is accurate.
/// The vectors use the z for which the computed roots are exact, which makes them orthogonal (Gu and Eisenstat 1995).
/// </summary>
internal sealed class SecularEquation
{
    private const double Epsilon = 1.2e-16, FarPole = 1e30;
    private const int MostSteps = 200;

    private double[] _poles = [], _z = [], _weights = [], _origins = [], _offsets = [], _products = [];
    private int _count, _padded;

    /// <summary>Makes room for so many calls of <see cref="Set"/>.</summary>
    public void Reset(int count)
    {
        (_count, _padded) = (count, (count + Vector<double>.Count - 1) & -Vector<double>.Count);
        if (_poles.Length < _padded)
        {
            int room = 2 * _padded;
            (_poles, _z, _weights) = (new double[room], new double[room], new double[room]);
            (_origins, _offsets, _products) = (new double[room], new double[room], new double[room]);
        }

        for (int j = count; j < _padded; j++)
        {
            Set(j, FarPole, 0);
        }
    }

    public void Set(int index, double pole, double z) => (_poles[index], _z[index], _weights[index]) = (pole, z, z * z);

    public double Root(int index) => _origins[index] + _offsets[index];

    /// <summary>Finds the roots. The entry of pole j in each vector will be at places[j].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(ReadOnlySpan<int> places)
    {
        _products.AsSpan(0, _padded).Fill(1);
        Span<Vector<double>> poles = Lanes(_poles), products = Lanes(_products);
        for (int i = 0; i < _count; i++)
        {
            FindRoot(i);
        }

        // z_j^2 is the product of all (root_i - d_j) over the product of the other (d_i - d_j).
        for (int i = 0; i < _count; i++)
        {
            double own = _products[i] * (_poles[i] - _origins[i] - _offsets[i]);
            Vector<double> origin = new(_origins[i]), offset = new(_offsets[i]), pole = new(_poles[i]);
            for (int j = 0; j < poles.Length; j++)
            {
                products[j] *= (poles[j] - origin - offset) / (poles[j] - pole);
            }

            _products[i] = own;
        }

        for (int j = 0; j < _count; j++)
        {
            _weights[places[j]] = Math.CopySign(Math.Sqrt(Math.Abs(_products[j])), _z[j]);
        }

        for (int j = 0; j < _count; j++)
        {
            (_products[places[j]], _z[j]) = (_poles[j], _weights[j]);
        }

        _products.AsSpan(0, _count).CopyTo(_poles);
    }

    /// <summary>Writes the unit eigenvector of a root.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteVector(int index, Span<double> vector)
    {
        Span<Vector<double>> poles = Lanes(_poles), z = Lanes(_z), entries = Lanes(_products);
        Vector<double> origin = new(_origins[index]), offset = new(_offsets[index]), squares = default;
        for (int j = 0; j < poles.Length; j++)
        {
            Vector<double> entry = entries[j] = z[j] / (poles[j] - origin - offset);
            squares = Vector.MultiplyAddEstimate(entry, entry, squares);
        }

        DenseKernels.Scale(vector, 1 / Math.Sqrt(Vector.Sum(squares)), _products.AsSpan(0, _count));
    }

    /// <summary>The t between low and high with constant - near / t + far / (gap - t) = 0, or else some other number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double SolveModel(double constant, double near, double far, double gap, double low, double high)
    {
        double linear = (constant * gap) + near + far, product = near * gap;
        double sum = linear + Math.CopySign(Math.Sqrt(Math.Abs((linear * linear) - (4 * constant * product))), linear);
        double smaller = 2 * product / sum;
        return smaller >= low && smaller <= high ? smaller : sum / (2 * constant);
    }

    private Span<Vector<double>> Lanes(double[] array) => MemoryMarshal.Cast<double, Vector<double>>(array.AsSpan(0, _padded));

    /// <summary>Each step solves a model with two poles that matches f and its slope (Li 1994), kept inside a bracket.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindRoot(int i)
    {
        if (_count == 1)
        {
            (_origins[0], _offsets[0]) = (_poles[0], _weights[0]);
            return;
        }

        bool isLast = i == _count - 1;
        int near = i, far = isLast ? i - 1 : i + 1;
        double width = isLast ? DenseKernels.SumNorm(_weights.AsSpan(0, _count)) * (1 + 1e-12) : _poles[far] - _poles[i];
        (double left, double right, _, _) = Evaluate(_poles[i], width / 2);
        double value = 1 + left + right, gap = _poles[far] - _poles[i];
        double constant = value + (_weights[i] / (width / 2)) - (_weights[far] / (gap - (width / 2)));
        (double low, double high) = value >= 0 ? (0, width / 2) : isLast ? (width / 2, width) : (-width / 2, 0);
        if (low < 0)
        {
            (near, far, gap) = (far, near, -gap);
        }

        double weight = _weights[near], origin = _origins[i] = _poles[near];
        double offset = SolveModel(constant, weight, _weights[far], gap, low, high), previous = 0;
        bool keepsWeight = true;
        _weights[near] = 0;
        for (int step = 0; step < MostSteps; step++)
        {
            offset = offset >= low && offset <= high && offset != 0 && (step < 12 || step % 2 == 0) ? offset : (low + high) / 2;
            (left, right, double leftSlope, double rightSlope) = Evaluate(origin, offset);
            double rest = 1 + left + right, pole = weight / offset;
            value = rest - pole;
            (low, high) = value < 0 ? (offset, high) : (low, offset);
            _offsets[i] = offset;
            if (Math.Abs(value) <= 8 * Epsilon * (1 - left + right + Math.Abs(pole))
                || high - low <= 4 * Epsilon * Math.Abs(offset))
            {
                break;
            }

            // The slope from behind the near pole goes to the far one, or, where that converges slowly, to the near one.
            keepsWeight ^= value * previous > 0 && Math.Abs(value) > 0.1 * Math.Abs(previous);
            (double nearSlope, double farSlope) =
                keepsWeight ? (0, leftSlope + rightSlope) : offset > 0 ? (leftSlope, rightSlope) : (rightSlope, leftSlope);
            double distance = gap - offset;
            constant = rest + (nearSlope * offset) - (farSlope * distance);
            offset = SolveModel(constant, weight + (nearSlope * offset * offset), farSlope * distance * distance, gap, low, high);
            previous = value;
        }

        _weights[near] = weight;
    }

    /// <summary>The terms of f from the poles on each side of origin + offset, and their slopes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Left, double Right, double LeftSlope, double RightSlope) Evaluate(double origin, double offset)
    {
        Span<Vector<double>> poles = Lanes(_poles), weights = Lanes(_weights);
        Vector<double> left = default, right = default, leftSlope = default, rightSlope = default;
        Vector<double> origins = new(origin), offsets = new(offset);
        for (int j = 0; j < poles.Length; j++)
        {
            Vector<double> inverse = Vector<double>.One / (poles[j] - origins - offsets), term = weights[j] * inverse;
            Vector<double> negative = Vector.MinNative(term, Vector<double>.Zero), positive = term - negative;
            (left, right) = (left + negative, right + positive);
            leftSlope = Vector.MultiplyAddEstimate(negative, inverse, leftSlope);
            rightSlope = Vector.MultiplyAddEstimate(positive, inverse, rightSlope);
        }

        return (Vector.Sum(left), Vector.Sum(right), Vector.Sum(leftSlope), Vector.Sum(rightSlope));
    }
}
