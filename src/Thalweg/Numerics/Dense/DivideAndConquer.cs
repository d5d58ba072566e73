using System.Runtime.CompilerServices;

namespace Thalweg.Numerics.Dense;

/// <summary>
/// The eigenpairs of a symmetric tridiagonal matrix (Cuppen 1981). It is two halves plus a matrix of rank one, so in the basis of
/// the halves' eigenvectors it is D + z z'. Pairs that z hardly moves are kept, and a <see cref="SecularEquation"/> gives the
/// rest.
/// </summary>
internal sealed class DivideAndConquer(DenseAlgebra algebra)
{
    private const int LargestLeaf = 12, SizeThatPolls = 512;
    private const double Epsilon = 1.2e-16;

    private readonly SecularEquation _equation = new();
    private double[] _vectors = [], _gathered = [], _mixing = [], _z = [], _keys = [];
    private int[] _order = [], _moved = [], _kept = [], _places = [];
    private Halves[] _halves = [];
    private double _norm;

    /// <summary>Where a column is not zero.</summary>
    [Flags]
    private enum Halves : byte
    {
        Upper = 1,
        Lower = 2,
        Both = 3,
    }

    /// <summary>
    /// Returns the eigenvectors with values strictly between low and high, and puts those values first on the diagonal,
    /// ascending. The largest entry must be of the order of 1. The off-diagonal is as long as the diagonal, and is destroyed.
    /// </summary>
    public MatrixView Solve(Span<double> diagonal, Span<double> offDiagonal, double low, double high)
    {
        int size = diagonal.Length, count = 0;
        if (_z.Length < size)
        {
            (_z, _keys, _halves) = (new double[size], new double[size], new Halves[size]);
            (_order, _moved, _kept, _places) = (new int[size], new int[size], new int[size], new int[size]);
        }

        _norm = Math.Max(DenseKernels.MaxNorm(diagonal), DenseKernels.MaxNorm(offDiagonal));
        MatrixView vectors = MatrixView.Reuse(ref _vectors, size, size), sorted = MatrixView.Reuse(ref _gathered, size, size);
        vectors.SetIdentity();
        Divide(diagonal, offDiagonal, vectors, low, high);
        Sort(diagonal);
        for (int k = 0; k < size; k++)
        {
            if (_keys[k] > low && _keys[k] < high)
            {
                vectors.Column(_order[k]).CopyTo(sorted.Column(count));
                diagonal[count++] = _keys[k];
            }
        }

        return sorted.Block(0, 0, size, count);
    }

    private void Divide(Span<double> diagonal, Span<double> offDiagonal, MatrixView vectors, double low, double high)
    {
        int size = diagonal.Length, half = (size + 4) / 8 * 4, rest = size - half;
        if (size <= LargestLeaf)
        {
            algebra.Work += TridiagonalQl.Solve(diagonal, offDiagonal, vectors, Epsilon * _norm);
            return;
        }

        double coupling = offDiagonal[half - 1], root = Math.Sqrt(Math.Abs(coupling));
        diagonal[half - 1] -= Math.Abs(coupling);
        diagonal[half] -= Math.Abs(coupling);
        Divide(diagonal[..half], offDiagonal[..half], vectors.Block(0, 0, half, half), double.MinValue, double.MaxValue);
        Divide(diagonal[half..], offDiagonal[half..], vectors.Block(half, half, rest, rest), double.MinValue, double.MaxValue);
        if (size >= SizeThatPolls && algebra.Deadline.Expired)
        {
            throw new DeadlineException();
        }

        for (int j = 0; j < size; j++)
        {
            (_z[j], _halves[j]) = j < half ? (root * vectors[half - 1, j], Halves.Upper)
                : (Math.CopySign(root, coupling) * vectors[half, j], Halves.Lower);
        }

        Merge(diagonal, vectors, half, Deflate(diagonal, vectors, Math.Sqrt(2) * root), low, high);
    }

