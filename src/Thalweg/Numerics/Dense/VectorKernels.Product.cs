using System.Runtime.CompilerServices;

namespace Thalweg.Numerics.Dense;

/// <summary>
/// A tile of a product is a sum of outer products in twelve registers. Every entry is summed in the same order, whether its tile
/// is whole or cut, so the way a product is divided among threads does not show in the result.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe partial class VectorKernels<T> : VectorKernels
    where T : struct, ILanes<T>
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    private interface IHeight
    {
        static abstract int Registers { get; }
    }

    private static int TileRows => 3 * T.Count;

    [MethodImpl(Hot)]
    public override void PackLeft(Strided a, int rows, int depth, double* packed)
    {
        int whole = a.RowStep == 1 ? rows - (rows % TileRows) : 0;
        nint panelLength = (nint)TileRows * depth;
        for (int k = 0; k < depth && whole > 0; k++)
        {
            double* source = a.At(0, k), end = source + whole;
            for (double* target = packed + (k * TileRows); source < end; source += TileRows, target += panelLength)
            {
                T.Store(T.Load(source), target);
                T.Store(T.Load(source + T.Count), target + T.Count);
                T.Store(T.Load(source + (2 * T.Count)), target + (2 * T.Count));
            }
        }

        for (int i = whole; i < rows; i += TileRows)
        {
            double* panel = packed + ((nint)i * depth);
            if (rows - i < TileRows)
            {
                new Span<double>(panel, (int)panelLength).Clear();
            }

            Copy(a.From(i, 0), new(panel, 1, TileRows), Math.Min(TileRows, rows - i), depth);
        }
    }

    [MethodImpl(Hot)]
    public override void MultiplyPacked(in PackedProduct product)
    {
        double* spare = stackalloc double[TileRows * TileColumns];
        new Span<double>(spare, TileRows * TileColumns).Clear();
        double* b = product.B.Start;
        for (int j = 0; j < product.Columns; j += TileColumns, b += product.GroupStep)
        {
            int columns = Math.Min(TileColumns, product.Columns - j), top = Math.Max(0, j + product.Diagonal);
            for (int i = top - (top % T.Count), end; i < product.Rows; i = end)
            {
                int within = i % TileRows;
                end = Math.Min(i - within + TileRows, product.Rows);
                double* a = product.A + ((nint)(i - within) * product.Depth) + within, c = product.C.At(i, j);
                int rows = end - i, diagonal = product.Diagonal + j - i;
                if (columns == TileColumns && rows % T.Count == 0 && diagonal <= 1 - TileColumns)
                {
                    Tile(product, a, b, c, product.C.ColumnStep, rows, columns);
                    continue;
                }

                if (product.Beta != 0)
                {
                    CopyTrapezoid(c, product.C.ColumnStep, spare, TileRows, rows, columns, diagonal);
                }

                Tile(product, a, b, spare, TileRows, rows, columns);
                CopyTrapezoid(spare, TileRows, c, product.C.ColumnStep, rows, columns, diagonal);
            }
        }
    }

    [MethodImpl(Hot)]
    private static void Copy(Strided source, Strided target, int rows, int columns)
    {
        nint from = source.RowStep, to = target.RowStep, nextFrom = source.ColumnStep, nextTo = target.ColumnStep;
        int i = 0;
        for (; from == 1 && to == 1 && i + T.Count <= rows; i += T.Count)
        {
            double* s = source.At(i, 0), t = target.At(i, 0);
            for (int j = columns; j > 0; j--, s += nextFrom, t += nextTo)
            {
                T.Store(T.Load(s), t);
            }
        }

        for (; i + 4 <= rows; i += 4)
        {
            double* s = source.At(i, 0), t = target.At(i, 0);
            for (int j = columns; j > 0; j--, s += nextFrom, t += nextTo)
            {
                (t[0], t[to], t[2 * to], t[3 * to]) = (s[0], s[from], s[2 * from], s[3 * from]);
            }
        }

        for (; i < rows; i++)
        {
            double* s = source.At(i, 0), t = target.At(i, 0);
            for (int j = columns; j > 0; j--, s += nextFrom, t += nextTo)
            {
                *t = *s;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyTrapezoid(double* source, nint from, double* target, nint to, int rows, int columns, int diagonal)
    {
        for (int j = 0; j < columns; j++, source += from, target += to)
        {
            for (nint i = Math.Max(0, j + diagonal); i < rows; i++)
            {
                target[i] = source[i];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Tile(in PackedProduct product, double* a, double* b, double* c, nint stride, int rows, int columns)
    {
        if (rows > 2 * T.Count)
        {
            Tile<Three>(product, a, b, c, stride, columns);
        }
        else if (rows > T.Count)
        {
            Tile<Two>(product, a, b, c, stride, columns);
        }
        else
        {
            Tile<One>(product, a, b, c, stride, columns);
        }
    }

    [MethodImpl(Hot)]
    private static void Tile<THeight>(in PackedProduct product, double* a, double* b, double* c, nint stride, int columns)
        where THeight : struct, IHeight
    {
        // Columns beyond the last repeat the first, and the caller drops them.
        nint step = product.B.RowStep, across = product.B.ColumnStep;
        nint second = columns > 1 ? across : 0, third = columns > 2 ? 2 * across : 0, fourth = columns > 3 ? 3 * across : 0;
        T r0 = default, r1 = default, r2 = default, r3 = default;
        T s0 = default, s1 = default, s2 = default, s3 = default;
        T t0 = default, t1 = default, t2 = default, t3 = default;
        double* end = a + ((nint)product.Depth * TileRows);
        do
        {
            T x = T.Load(a);
            T y = THeight.Registers > 1 ? T.Load(a + T.Count) : default;
            T z = THeight.Registers > 2 ? T.Load(a + (2 * T.Count)) : default;
            Accumulate<THeight>(ref r0, ref s0, ref t0, x, y, z, T.Broadcast(*b));
            Accumulate<THeight>(ref r1, ref s1, ref t1, x, y, z, T.Broadcast(b[second]));
            Accumulate<THeight>(ref r2, ref s2, ref t2, x, y, z, T.Broadcast(b[third]));
            Accumulate<THeight>(ref r3, ref s3, ref t3, x, y, z, T.Broadcast(b[fourth]));
            a += TileRows;
            b += step;
        }
        while (a < end);

        Finish(product, c, stride, r0, r1, r2, r3);
        if (THeight.Registers > 1)
        {
            Finish(product, c + T.Count, stride, s0, s1, s2, s3);
        }

        if (THeight.Registers > 2)
        {
            Finish(product, c + (2 * T.Count), stride, t0, t1, t2, t3);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate<THeight>(ref T r, ref T s, ref T t, T x, T y, T z, T factor)
        where THeight : struct, IHeight
    {
        T.Accumulate(ref r, x, factor);
        if (THeight.Registers > 1)
        {
            T.Accumulate(ref s, y, factor);
        }

        if (THeight.Registers > 2)
        {
            T.Accumulate(ref t, z, factor);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Finish(in PackedProduct product, double* c, nint stride, T s0, T s1, T s2, T s3)
    {
        T alpha = T.Broadcast(product.Alpha);
        if (product.Beta == 0)
        {
            T.Store(T.Multiply(alpha, s0), c);
            T.Store(T.Multiply(alpha, s1), c + stride);
            T.Store(T.Multiply(alpha, s2), c + (2 * stride));
            T.Store(T.Multiply(alpha, s3), c + (3 * stride));
            return;
        }

        T beta = T.Broadcast(product.Beta);
        T.Store(T.MultiplyAdd(alpha, s0, T.Multiply(beta, T.Load(c))), c);
        T.Store(T.MultiplyAdd(alpha, s1, T.Multiply(beta, T.Load(c + stride))), c + stride);
        T.Store(T.MultiplyAdd(alpha, s2, T.Multiply(beta, T.Load(c + (2 * stride)))), c + (2 * stride));
        T.Store(T.MultiplyAdd(alpha, s3, T.Multiply(beta, T.Load(c + (3 * stride)))), c + (3 * stride));
    }

    private readonly struct One : IHeight
    {
        public static int Registers => 1;
    }

    private readonly struct Two : IHeight
    {
        public static int Registers => 2;
    }

    private readonly struct Three : IHeight
    {
        public static int Registers => 3;
    }
}
