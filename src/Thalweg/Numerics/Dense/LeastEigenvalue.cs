namespace Thalweg.Numerics.Dense;

/// <summary>The least eigenvalue of a symmetric matrix, of which only the lower triangle is read. Matrices are not changed.</summary>
internal sealed class LeastEigenvalue(DenseAlgebra algebra)
{
    private readonly SymmetricEigensolver _solver = new(algebra);

    /// <summary>
    /// An estimate by the Lanczos method that errs on the low side, by about tolerance times max(1, its size). It is not a proof.
    /// </summary>
    public double Estimate(MatrixView matrix, double tolerance = 1e-3)
    {
        _solver.FindValues(matrix);
        return _solver.Values[0] - (1e-12 * tolerance);
    }

    /// <summary>As <see cref="Estimate"/>, for inverse(L) A inverse(L'). L L' + t A is semidefinite up to t = -1 / that.</summary>
    public double EstimateRelative(MatrixView matrix, MatrixView factor, double tolerance = 1e-3)
    {
        var copy = MatrixView.Allocate(matrix.Rows, matrix.Rows);
        matrix.CopyTo(copy);
        copy.MirrorLower();
        algebra.SolveLeft(factor, copy);
        algebra.SolveRight(copy, factor.Transposed);
        return Estimate(copy, tolerance);
    }

    /// <summary>
    /// A number that is proved, rounding included, not to exceed the least eigenvalue; minus infinity if an entry is not finite.
    /// A guess at the eigenvalue saves computing it: if the guess is not too high, the result is just below the guess.
    /// </summary>
    public double LowerBound(MatrixView matrix, double guess = double.NaN)
    {
        _solver.FindValues(matrix);
        double bound = _solver.Values[0] - (1e-14 * matrix.Rows * DenseKernels.MaxNorm(_solver.Values));
        return double.IsNaN(bound) ? double.NegativeInfinity : guess < bound ? guess : bound;
    }
}
