using System.Runtime.CompilerServices;

namespace Thalweg.Numerics.Dense;

/// <summary>Products with a vector. They take several columns at a time, since loads and stores are what limits them.</summary>
internal sealed unsafe partial class VectorKernels<T>
{
    [MethodImpl(Hot)]
    public override void AddProduct(double alpha, Strided a, int rows, int columns, bool transpose, double* x, double* y)
    {
        int j = 0;
        for (; j + 4 <= columns; j += 4)
        {
            if (transpose)
            {
                AddDots(alpha, a.At(0, j), a.ColumnStep, rows, x, y + j);
            }
            else
            {
                AddColumns(alpha, a.At(0, j), a.ColumnStep, rows, x + j, y);
            }
        }

        for (; j < columns; j++)
        {
            if (transpose)
            {
                y[j] += alpha * DenseKernels.Dot(new(a.At(0, j), rows), new(x, rows));
            }
            else
            {
                DenseKernels.AddMultiple(new(y, rows), alpha * x[j], new(a.At(0, j), rows));
            }
        }
    }

    [MethodImpl(Hot)]
    public override void AddSymmetricProduct(Strided lower, int size, double* x, double* y)
    {
        for (int first = 0; first < size; first += 4)
        {
            int end = Math.Min(size, first + 4);
            for (int j = first; j < end; j++)
            {
                double* column = lower.At(0, j);
                double sum = column[j] * x[j];
                for (int i = j + 1; i < end; i++)
                {
                    sum += column[i] * x[i];
                    y[i] += column[i] * x[j];
                }

                y[j] += sum;
            }

            if (end < size)
            {
                AddDots(1, lower.At(end, first), lower.ColumnStep, size - end, x + end, y + first);
                AddColumns(1, lower.At(end, first), lower.ColumnStep, size - end, x + first, y + end);
            }
        }
    }

    [MethodImpl(Hot)]
    public override void UpdateAndMultiply(Strided lower, int size, int first, double* v, double* w, double* u, double* y)
    {
        nint block = Math.Max(2, T.Count), end = size, stride = lower.ColumnStep;
        for (nint j = first & ~1; j < end; j += 2)
        {
            double* left = lower.Start + (j * stride), right = left + stride;
            T v0 = T.Broadcast(v[j]), w0 = T.Broadcast(w[j]), v1 = T.Broadcast(v[j + 1]), w1 = T.Broadcast(w[j + 1]);
            T u0 = T.Broadcast(u[j]), u1 = T.Broadcast(u[j + 1]), dot0 = default, dot1 = default;
            nint i = j & -block, below = i + block;
            for (; i < end; i += T.Count)
            {
                T vi = T.Load(v + i), wi = T.Load(w + i);
                T a0 = T.MultiplyAdd(vi, w0, T.MultiplyAdd(wi, v0, T.Load(left + i)));
                T a1 = T.MultiplyAdd(vi, w1, T.MultiplyAdd(wi, v1, T.Load(right + i)));
                T.Store(a0, left + i);
                T.Store(a1, right + i);
                T ui = T.Load(u + i);
                T.Accumulate(ref dot0, a0, ui);
                T.Accumulate(ref dot1, a1, ui);
                if (i >= below)
                {
                    T.Store(T.MultiplyAdd(a1, u1, T.MultiplyAdd(a0, u0, T.Load(y + i))), y + i);
                }
            }

            y[j] += T.Sum(dot0);
            y[j + 1] += T.Sum(dot1);
        }
    }

    [MethodImpl(Hot)]
    private static void AddColumns(double alpha, double* a, nint stride, nint rows, double* x, double* y)
    {
        double x0 = alpha * x[0], x1 = alpha * x[1], x2 = alpha * x[2], x3 = alpha * x[3];
        T f0 = T.Broadcast(x0), f1 = T.Broadcast(x1), f2 = T.Broadcast(x2), f3 = T.Broadcast(x3);
        double* b = a + stride, c = b + stride, d = c + stride;
        nint i = 0;
        for (; i + T.Count <= rows; i += T.Count)
        {
            T sum = T.MultiplyAdd(f1, T.Load(b + i), T.MultiplyAdd(f0, T.Load(a + i), T.Load(y + i)));
            T.Store(T.MultiplyAdd(f3, T.Load(d + i), T.MultiplyAdd(f2, T.Load(c + i), sum)), y + i);
        }

        for (; i < rows; i++)
        {
            y[i] += (x0 * a[i]) + (x1 * b[i]) + (x2 * c[i]) + (x3 * d[i]);
        }
    }

    [MethodImpl(Hot)]
    private static void AddDots(double alpha, double* a, nint stride, nint rows, double* x, double* y)
    {
        T s0 = default, s1 = default, s2 = default, s3 = default;
        double* b = a + stride, c = b + stride, d = c + stride;
        nint i = 0;
        for (; i + T.Count <= rows; i += T.Count)
        {
            T factor = T.Load(x + i);
            T.Accumulate(ref s0, factor, T.Load(a + i));
            T.Accumulate(ref s1, factor, T.Load(b + i));
            T.Accumulate(ref s2, factor, T.Load(c + i));
            T.Accumulate(ref s3, factor, T.Load(d + i));
        }

        double y0 = T.Sum(s0), y1 = T.Sum(s1), y2 = T.Sum(s2), y3 = T.Sum(s3);
        for (; i < rows; i++)
        {
            (y0, y1, y2, y3) = (y0 + (x[i] * a[i]), y1 + (x[i] * b[i]), y2 + (x[i] * c[i]), y3 + (x[i] * d[i]));
        }

        (y[0], y[1], y[2], y[3]) = (y[0] + (alpha * y0), y[1] + (alpha * y1), y[2] + (alpha * y2), y[3] + (alpha * y3));
    }
}