    private void Sort(ReadOnlySpan<double> values)
    {
        values.CopyTo(_keys);
        for (int j = 0; j < values.Length; j++)
        {
            _order[j] = j;
        }

        _keys.AsSpan(0, values.Length).Sort(_order.AsSpan(0, values.Length));
    }

    /// <summary>Lists the columns that are kept, and by ascending value those that move, whose number it returns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Deflate(Span<double> values, MatrixView vectors, double lengthOfZ)
    {
        Sort(values);
        double negligible = 8 * Epsilon * _norm;
        int moved = 0, kept = 0;
        foreach (int j in _order.AsSpan(0, values.Length))
        {
            if (lengthOfZ * Math.Abs(_z[j]) <= negligible)
            {
                _kept[kept++] = j;
                continue;
            }

            // Between close values, a rotation that clears one entry of z leaves D diagonal but for rounding.
            int i = moved > 0 ? _moved[moved - 1] : j;
            double square = (_z[i] * _z[i]) + (_z[j] * _z[j]), gap = values[j] - values[i];
            if (i != j && Math.Abs(gap * _z[i] * _z[j]) <= negligible * square)
            {
                double length = Math.Sqrt(square), cosine = _z[j] / length, sine = _z[i] / length;
                TridiagonalQl.Rotate(vectors.Column(i), vectors.Column(j), cosine, sine);
                (values[i], values[j]) = (values[i] + (gap * sine * sine), values[j] - (gap * sine * sine));
                (_z[j], _halves[j]) = (length, _halves[i] | _halves[j]);
                _kept[kept++] = i;
                moved--;
            }

            _moved[moved++] = j;
        }

        return moved;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Merge(Span<double> values, MatrixView vectors, int half, int moved, double low, double high)
    {
        // The columns that move are gathered by where they are not zero, so that two products skip the zeros.
        int size = values.Length, rest = size - half, upper = 0, both = 0;
        foreach (int j in _moved.AsSpan(0, moved))
        {
            (upper, both) = (upper + (_halves[j] == Halves.Upper ? 1 : 0), both + (_halves[j] == Halves.Both ? 1 : 0));
        }

        Span<int> next = [0, 0, upper + both, upper];
        var gathered = new MatrixView(_gathered, size, size);
        _equation.Reset(moved);
        for (int k = 0; k < size; k++)
        {
            int j = k < moved ? _moved[k] : _kept[k - moved];
            _places[k] = k < moved ? next[(int)_halves[j]]++ : k;
            _keys[k] = values[j];
            vectors.Column(j).CopyTo(gathered.Column(_places[k]));
            if (k < moved)
            {
                _equation.Set(k, values[j], _z[j]);
            }
        }

        _equation.Solve(_places);
        int first = 0, count = 0;
        var mixing = MatrixView.Reuse(ref _mixing, moved, moved);
        for (int k = 0; k < moved; k++)
        {
            values[k] = k > 0 ? Math.Max(values[k - 1], _equation.Root(k)) : _equation.Root(k);
            if (values[k] <= low)
            {
                first++;
            }
            else if (values[k] < high)
            {
                _equation.WriteVector(k, mixing.Column(count++));
            }
        }

        _keys.AsSpan(moved..size).CopyTo(values[moved..]);
        gathered.Block(0, moved, size, size - moved).CopyTo(vectors.Block(0, moved, size, size - moved));
        MatrixView top = gathered.Block(0, 0, half, upper + both), bottom = gathered.Block(half, upper, rest, moved - upper);
        algebra.Multiply(1, top, mixing.Block(0, 0, top.Columns, count), 0, vectors.Block(0, first, half, count));
        algebra.Multiply(1, bottom, mixing.Block(upper, 0, bottom.Columns, count), 0, vectors.Block(half, first, rest, count));
        algebra.Work += (moved * (200L + (3 * moved))) + (size * (30L + (size / 4)));
    }
}
