using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Thalweg.Numerics;

/// <summary>SIMD kernels on vectors and on matrices stored by columns.</summary>
internal static class DenseKernels
{
    /// <summary>The rows and columns beyond a matrix that <see cref="SubtractLowerProduct"/> may read and overwrite.</summary>
    public static int Padding => Math.Max(Vector<double>.Count, TileColumns) - 1;

    private const int TileColumns = 4;

    /// <summary>y += factor x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddMultiple(Span<double> y, double factor, ReadOnlySpan<double> x)
    {
        ref double source = ref MemoryMarshal.GetReference(x), target = ref MemoryMarshal.GetReference(y[..x.Length]);
        nuint i = 0, width = (nuint)Vector<double>.Count, length = (nuint)x.Length;
        for (; i + width <= length; i += width)
        {
            Vector.MultiplyAddEstimate(new(factor), Vector.LoadUnsafe(ref source, i), Vector.LoadUnsafe(ref target, i))
                .StoreUnsafe(ref target, i);
        }

        for (; i < length; i++)
        {
            Unsafe.Add(ref target, i) += factor * Unsafe.Add(ref source, i);
        }
    }

    /// <summary>y = factor x. The two may be the same.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(Span<double> y, double factor, ReadOnlySpan<double> x)
    {
        ref double source = ref MemoryMarshal.GetReference(x), target = ref MemoryMarshal.GetReference(y[..x.Length]);
        nuint i = 0, width = (nuint)Vector<double>.Count, length = (nuint)x.Length;
        for (; i + width <= length; i += width)
        {
            (factor * Vector.LoadUnsafe(ref source, i)).StoreUnsafe(ref target, i);
        }

        for (; i < length; i++)
        {
            Unsafe.Add(ref target, i) = factor * Unsafe.Add(ref source, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ref double left = ref MemoryMarshal.GetReference(x), right = ref MemoryMarshal.GetReference(y[..x.Length]);
        nuint i = 0, width = (nuint)Vector<double>.Count, length = (nuint)x.Length;
        double sum = 0;
        if (length >= 2 * width)
        {
            Vector<double> sums = Vector<double>.Zero;
            for (; i + width <= length; i += width)
            {
                sums = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref left, i), Vector.LoadUnsafe(ref right, i), sums);
            }

            sum = Vector.Sum(sums);
        }

        for (; i < length; i++)
        {
            sum += Unsafe.Add(ref left, i) * Unsafe.Add(ref right, i);
        }

        return sum;
    }

    /// <summary>The largest absolute value; NaN if there is one.</summary>
    public static double MaxNorm(ReadOnlySpan<double> x)
    {
        // Without the sign bit, doubles are ordered as their bits are, with NaN above infinity.
        ReadOnlySpan<long> bits = MemoryMarshal.Cast<double, long>(x);
        long largest = 0;
        int i = 0;
        if (bits.Length >= 4 * Vector<long>.Count)
        {
            Vector<long> lanes = Vector<long>.Zero;
            foreach (Vector<long> block in MemoryMarshal.Cast<long, Vector<long>>(bits))
            {
                lanes = Vector.Max(lanes, block & new Vector<long>(long.MaxValue));
            }

            for (int lane = 0; lane < Vector<long>.Count; lane++)
            {
                largest = Math.Max(largest, lanes[lane]);
            }

            i = bits.Length - (bits.Length % Vector<long>.Count);
        }

        foreach (long value in bits[i..])
        {
            largest = Math.Max(largest, value & long.MaxValue);
        }

        return BitConverter.Int64BitsToDouble(largest);
    }

    public static double SumNorm(ReadOnlySpan<double> x)
    {
        double sum = 0;
        foreach (double value in x)
        {
            sum += Math.Abs(value);
        }

        return sum;
    }

    /// <summary>
    /// C -= A B' on the lower triangle, for C of the given size and A and B of the given depth, all with one column stride.
    /// Entries just above the diagonal and in the <see cref="Padding"/> are overwritten.
    /// </summary>
    public static void SubtractLowerProduct(
        Span<double> c, ReadOnlySpan<double> a, ReadOnlySpan<double> b, int size, int depth, int stride)
    {
        Debug.Assert(c.Length >= ((size + TileColumns - 2) * stride) + size + Padding);
        Debug.Assert(Math.Min(a.Length, b.Length) >= ((depth - 1) * stride) + size + Padding);
        ref double left = ref MemoryMarshal.GetReference(a);
        for (int j = 0; j < size; j += TileColumns)
        {
            ref double target = ref c[j * stride], right = ref Unsafe.Add(ref MemoryMarshal.GetReference(b), j);
            int i = j;
            for (; Vector512.IsHardwareAccelerated && i + 16 <= size; i += 16)
            {
                WideTile(ref Unsafe.Add(ref target, i), ref Unsafe.Add(ref left, i), ref right, depth, (nuint)stride);
            }

            for (; i + (2 * Vector<double>.Count) <= size; i += 2 * Vector<double>.Count)
            {
                DoubleTile(ref Unsafe.Add(ref target, i), ref Unsafe.Add(ref left, i), ref right, depth, (nuint)stride);
            }

            for (; i < size; i += Vector<double>.Count)
            {
                SingleTile(ref Unsafe.Add(ref target, i), ref Unsafe.Add(ref left, i), ref right, depth, (nuint)stride);
            }
        }
    }

