namespace Thalweg.Numerics.Dense;

/// <summary>Each triangle is halved until the kernels can take it, which leaves nearly all the work to products.</summary>
internal sealed unsafe partial class DenseAlgebra
{
    private const int Small = VectorKernels.LargestTriangle;

    private double[] _scratch = [];

    /// <summary>
    /// Overwrites the lower triangle of A by L with L L' = A, and leaves the rest alone. False if a pivot is not positive and
    /// finite.
    /// </summary>
    public bool Cholesky(MatrixView a) => Factor(a, [], []) == 0;

    /// <summary>
    /// As <see cref="Cholesky"/>, for a matrix that is nearly singular. A pivot of at most tolerance times its diagonal entry
    /// of A is replaced by boost times that entry (by boost, if the entry is not positive). A huge boost makes solves return zero
    /// for that unknown. Returns the number of pivots replaced, or -1 if one is not finite.
    /// </summary>
    public int BoostedCholesky(MatrixView a, double tolerance = 1e-15, double boost = 1e64)
    {
        var rules = MatrixView.Reuse(ref _scratch, a.Rows, 2);
        for (int j = 0; j < a.Rows; j++)
        {
            (rules[j, 0], rules[j, 1]) = a[j, j] > 0 ? (tolerance * a[j, j], boost * a[j, j]) : (0, boost);
        }

        return Factor(a, rules.Column(0), rules.Column(1));
    }

    /// <summary>x = inverse(T) x.</summary>
    public void Solve(MatrixOperand triangle, Span<double> x)
    {
        const int Band = 8;
        MatrixView l = triangle.Stored;
        for (int done = 0, size = l.Rows; done < size; done += Band)
        {
            int count = Math.Min(Band, size - done), first = triangle.IsTransposed ? size - done - count : done;
            int end = first + count;
            MatrixView below = l.Block(end, first, size - end, count);
            if (triangle.IsTransposed)
            {
                Multiply(-1, below.Transposed, x[end..], 1, x[first..end]);
                for (int j = end - 1; j >= first; j--)
                {
                    x[j] = (x[j] - DenseKernels.Dot(l.Column(j)[(j + 1)..end], x[(j + 1)..])) / l[j, j];
                }
            }
            else
            {
                for (int j = first; j < end; j++)
                {
                    DenseKernels.AddMultiple(x[(j + 1)..], -(x[j] /= l[j, j]), l.Column(j)[(j + 1)..end]);
                }

                Multiply(-1, below, x[first..end], 1, x[end..]);
            }
        }

        Work += 8L * l.Rows;
    }

    /// <summary>x = inverse(L L') x.</summary>
    public void SolveCholesky(MatrixView factor, Span<double> x)
    {
        Solve(factor, x);
        Solve(factor.Transposed, x);
    }

    /// <summary>B = inverse(T) B.</summary>
    public void SolveLeft(MatrixOperand triangle, MatrixView b) => Apply(b.Transposed, triangle.Transposed, invert: true);

    /// <summary>B = B inverse(T).</summary>
    public void SolveRight(MatrixView b, MatrixOperand triangle) => Apply(b, triangle, invert: true);

    /// <summary>B = T B.</summary>
    public void MultiplyLeft(MatrixOperand triangle, MatrixView b) => Apply(b.Transposed, triangle.Transposed, invert: false);

    /// <summary>B = B T.</summary>
    public void MultiplyRight(MatrixView b, MatrixOperand triangle) => Apply(b, triangle, invert: false);

    /// <summary>Writes inverse(L), with zeros above its diagonal.</summary>
    public void InvertTriangle(MatrixView lower, MatrixView inverse)
    {
        int size = lower.Rows, half = Half(size), rest = size - half;
        if (size <= Small)
        {
            inverse.SetIdentity();
            SolveRight(inverse, lower);
            return;
        }

        InvertTriangle(lower.Block(0, 0, half, half), inverse.Block(0, 0, half, half));
        InvertTriangle(lower.Block(half, half, rest, rest), inverse.Block(half, half, rest, rest));
        inverse.Block(0, half, half, rest).Clear();
        MatrixView corner = inverse.Block(half, 0, rest, half);
        for (int j = 0; j < half; j++)
        {
            DenseKernels.Scale(corner.Column(j), -1, lower.Column(j)[half..]);
        }

        MultiplyLeft(inverse.Block(half, half, rest, rest), corner);
        SolveRight(corner, lower.Block(0, 0, half, half));
    }

