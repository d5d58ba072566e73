namespace Thalweg.Numerics.Dense;

/// <summary>
/// The least eigenvalue of a symmetric matrix, of which only the lower triangle is read. Matrices are not changed.
/// </summary>
internal sealed class LeastEigenvalue(DenseAlgebra algebra)
{
    /// <summary>Just above the relative error of one operation.</summary>
    private const double Roundoff = 1.12e-16;

    /// <summary>Up to this size all eigenvalues cost less than the Lanczos method.</summary>
    private const int LargestDirect = 32;

    private const int LeastSteps = 12, StepsPerTest = 4, MostSteps = 120, MostShifts = 24;

    private readonly SymmetricEigensolver _solver = new(algebra);
    private double[] _copy = [], _basis = [], _bands = [], _scratch = [];

    /// <summary>
    /// An estimate by the Lanczos method that errs on the low side, by about tolerance times max(1, its size). It is not a proof.
    /// </summary>
    public double Estimate(MatrixView matrix, double tolerance = 1e-3) =>
        matrix.Rows <= LargestDirect ? Compute(matrix) : Lanczos(matrix, null, tolerance);

    /// <summary>
    /// As <see cref="Estimate"/>, for inverse(L) A inverse(L'). L L' + t A is semidefinite up to t = -1 / that.
    /// </summary>
    public double EstimateRelative(MatrixView matrix, MatrixView factor, double tolerance = 1e-3) =>
        matrix.Rows <= LargestDirect ? Compute(matrix, factor) : Lanczos(matrix, factor, tolerance);

    /// <summary>
    /// A number that is proved, rounding included, not to exceed the least eigenvalue; minus infinity if an entry is not finite.
    /// A guess at the eigenvalue saves computing it: if the guess is not too high, the result is just below the guess.
    /// </summary>
    public double LowerBound(MatrixView matrix, double guess = double.NaN)
    {
        double largest = matrix.LowerMaxNorm();
        if (largest == 0 || !double.IsFinite(largest))
        {
            return largest == 0 ? (guess < 0 ? guess : 0) : double.NegativeInfinity;
        }

        double slack = (4 * Roundoff * matrix.Rows * largest) + Rounding.Tiny;
        if (double.IsFinite(guess) && Prove(matrix, guess - slack) is { } proved)
        {
            return proved;
        }

        double least = Compute(matrix);
        for (int attempt = 0; attempt < MostShifts; attempt++, slack *= 8)
        {
            if (Prove(matrix, least - slack) is { } bound)
            {
                return bound;
            }
        }

        return double.NegativeInfinity;
    }

    /// <summary>
    /// If the Cholesky factorisation of B = A - shift I runs to its end in floating point, then L L' = B + E with |E| at most g
    /// |L| |L'| for g = (n + 2) roundoff, in whatever order it sums. So E has a norm of at most g trace(B) / (1 - g) (Rump 2006).
    /// The margin also covers forming B, and underflow.
    /// </summary>
    private double? Prove(MatrixView matrix, double shift)
    {
        int size = matrix.Rows;
        var shifted = MatrixView.Reuse(ref _copy, size, size);
        matrix.CopyTo(shifted);
        double trace = 0;
        for (int j = 0; j < size; j++)
        {
            trace += shifted[j, j] -= shift;
        }

        double margin = ((size + 6) * Roundoff * trace) + (Rounding.Tiny * size * size);
        return algebra.Cholesky(shifted) ? Rounding.AddDown(shift, -margin) : null;
    }

    private double Compute(MatrixView matrix, MatrixView? factor = null)
    {
        if (factor is { } lower)
        {
            var scaled = MatrixView.Reuse(ref _copy, matrix.Rows, matrix.Rows);
            matrix.CopyTo(scaled);
            scaled.MirrorLower();
            algebra.SolveLeft(lower, scaled);
            algebra.SolveRight(scaled, lower.Transposed);
            matrix = scaled;
        }

        _solver.FindValues(matrix);
        return matrix.Rows == 0 ? double.PositiveInfinity : _solver.Values[0];
    }

