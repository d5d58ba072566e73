namespace Thalweg.Numerics.Dense;

/// <summary>
/// Products, Cholesky factors and triangular solves of dense matrices. It owns its workspace, so keep one for each calling thread.
/// Results do not depend on the number of threads. Large operations throw <see cref="DeadlineException"/> when time is up.
/// A triangular argument is a lower triangular L or <c>L.Transposed</c>; what is stored above its diagonal is never read.
/// No result may overlap an argument. Dot products and y += a x are in <see cref="DenseKernels"/>.
/// </summary>
internal sealed class DenseAlgebra(int threads, Deadline deadline)
{
    public int Threads => threads;

    public Deadline Deadline { get; set; } = deadline;

    /// <summary>The work of all operations so far, in units of about a nanosecond.</summary>
    public long Work { get; set; }

    /// <summary>y = alpha A x + beta y. With beta = 0, y is not read.</summary>
    public void Multiply(double alpha, MatrixOperand a, ReadOnlySpan<double> x, double beta, Span<double> y)
    {
        for (int i = 0; i < a.Rows; i++)
        {
            double sum = 0;
            for (int k = 0; k < a.Columns; k++)
            {
                sum += a[i, k] * x[k];
            }

            y[i] = (alpha * sum) + (beta == 0 ? 0 : beta * y[i]);
        }

        Work += (long)a.Rows * a.Columns;
    }

    /// <summary>y = A x for the symmetric A with the given lower triangle.</summary>
    public void MultiplySymmetric(MatrixView lower, ReadOnlySpan<double> x, Span<double> y)
    {
        y[..lower.Rows].Clear();
        for (int j = 0; j < lower.Rows; j++)
        {
            y[j] += DenseKernels.Dot(lower.Column(j)[j..], x[j..]);
            DenseKernels.AddMultiple(y[(j + 1)..], x[j], lower.Column(j)[(j + 1)..]);
        }

        Work += (long)lower.Rows * lower.Rows / 4;
    }

    /// <summary>C = alpha A B + beta C. With beta = 0, C is not read.</summary>
    public void Multiply(double alpha, MatrixOperand a, MatrixOperand b, double beta, MatrixView c) =>
        Product(alpha, a, b, beta, c, false);

    /// <summary>C = alpha A B + beta C on and below the diagonal. The entries above it are left alone.</summary>
    public void MultiplyLower(double alpha, MatrixOperand a, MatrixOperand b, double beta, MatrixView c) =>
        Product(alpha, a, b, beta, c, true);

    /// <summary>C = alpha A A' + beta C on and below the diagonal.</summary>
    public void RankUpdate(double alpha, MatrixOperand a, double beta, MatrixView c) =>
        MultiplyLower(alpha, a, a.Transposed, beta, c);

    /// <summary>
    /// Overwrites the lower triangle of A by L with L L' = A, and leaves the rest alone. False if a pivot is not positive and finite.
    /// </summary>
    public bool Cholesky(MatrixView a) => Factor(a, -1, 0) == 0;

    /// <summary>
    /// As <see cref="Cholesky"/>, for a matrix that is nearly singular. A pivot of at most tolerance times its diagonal entry
    /// of A is replaced by boost times that entry (by boost, if the entry is not positive). A huge boost makes solves return zero
    /// for that unknown. Returns the number of pivots replaced, or -1 if one is not finite.
    /// </summary>
    public int BoostedCholesky(MatrixView a, double tolerance = 1e-15, double boost = 1e64) => Factor(a, tolerance, boost);

    /// <summary>x = inverse(T) x.</summary>
    public void Solve(MatrixOperand triangle, Span<double> x)
    {
        MatrixView l = triangle.Stored;
        for (int k = 0, n = l.Rows; k < n; k++)
        {
            if (triangle.IsTransposed)
            {
                int j = n - 1 - k;
                x[j] = (x[j] - DenseKernels.Dot(l.Column(j)[(j + 1)..], x[(j + 1)..])) / l[j, j];
            }
            else
            {
                DenseKernels.AddMultiple(x[(k + 1)..], -(x[k] /= l[k, k]), l.Column(k)[(k + 1)..]);
            }
        }

        Work += (long)l.Rows * l.Rows / 4;
    }

