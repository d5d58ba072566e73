using System.Runtime.CompilerServices;

namespace Thalweg.Numerics.Dense;

/// <summary>
/// A / Scale = Q T Q' with T tridiagonal and Q a product of reflections I - tau u u'. The rank-two update of each step is put
/// off and joined to the next step's product with a vector, so that the matrix is traversed once a step.
/// </summary>
internal sealed class Tridiagonalization(DenseAlgebra algebra)
{
    /// <summary>Beside a largest entry of about 1, a column whose squares sum to less than this counts as zero.</summary>
    private const double NegligibleSquare = 1e-60;

    private const int Block = 8, SizeThatPolls = 512;

    private readonly AlignedBuffer _matrixBuffer = new(), _vectorBuffer = new();
    private double[] _bands = [], _gram = [], _weights = [];
    private MatrixView _matrix;
    private int _size;

    /// <summary>A power of two near the largest entry.</summary>
    public double Scale { get; private set; }

    public Span<double> Diagonal => _bands.AsSpan(0, _size);

    /// <summary>Entry k joins k and k + 1. The last is zero.</summary>
    public Span<double> OffDiagonal => _bands.AsSpan(_size, _size);

    private Span<double> Taus => _bands.AsSpan(2 * _size, _size);

    /// <summary>Reads the lower triangle. False if an entry is not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe bool Reduce(MatrixView lower)
    {
        if (!Load(lower))
        {
            return false;
        }

        int size = _size, padded = _matrix.Rows;
        MatrixView vectors = _vectorBuffer.Matrix(padded, 3);
        vectors.Clear();
        Span<double> v = vectors.Column(0), w = vectors.Column(1), y = vectors.Column(2);
        for (int k = 0; k < size; k++)
        {
            if (size - k >= SizeThatPolls && algebra.Deadline.Expired)
            {
                throw new DeadlineException();
            }

            // The whole registers around the wanted entries are cheaper than those entries alone.
            int top = k & -Block;
            Span<double> u = _matrix.Column(k);
            DenseKernels.AddMultiple(u[top..], w[k], v[top..]);
            DenseKernels.AddMultiple(u[top..], v[k], w[top..]);
            (Diagonal[k], v[k], w[k]) = (u[k], 0, 0);
            u[top..(k + 1)].Clear();
            double tau = Taus[k] = Reflect(u, k);
            y[top..].Clear();
            fixed (double* entries = _matrix.Array, pv = v, pw = w, pu = u, py = y)
            {
                algebra.Kernels.UpdateAndMultiply(Strided.Of(_matrix, entries), padded, k + 1, pv, pw, pu, py);
            }

            y[top..(k + 1)].Clear();
            DenseKernels.Scale(w[top..], -tau, y[top..]);
            DenseKernels.AddMultiple(w[top..], tau * tau / 2 * DenseKernels.Dot(y[top..], u[top..]), u[top..]);
            u[top..].CopyTo(v[top..]);
        }

        algebra.Work += (long)size * (100 + (3 * size) + (size * size / 30));
        return true;
    }

    /// <summary>
    /// Z = Q Z. A run of reflections with vectors U is I - U inverse(S) U', where S is the upper triangle of U' U with 1 / tau on
    /// its diagonal (Puglisi 1992).
    /// </summary>
    public void Transform(MatrixView z)
    {
        int run = _size > 400 ? 96 : 24, reflections = _size - 2;
        for (int first = (reflections - 1) / run * run; first >= 0 && reflections > 0; first -= run)
        {
            int count = Math.Min(run, reflections - first);
            MatrixView u = _matrix.Block(first, first, _size - first, count), rows = z.Block(first, 0, _size - first, z.Columns);
            MatrixView gram = MatrixView.Reuse(ref _gram, count, count);
            MatrixView weights = MatrixView.Reuse(ref _weights, count, z.Columns);
            algebra.RankUpdate(1, u.Transposed, 0, gram);
            for (int k = 0; k < count; k++)
            {
                gram[k, k] = Taus[first + k] == 0 ? 1 : 1 / Taus[first + k];
            }

            algebra.Multiply(1, u.Transposed, rows, 0, weights);
            algebra.SolveLeft(gram.Transposed, weights);
            algebra.Multiply(-1, u, weights, 1, rows);
        }
    }

    private bool Load(MatrixView lower)
    {
        int size = _size = lower.Rows, padded = (size + Block - 1) & -Block;
        Buffers.Grow(ref _bands, 3 * size);
        double largest = lower.LowerMaxNorm();
        if (!double.IsFinite(largest))
        {
            return false;
        }

        Scale = largest == 0 ? 1 : Math.ScaleB(1, Math.Max(-1000, Math.ILogB(largest)));
        _matrix = _matrixBuffer.Matrix(padded, padded);
        _matrix.Clear();
        for (int j = 0; j < size; j++)
        {
            DenseKernels.Scale(_matrix.Column(j)[j..], 1 / Scale, lower.Column(j)[j..]);
        }

        for (int j = 0; j < size; j += Block)
        {
            _matrix.Block(j, j, Block, Block).MirrorLower();
        }

        return true;
    }

    /// <summary>Turns a column that is zero up to k into the u that reflects it onto entry k + 1, and returns tau.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Reflect(Span<double> column, int k)
    {
        if (k + 1 == _size)
        {
            return OffDiagonal[k] = 0;
        }

        Span<double> tail = column[(k & -Block)..];
        double head = OffDiagonal[k] = column[k + 1];
        column[k + 1] = 0;
        double squares = DenseKernels.Dot(tail, tail);
        if (squares < NegligibleSquare)
        {
            tail.Clear();
            return 0;
        }

        double image = OffDiagonal[k] = -Math.CopySign(Math.Sqrt(squares + (head * head)), head);
        DenseKernels.Scale(tail, 1 / (head - image), tail);
        column[k + 1] = 1;
        return (image - head) / image;
    }
}