    /// <summary>Writes both triangles of inverse(L L').</summary>
    public void InvertCholesky(MatrixView factor, MatrixView inverse)
    {
        InvertTriangle(factor, inverse);
        Square(inverse);
        inverse.MirrorLower();
    }

    /// <summary>About half, and a whole number of tiles or strips.</summary>
    private static int Half(int size) => size > 4 * Small ? (size + 48) / 96 * 48 : (size + 16) / 32 * 16;

    /// <summary>Overwrites an L with zeros above its diagonal by the lower triangle of L' L.</summary>
    private void Square(MatrixView l)
    {
        int size = l.Rows, half = Half(size), rest = size - half;
        if (size <= Small)
        {
            var copy = MatrixView.Reuse(ref _scratch, size, size);
            l.CopyTo(copy);
            RankUpdate(1, copy.Transposed, 0, l);
            return;
        }

        MatrixView head = l.Block(0, 0, half, half), corner = l.Block(half, 0, rest, half);
        MatrixView tail = l.Block(half, half, rest, rest);
        Square(head);
        RankUpdate(1, corner.Transposed, 1, head);
        MultiplyLeft(tail.Transposed, corner);
        Square(tail);
    }

    private int Factor(MatrixView a, ReadOnlySpan<double> floors, ReadOnlySpan<double> replacements)
    {
        int size = a.Rows, half = Half(size), rest = size - half;
        Require(a.Columns == size);
        if (size <= Small)
        {
            Work += size * (20 + size);
            fixed (double* entries = a.Array, floor = floors, replacement = replacements)
            {
                return size == 0 ? 0 : Kernels.Cholesky(Strided.Of(a, entries), size, floor, replacement);
            }
        }

        MatrixView head = a.Block(0, 0, half, half), corner = a.Block(half, 0, rest, half);
        MatrixView tail = a.Block(half, half, rest, rest);
        int replaced = Factor(head, floors, replacements), skip = floors.IsEmpty ? 0 : half;
        if (replaced < 0)
        {
            return -1;
        }

        SolveRight(corner, head.Transposed);
        RankUpdate(-1, corner, 1, tail);
        int more = Factor(tail, floors[skip..], replacements[skip..]);
        return more < 0 ? -1 : replaced + more;
    }

    /// <summary>X = X inverse(T), or else X = X T.</summary>
    private void Apply(MatrixOperand x, MatrixOperand triangle, bool invert)
    {
        int size = triangle.Rows, rows = x.Rows, half = Half(size), rest = size - half;
        Require(x.Columns == size && triangle.Columns == size);
        if (rows == 0 || size == 0)
        {
            return;
        }

        if (size <= Small)
        {
            ApplySmall(x, triangle, invert);
            return;
        }

        // The source columns of X act on the target columns, through the corner of T.
        (int source, int sources, int target, int targets) =
            triangle.IsTransposed ? (0, half, half, rest) : (half, rest, 0, half);
        MatrixOperand from = x.Block(0, source, rows, sources), to = x.Block(0, target, rows, targets);
        MatrixOperand ofSource = triangle.Block(source, source, sources, sources);
        MatrixOperand ofTarget = triangle.Block(target, target, targets, targets);
        MatrixOperand corner = triangle.Block(source, target, sources, targets);
        Apply(invert ? from : to, invert ? ofSource : ofTarget, invert);
        (MatrixOperand left, MatrixOperand right) = x.IsTransposed ? (corner.Transposed, from.Transposed) : (from, corner);
        Multiply(invert ? -1 : 1, left, right, 1, to.Stored);
        Apply(invert ? to : from, invert ? ofTarget : ofSource, invert);
    }

    private void ApplySmall(MatrixOperand x, MatrixOperand triangle, bool invert)
    {
        int size = triangle.Rows;
        Work += 50 + ((x.Rows + 8L) * size * (size + 16) / 24);
        fixed (double* entries = x.Stored.Array, coefficients = triangle.Stored.Array)
        {
            Strided columns = Strided.Of(x, entries), upper = Strided.Of(triangle, coefficients);
            if (!triangle.IsTransposed)
            {
                // Read backwards, a lower triangle is an upper one.
                columns = new(columns.At(0, size - 1), columns.RowStep, -columns.ColumnStep);
                upper = new(upper.At(size - 1, size - 1), -upper.RowStep, -upper.ColumnStep);
            }

            Kernels.ApplyTriangle(columns, x.Rows, upper, size, invert);
        }
    }
}
