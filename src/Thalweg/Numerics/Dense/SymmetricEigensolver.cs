namespace Thalweg.Numerics.Dense;

/// <summary>
/// Eigenvalues and orthonormal eigenvectors of symmetric matrices of any size. Only the lower triangle of a matrix is read, and
/// it is not changed. The results are valid until the next call, and the caller may overwrite them. Work is added to the algebra's.
/// A matrix with an entry that is not finite gives NaN values, and no pairs below or above a threshold.
/// </summary>
internal sealed class SymmetricEigensolver(DenseAlgebra algebra)
{
    private double[] _values = [];
    private int _count;

    /// <summary>The eigenvalues found, in ascending order.</summary>
    public Span<double> Values => _values.AsSpan(0, _count);

    /// <summary>The eigenvector of each of the <see cref="Values"/>, as a column.</summary>
    public MatrixView Vectors { get; private set; }

    /// <summary>Finds all pairs.</summary>
    public void Decompose(MatrixView matrix)
    {
        int n = _count = matrix.Rows;
        MatrixView copy = MatrixView.Allocate(n, n), vectors = MatrixView.Allocate(n, n);
        matrix.CopyTo(copy);
        copy.MirrorLower();
        algebra.Work += SymmetricEigen.Decompose(copy.Array, vectors.Array, n);
        int[] order = [.. Enumerable.Range(0, n).OrderBy(j => copy[j, j])];
        _values = [.. order.Select(j => copy[j, j])];
        Vectors = copy;
        for (int j = 0; j < n; j++)
        {
            vectors.Column(order[j]).CopyTo(copy.Column(j));
        }
    }

    /// <summary>Finds all values, and no vectors.</summary>
    public void FindValues(MatrixView matrix) => Decompose(matrix);

    /// <summary>Finds the pairs with a value below the threshold, and returns their number.</summary>
    public int FindBelow(MatrixView matrix, double threshold)
    {
        Decompose(matrix);
        _count = _values.Count(value => value < threshold);
        Vectors = Vectors.Block(0, 0, matrix.Rows, _count);
        return _count;
    }

    /// <summary>Finds the pairs with a value above the threshold, and returns their number.</summary>
    public int FindAbove(MatrixView matrix, double threshold)
    {
        Decompose(matrix);
        _values = [.. _values.Where(value => value > threshold)];
        _count = _values.Length;
        Vectors = Vectors.Block(0, matrix.Rows - _count, matrix.Rows, _count);
        return _count;
    }
}
