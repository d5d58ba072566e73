using System.Runtime.CompilerServices;

namespace Thalweg.Numerics.Dense;

/// <summary>
/// Small triangles. A strip of rows, four registers high, is copied to the stack and worked on a column at a time.
/// </summary>
internal sealed unsafe partial class VectorKernels<T>
{
    private static int StripRows => 4 * T.Count;

    [MethodImpl(Hot)]
    public override void ApplyTriangle(Strided x, int rows, Strided upper, int size, bool invert)
    {
        double* room = stackalloc double[(StripRows * LargestTriangle) + 8], scales = stackalloc double[LargestTriangle];
        double* strip = Align(room);
        for (int j = 0; j < size; j++)
        {
            scales[j] = invert ? 1 / *upper.At(j, j) : *upper.At(j, j);
        }

        for (int i = 0; i < rows; i += StripRows)
        {
            int height = Math.Min(StripRows, rows - i);
            if (height < StripRows)
            {
                new Span<double>(strip, StripRows * size).Clear();
            }

            Copy(x.From(i, 0), new(strip, 1, StripRows), height, size);
            for (int k = 0; k < size; k++)
            {
                int j = invert ? k : size - 1 - k;
                Combine(strip, StripRows, j, upper.At(0, j), upper.RowStep, invert ? -1 : scales[j], invert ? -scales[j] : 1);
            }

            Copy(new(strip, 1, StripRows), x.From(i, 0), height, size);
        }
    }

    [MethodImpl(Hot)]
    public override int Cholesky(Strided a, int size, double* floors, double* replacements)
    {
        const int Stride = LargestTriangle;
        double* room = stackalloc double[(Stride * Stride) + 8];
        double* l = Align(room);
        new Span<double>(l, Stride * size).Clear();
        CopyTrapezoid(a.Start, a.ColumnStep, l, Stride, size, size, 0);
        int replaced = 0;
        for (int j = 0; j < size; j++)
        {
            int top = j - (j % StripRows);
            for (int i = top; i < size; i += StripRows)
            {
                Combine(l + i, Stride, j, l + j, Stride, -1, -1);
            }

            double* column = l + (j * Stride);
            double pivot = column[j];
            if (!double.IsFinite(pivot) || (floors is null && pivot <= 0))
            {
                return -1;
            }

            if (floors is not null && pivot <= floors[j])
            {
                pivot = replacements[j];
                replaced++;
            }

            double root = Math.Sqrt(pivot);
            T scale = T.Broadcast(1 / root);
            for (int i = top; i < size; i += T.Count)
            {
                T.Store(T.Multiply(scale, T.Load(column + i)), column + i);
            }

            *a.At(j, j) = root;
        }

        CopyTrapezoid(l, Stride, a.Start, a.ColumnStep, size, size, 1);
        return replaced;
    }

    private static double* Align(double* address) => (double*)(((nint)address + 63) & ~63);

    /// <summary>
    /// Column j of a strip becomes after (before times itself + the sum of the earlier columns times their weights).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Combine(double* strip, nint stride, int j, double* weights, nint step, double before, double after)
    {
        double* own = strip + (j * stride);
        T factor = T.Broadcast(before);
        T s0 = T.Multiply(factor, T.Load(own)), s1 = T.Multiply(factor, T.Load(own + T.Count));
        T s2 = T.Multiply(factor, T.Load(own + (2 * T.Count))), s3 = T.Multiply(factor, T.Load(own + (3 * T.Count)));
        for (; strip < own; strip += stride, weights += step)
        {
            T weight = T.Broadcast(*weights);
            T.Accumulate(ref s0, weight, T.Load(strip));
            T.Accumulate(ref s1, weight, T.Load(strip + T.Count));
            T.Accumulate(ref s2, weight, T.Load(strip + (2 * T.Count)));
            T.Accumulate(ref s3, weight, T.Load(strip + (3 * T.Count)));
        }

        factor = T.Broadcast(after);
        T.Store(T.Multiply(factor, s0), own);
        T.Store(T.Multiply(factor, s1), own + T.Count);
        T.Store(T.Multiply(factor, s2), own + (2 * T.Count));
        T.Store(T.Multiply(factor, s3), own + (3 * T.Count));
    }
}