    /// <summary>The least Ritz value less its residual, with a basis that is kept orthogonal.</summary>
    private double Lanczos(MatrixView matrix, MatrixView? factor, double tolerance)
    {
        int size = matrix.Rows, steps = Math.Min(size, MostSteps);
        MatrixView basis = MatrixView.Reuse(ref _basis, size, steps + 1), bands = MatrixView.Reuse(ref _bands, steps, 5);
        Span<double> scratch = MatrixView.Reuse(ref _scratch, size, 1).Column(0);
        double length = FillIrregularly(basis.Column(0)), norm = 0;
        for (int k = 0; k < steps; k++)
        {
            Span<double> current = basis.Column(k), next = basis.Column(k + 1);
            DenseKernels.Scale(current, 1 / length, current);
            Apply(matrix, factor, current, scratch, next);
            MatrixView known = basis.Block(0, 0, size, k + 1);
            bands[k, 0] = 0;
            for (int pass = 0; pass < 2; pass++)
            {
                algebra.Multiply(1, known.Transposed, next, 0, scratch);
                algebra.Multiply(-1, known, scratch, 1, next);
                bands[k, 0] += scratch[k];
            }

            length = bands[k, 1] = Math.Sqrt(DenseKernels.Dot(next, next));
            norm = Math.Max(norm, Math.Abs(bands[k, 0]) + length);
            if (!(norm is > 1e-100 and < 1e100))
            {
                break;
            }

            bool isInvariant = length <= 1e-13 * norm;
            if (isInvariant || (k + 1 >= LeastSteps && (k + 1) % StepsPerTest == 0))
            {
                (double value, double residual) = LeastRitzValue(bands.Block(0, 0, k + 1, 5), norm);
                if (isInvariant || residual <= tolerance * Math.Max(1, Math.Abs(value)))
                {
                    return value - residual;
                }
            }
        }

        return Compute(matrix, factor);
    }

    /// <summary>Fills a start that no structure of the matrix is likely to be orthogonal to, and returns its length.</summary>
    private static double FillIrregularly(Span<double> vector)
    {
        ulong state = 1;
        foreach (ref double entry in vector)
        {
            state = (state * 6364136223846793005) + 1442695040888963407;
            entry = Math.ScaleB((long)state, -63);
        }

        return Math.Sqrt(DenseKernels.Dot(vector, vector));
    }

    private void Apply(MatrixView matrix, MatrixView? factor, ReadOnlySpan<double> x, Span<double> scratch, Span<double> y)
    {
        if (matrix.Rows >= 1024 && algebra.Deadline.Expired)
        {
            throw new DeadlineException();
        }

        if (factor is not { } lower)
        {
            algebra.MultiplySymmetric(matrix, x, y);
            return;
        }

        x.CopyTo(scratch);
        algebra.Solve(lower.Transposed, scratch);
        algebra.MultiplySymmetric(matrix, scratch, y);
        algebra.Solve(lower, y);
    }

    /// <summary>The first two columns hold the tridiagonal matrix, and the other three are workspace.</summary>
    private (double Value, double Residual) LeastRitzValue(MatrixView bands, double norm)
    {
        int count = bands.Rows, least = 0;
        bands.Block(0, 0, count, 2).CopyTo(bands.Block(0, 2, count, 2));
        Span<double> values = bands.Column(2);
        var lastRow = new MatrixView(bands.Array, 4 * bands.Stride, 1, count, 1);
        bands.Column(4).Clear();
        lastRow[0, count - 1] = 1;
        algebra.Work += TridiagonalQl.Solve(values, bands.Column(3), lastRow, Roundoff * norm);
        for (int k = 1; k < count; k++)
        {
            least = values[k] < values[least] ? k : least;
        }

        return (values[least], Math.Abs(lastRow[0, least] * bands[count - 1, 1]));
    }
}
