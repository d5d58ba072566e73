namespace Thalweg.Numerics.Dense;

/// <summary>
/// Products, Cholesky factors and triangular solves of dense matrices. It owns its workspace, so keep one for each calling
/// thread. Results do not depend on the number of threads. Large operations throw <see cref="DeadlineException"/> when time is
/// up. A triangular argument is a lower triangular L or <c>L.Transposed</c>; what is stored above its diagonal is never read. No
/// result may overlap an argument. Dot products and y += a x are in <see cref="DenseKernels"/>.
/// </summary>
internal sealed unsafe partial class DenseAlgebra
{
    /// <summary>The multiplications that are worth a thread, and those from which a product looks at the deadline.</summary>
    private const long ThreadShare = 1 << 21, LongProduct = 1 << 24;

    private readonly BlockedProduct?[] _products;

    public DenseAlgebra(int threads, Deadline deadline)
        : this(threads, deadline, VectorKernels.WidestBits)
    {
    }

    /// <summary>With vectors of 512, 256, 128 or 64 bits, which are emulated if the processor lacks them.</summary>
    public DenseAlgebra(int threads, Deadline deadline, int vectorBits) =>
        (_products, Deadline, Kernels) = (new BlockedProduct[Math.Max(1, threads)], deadline, VectorKernels.OfWidth(vectorBits));

    public int Threads => _products.Length;

    public Deadline Deadline { get; set; }

    /// <summary>The work of all operations so far, in units of about a nanosecond.</summary>
    public long Work { get; set; }

    public VectorKernels Kernels { get; }

    /// <summary>y = alpha A x + beta y. With beta = 0, y is not read.</summary>
    public void Multiply(double alpha, MatrixOperand a, ReadOnlySpan<double> x, double beta, Span<double> y)
    {
        Scale(y[..a.Rows], beta);
        MatrixView stored = a.Stored;
        if (stored.Rows > 0 && stored.Columns > 0)
        {
            fixed (double* entries = stored.Array, source = x[..a.Columns], target = y)
            {
                Kernels.AddProduct(
                    alpha, Strided.Of(stored, entries), stored.Rows, stored.Columns, a.IsTransposed, source, target);
            }
        }

        Work += 20 + ((stored.Rows + 16L) * stored.Columns / 10);
    }

    /// <summary>y = A x for the symmetric A with the given lower triangle.</summary>
    public void MultiplySymmetric(MatrixView lower, ReadOnlySpan<double> x, Span<double> y)
    {
        int size = lower.Rows;
        y[..size].Clear();
        if (size > 0)
        {
            fixed (double* entries = lower.Array, source = x[..size], target = y)
            {
                Kernels.AddSymmetricProduct(Strided.Of(lower with { Columns = size }, entries), size, source, target);
            }
        }

        Work += 20 + ((size + 60L) * size / 10);
    }

    /// <summary>C = alpha A B + beta C. With beta = 0, C is not read.</summary>
    public void Multiply(double alpha, MatrixOperand a, MatrixOperand b, double beta, MatrixView c) =>
        Product(alpha, a, b, beta, c, BlockedProduct.Everywhere);

    /// <summary>C = alpha A B + beta C on and below the diagonal. The entries above it are left alone.</summary>
    public void MultiplyLower(double alpha, MatrixOperand a, MatrixOperand b, double beta, MatrixView c) =>
        Product(alpha, a, b, beta, c, 0);

    /// <summary>C = alpha A A' + beta C on and below the diagonal.</summary>
    public void RankUpdate(double alpha, MatrixOperand a, double beta, MatrixView c) =>
        MultiplyLower(alpha, a, a.Transposed, beta, c);

    private static void Scale(Span<double> values, double factor)
    {
        if (factor == 0)
        {
            values.Clear();
        }
        else if (factor != 1)
        {
            DenseKernels.Scale(values, factor, values);
        }
    }

    private static void Require(bool sizesAgree)
    {
        if (!sizesAgree)
        {
            throw new ArgumentException("The sizes of the matrices do not agree.");
        }
    }

    private void Product(double alpha, MatrixOperand a, MatrixOperand b, double beta, MatrixView c, int diagonal)
    {
        (int rows, int columns, int depth) = (c.Rows, c.Columns, a.Columns);
        Require(a.Rows == rows && b.Columns == columns && b.Rows == depth);
        long multiplications = (long)rows * columns * depth;
        if (multiplications == 0)
        {
            for (int j = 0; j < columns && j + diagonal < rows && rows > 0; j++)
            {
                Scale(c.Column(j)[Math.Max(0, j + diagonal)..], beta);
            }

            return;
        }

        Work += 50 + (multiplications / (diagonal == 0 ? 40 : 20)) + ((long)rows * (columns + depth) / 4);
        fixed (double* left = a.Stored.Array, right = b.Stored.Array, result = c.Array)
        {
            var task = new ProductTask(
                alpha, Strided.Of(a, left), Strided.Of(b, right), beta, Strided.Of(c, result), rows, columns, depth, diagonal);
            Deadline? deadline = multiplications >= LongProduct ? Deadline : null;
            int parts = (int)Math.Min(Threads, multiplications / ThreadShare);
            if (!(parts > 1 ? RunParts(task, parts, deadline) : ProductOf(0).Run(task, deadline)))
            {
                throw new DeadlineException();
            }
        }
    }

    private BlockedProduct ProductOf(int thread) => _products[thread] ??= new(Kernels);

    private bool RunParts(ProductTask task, int parts, Deadline? deadline)
    {
        bool isComplete = true;
        Parallel.For(0, parts, index =>
        {
            if (task.Part(index, parts) is { Rows: > 0, Columns: > 0 } part && !ProductOf(index).Run(part, deadline))
            {
                isComplete = false;
            }
        });
        return isComplete;
    }
}