    private static void WideTile(ref double c, ref double a, ref double b, int depth, nuint stride)
    {
        Vector512<double> s0 = default, s1 = default, s2 = default, s3 = default;
        Vector512<double> t0 = default, t1 = default, t2 = default, t3 = default;
        for (nuint at = 0; depth > 0; depth--, at += stride)
        {
            Vector512<double> upper = Vector512.LoadUnsafe(ref a, at), lower = Vector512.LoadUnsafe(ref a, at + 8);
            Accumulate(ref s0, ref t0, upper, lower, Unsafe.Add(ref b, at));
            Accumulate(ref s1, ref t1, upper, lower, Unsafe.Add(ref b, at + 1));
            Accumulate(ref s2, ref t2, upper, lower, Unsafe.Add(ref b, at + 2));
            Accumulate(ref s3, ref t3, upper, lower, Unsafe.Add(ref b, at + 3));
        }

        Subtract(ref c, stride, s0, s1, s2, s3);
        Subtract(ref Unsafe.Add(ref c, 8), stride, t0, t1, t2, t3);
    }

    private static void DoubleTile(ref double c, ref double a, ref double b, int depth, nuint stride)
    {
        Vector<double> s0 = default, s1 = default, s2 = default, s3 = default;
        Vector<double> t0 = default, t1 = default, t2 = default, t3 = default;
        nuint width = (nuint)Vector<double>.Count;
        for (nuint at = 0; depth > 0; depth--, at += stride)
        {
            Vector<double> upper = Vector.LoadUnsafe(ref a, at), lower = Vector.LoadUnsafe(ref a, at + width);
            Accumulate(ref s0, ref t0, upper, lower, Unsafe.Add(ref b, at));
            Accumulate(ref s1, ref t1, upper, lower, Unsafe.Add(ref b, at + 1));
            Accumulate(ref s2, ref t2, upper, lower, Unsafe.Add(ref b, at + 2));
            Accumulate(ref s3, ref t3, upper, lower, Unsafe.Add(ref b, at + 3));
        }

        Subtract(ref c, stride, s0, s1, s2, s3);
        Subtract(ref Unsafe.Add(ref c, width), stride, t0, t1, t2, t3);
    }

    private static void SingleTile(ref double c, ref double a, ref double b, int depth, nuint stride)
    {
        Vector<double> s0 = default, s1 = default, s2 = default, s3 = default;
        for (nuint at = 0; depth > 0; depth--, at += stride)
        {
            Vector<double> column = Vector.LoadUnsafe(ref a, at);
            s0 = Vector.MultiplyAddEstimate(column, new(Unsafe.Add(ref b, at)), s0);
            s1 = Vector.MultiplyAddEstimate(column, new(Unsafe.Add(ref b, at + 1)), s1);
            s2 = Vector.MultiplyAddEstimate(column, new(Unsafe.Add(ref b, at + 2)), s2);
            s3 = Vector.MultiplyAddEstimate(column, new(Unsafe.Add(ref b, at + 3)), s3);
        }

        Subtract(ref c, stride, s0, s1, s2, s3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(
        ref Vector512<double> s, ref Vector512<double> t, Vector512<double> x, Vector512<double> y, double b)
    {
        var factor = Vector512.Create(b);
        s = Vector512.MultiplyAddEstimate(x, factor, s);
        t = Vector512.MultiplyAddEstimate(y, factor, t);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(ref Vector<double> s, ref Vector<double> t, Vector<double> x, Vector<double> y, double b)
    {
        var factor = new Vector<double>(b);
        s = Vector.MultiplyAddEstimate(x, factor, s);
        t = Vector.MultiplyAddEstimate(y, factor, t);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Subtract(
        ref double c, nuint stride, Vector512<double> s0, Vector512<double> s1, Vector512<double> s2, Vector512<double> s3)
    {
        (Vector512.LoadUnsafe(ref c) - s0).StoreUnsafe(ref c);
        (Vector512.LoadUnsafe(ref c, stride) - s1).StoreUnsafe(ref c, stride);
        (Vector512.LoadUnsafe(ref c, 2 * stride) - s2).StoreUnsafe(ref c, 2 * stride);
        (Vector512.LoadUnsafe(ref c, 3 * stride) - s3).StoreUnsafe(ref c, 3 * stride);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Subtract(
        ref double c, nuint stride, Vector<double> s0, Vector<double> s1, Vector<double> s2, Vector<double> s3)
    {
        (Vector.LoadUnsafe(ref c) - s0).StoreUnsafe(ref c);
        (Vector.LoadUnsafe(ref c, stride) - s1).StoreUnsafe(ref c, stride);
        (Vector.LoadUnsafe(ref c, 2 * stride) - s2).StoreUnsafe(ref c, 2 * stride);
        (Vector.LoadUnsafe(ref c, 3 * stride) - s3).StoreUnsafe(ref c, 3 * stride);
    }
}
