namespace Thalweg.Numerics.Dense;

/// <summary>
/// Eigenvalues and orthonormal eigenvectors of symmetric matrices of any size. Only the lower triangle of a matrix is read, and
/// it is not changed. The results are valid until the next call, and the caller may overwrite them. Work is added to the
/// algebra's. A matrix with an entry that is not finite gives NaN values, and no pairs below or above a threshold. The error of a
/// value is a small multiple of the rounding error of the largest. The workspace is four matrices, or one for values alone.
/// </summary>
internal sealed class SymmetricEigensolver(DenseAlgebra algebra)
{
    private const double Epsilon = 1.2e-16;

    private readonly Tridiagonalization _reduction = new(algebra);
    private readonly DivideAndConquer _tridiagonal = new(algebra);
    private int _count;

    /// <summary>The eigenvalues found, in ascending order.</summary>
    public Span<double> Values => _reduction.Diagonal[.._count];

    /// <summary>The eigenvector of each of the <see cref="Values"/>, as a column.</summary>
    public MatrixView Vectors { get; private set; }

    /// <summary>Finds all pairs.</summary>
    public void Decompose(MatrixView matrix)
    {
        if (FindBetween(matrix, double.NegativeInfinity, double.PositiveInfinity) < matrix.Rows)
        {
            (_count, Vectors) = (matrix.Rows, MatrixView.Allocate(matrix.Rows, matrix.Rows));
            Values.Fill(double.NaN);
        }
    }

    /// <summary>Finds all values, and no vectors.</summary>
    public void FindValues(MatrixView matrix)
    {
        (_count, Vectors) = (matrix.Rows, new([], matrix.Rows, 0));
        if (!_reduction.Reduce(matrix))
        {
            Values.Fill(double.NaN);
            return;
        }

        double norm = Math.Max(DenseKernels.MaxNorm(Values), DenseKernels.MaxNorm(_reduction.OffDiagonal));
        algebra.Work += TridiagonalQl.Solve(Values, _reduction.OffDiagonal, default, Epsilon * norm);
        Values.Sort();
        DenseKernels.Scale(Values, _reduction.Scale, Values);
    }

    /// <summary>Finds the pairs with a value below the threshold, and returns their number.</summary>
    public int FindBelow(MatrixView matrix, double threshold) => FindBetween(matrix, double.NegativeInfinity, threshold);

    /// <summary>Finds the pairs with a value above the threshold, and returns their number.</summary>
    public int FindAbove(MatrixView matrix, double threshold) => FindBetween(matrix, threshold, double.PositiveInfinity);

    private int FindBetween(MatrixView matrix, double low, double high)
    {
        if (!_reduction.Reduce(matrix))
        {
            Vectors = new([], matrix.Rows, 0);
            return _count = 0;
        }

        double scale = _reduction.Scale;
        Vectors = _tridiagonal.Solve(_reduction.Diagonal, _reduction.OffDiagonal, low / scale, high / scale);
        _count = Vectors.Columns;
        DenseKernels.Scale(Values, scale, Values);
        if (_count > 0)
        {
            _reduction.Transform(Vectors);
        }

        return _count;
    }
}