    /// <summary>x = inverse(L L') x.</summary>
    public void SolveCholesky(MatrixView factor, Span<double> x)
    {
        Solve(factor, x);
        Solve(factor.Transposed, x);
    }

    /// <summary>B = inverse(T) B.</summary>
    public void SolveLeft(MatrixOperand triangle, MatrixView b)
    {
        for (int j = 0; j < b.Columns; j++)
        {
            Solve(triangle, b.Column(j));
        }
    }

    /// <summary>B = B inverse(T).</summary>
    public void SolveRight(MatrixView b, MatrixOperand triangle)
    {
        MatrixView flipped = Copy(b.Transposed);
        SolveLeft(triangle.Transposed, flipped);
        Copy(flipped.Transposed).CopyTo(b);
    }

    /// <summary>B = T B.</summary>
    public void MultiplyLeft(MatrixOperand triangle, MatrixView b) => Multiply(1, Full(triangle), Copy(b), 0, b);

    /// <summary>B = B T.</summary>
    public void MultiplyRight(MatrixView b, MatrixOperand triangle) => Multiply(1, Copy(b), Full(triangle), 0, b);

    /// <summary>Writes inverse(L), with zeros above its diagonal.</summary>
    public void InvertTriangle(MatrixView lower, MatrixView inverse)
    {
        inverse.SetIdentity();
        SolveLeft(lower, inverse);
    }

    /// <summary>Writes both triangles of inverse(L L').</summary>
    public void InvertCholesky(MatrixView factor, MatrixView inverse)
    {
        InvertTriangle(factor, inverse);
        SolveLeft(factor.Transposed, inverse);
        inverse.MirrorLower();
    }

    private static MatrixOperand Full(MatrixOperand triangle)
    {
        MatrixView copy = Copy(triangle.Stored);
        copy.ClearUpper();
        return new(copy, triangle.IsTransposed);
    }

    private static MatrixView Copy(MatrixOperand a)
    {
        var copy = MatrixView.Allocate(a.Rows, a.Columns);
        for (int k = 0; k < copy.Array.Length; k++)
        {
            copy.Array[k] = a[k % a.Rows, k / a.Rows];
        }

        return copy;
    }

    private void Product(double alpha, MatrixOperand a, MatrixOperand b, double beta, MatrixView c, bool lower)
    {
        MatrixView left = Copy(a.Transposed), right = Copy(b);
        for (int j = 0; j < c.Columns; j++)
        {
            for (int i = lower ? j : 0; i < c.Rows; i++)
            {
                c[i, j] = (alpha * DenseKernels.Dot(left.Column(i), right.Column(j))) + (beta == 0 ? 0 : beta * c[i, j]);
            }
        }

        Work += (long)c.Rows * c.Columns * a.Columns / 16;
    }

    private int Factor(MatrixView a, double tolerance, double boost)
    {
        int boosted = 0;
        Work += (long)a.Rows * a.Rows * a.Rows / 64;
        for (int j = 0; j < a.Rows; j++)
        {
            Span<double> column = a.Column(j)[j..];
            double entry = column[0];
            for (int k = 0; k < j; k++)
            {
                DenseKernels.AddMultiple(column, -a[j, k], a.Column(k)[j..]);
            }

            if (!double.IsFinite(column[0]) || (tolerance < 0 && column[0] <= 0))
            {
                return -1;
            }

            if (column[0] <= Math.Max(0, tolerance * entry))
            {
                column[0] = boost * (entry > 0 ? entry : 1);
                boosted++;
            }

            double root = Math.Sqrt(column[0]);
            foreach (ref double value in column)
            {
                value /= root;
            }
        }

        return boosted;
    }
}
