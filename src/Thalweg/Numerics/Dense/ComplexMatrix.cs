using System.Numerics;
using System.Runtime.InteropServices;

namespace Thalweg.Numerics.Dense;

/// <summary>A small square complex matrix, with the few kernels that a Hermitian cone needs.</summary>
/// <remarks>
/// A column holds its real parts and then its imaginary parts, each padded with zeros to whole vectors. The operands of a kernel
/// have the same order, and none is the matrix that it writes.
/// </remarks>
internal sealed class ComplexMatrix
{
    private const int MostSweeps = 40;

    /// <summary>Two columns are orthogonal if the square of their cosine is below this.</summary>
    private const double Orthogonal = 1e-28;

    private readonly int _order, _vectors, _stride;

    public ComplexMatrix(int order)
    {
        (_order, _vectors) = (order, (order + Vector<double>.Count - 1) / Vector<double>.Count);
        _stride = _vectors * Vector<double>.Count;
        Values = new double[2 * _stride * order];
    }

    public double[] Values { get; }

    private Span<Vector<double>> Vectors => MemoryMarshal.Cast<double, Vector<double>>(Values.AsSpan());

    public int PlaceOf(int row, int column, bool isImaginary) => (((2 * column) + (isImaginary ? 1 : 0)) * _stride) + row;

    public ref double Real(int row, int column) => ref Values[(2 * column * _stride) + row];

    public ref double Imaginary(int row, int column) => ref Values[(((2 * column) + 1) * _stride) + row];

    /// <summary>this = A B, or A B*.</summary>
    public void SetProduct(ComplexMatrix a, ComplexMatrix b, bool isAdjoint = false)
    {
        Span<Vector<double>> result = Vectors, left = a.Vectors;
        (double[] right, int vectors, int stride) = (b.Values, _vectors, _stride);
        (int step, int next, double sign) = isAdjoint ? (2 * stride, 1, -1.0) : (1, 2 * stride, 1.0);
        int end = 2 * vectors * _order;
        for (int j = 0; j < _order; j++)
        {
            for (int v = 0; v < vectors; v++)
            {
                Vector<double> xc = default, yc = default, xd = default, yd = default;
                for (int at = v, place = j * next; at < end; at += 2 * vectors, place += step)
                {
                    Vector<double> x = left[at], y = left[at + vectors], c = new(right[place]), d = new(right[place + stride]);
                    xc = Vector.MultiplyAddEstimate(x, c, xc);
                    yc = Vector.MultiplyAddEstimate(y, c, yc);
                    xd = Vector.MultiplyAddEstimate(x, d, xd);
                    yd = Vector.MultiplyAddEstimate(y, d, yd);
                }

                result[(2 * j * vectors) + v] = xc - (sign * yd);
                result[(((2 * j) + 1) * vectors) + v] = yc + (sign * xd);
            }
        }
    }

    /// <summary>
    /// Writes u v* + v u* on and below the diagonal from a row on, for u = a W e_i and v = W e_j.
    /// </summary>
    public void SetHermitianProduct(ComplexMatrix w, int i, int j, Complex a, int firstRow)
    {
        Span<Vector<double>> result = Vectors, first = w.Column(i), second = w.Column(j);
        int vectors = _vectors;
        for (int column = 0; column < _order; column++)
        {
            Complex p = a * new Complex(w.Real(column, j), -w.Imaginary(column, j));
            Complex q = Complex.Conjugate(a * new Complex(w.Real(column, i), w.Imaginary(column, i)));
            for (int v = Math.Max(firstRow, column) / Vector<double>.Count; v < vectors; v++)
            {
                Vector<double> x = first[v], y = first[v + vectors], r = second[v], s = second[v + vectors];
                result[(2 * column * vectors) + v] = (p.Real * x) - (p.Imaginary * y) + ((q.Real * r) - (q.Imaginary * s));
                result[(((2 * column) + 1) * vectors) + v] =
                    (p.Real * y) + (p.Imaginary * x) + ((q.Real * s) + (q.Imaginary * r));
            }
        }
    }

    public void SetAdjoint(ComplexMatrix source)
    {
        for (int j = 0; j < _order; j++)
        {
            for (int i = 0; i < _order; i++)
            {
                Real(i, j) = source.Real(j, i);
                Imaginary(i, j) = -source.Imaginary(j, i);
            }
        }
    }

    public void ScaleColumn(int column, double factor)
    {
        foreach (ref Vector<double> x in Column(column))
        {
            x *= factor;
        }
    }

    /// <summary>
    /// Replaces a Hermitian matrix, given by its lower triangle, by L with L L* equal to it. False if it has none.
    /// </summary>
    public bool Cholesky()
    {
        Span<Vector<double>> all = Vectors;
        int vectors = _vectors;
        for (int j = 0; j < _order; j++)
        {
            int first = j / Vector<double>.Count, own = 2 * j * vectors;
            double scale = 0;
            for (int v = first; v < vectors; v++)
            {
                Vector<double> real = all[own + v], imaginary = all[own + vectors + v];
                for (int k = 0, at = v; k < j; k++, at += 2 * vectors)
                {
                    Vector<double> x = all[at], y = all[at + vectors], c = new(Real(j, k)), d = new(Imaginary(j, k));
                    real -= Vector.MultiplyAddEstimate(x, c, y * d);
                    imaginary -= Vector.MultiplyAddEstimate(y, c, -x * d);
                }

                if (v == first)
                {
                    double pivot = real[j % Vector<double>.Count];
                    if (!(pivot > 0))
                    {
                        return false;
                    }

                    scale = 1 / Math.Sqrt(pivot);
                }

                all[own + v] = scale * real;
                all[own + vectors + v] = scale * imaginary;
            }

            for (int i = 0; i < j; i++)
            {
                Real(i, j) = Imaginary(i, j) = 0;
            }

            Imaginary(j, j) = 0;
        }

        return true;
    }

    /// <summary>
    /// Rotates pairs of columns until all are orthogonal (Hestenes 1958), and writes their squared lengths, which are then the
    /// squares of the singular values. Returns the number of sweeps.
    /// </summary>
    public int Orthogonalize(Span<double> squares)
    {
        int sweeps = 0;
        for (bool hasRotated = true; hasRotated && sweeps < MostSweeps; sweeps++)
        {
            hasRotated = false;
            for (int j = 0; j < _order; j++)
            {
                Vector<double> sum = default;
                foreach (Vector<double> x in Column(j))
                {
                    sum += x * x;
                }

                squares[j] = Vector.Sum(sum);
            }

            // Pairs at the same distance mostly share no column, so that the processor can overlap their rotations.
            for (int distance = 1; distance < _order; distance++)
            {
                for (int parity = 0; parity <= distance; parity += distance)
                {
                    for (int start = parity; start + distance < _order; start += 2 * distance)
                    {
                        for (int p = start; p < start + distance && p + distance < _order; p++)
                        {
                            hasRotated |= Rotate(Column(p), Column(p + distance), ref squares[p], ref squares[p + distance]);
                        }
                    }
                }
            }
        }

        return sweeps;
    }

    private Span<Vector<double>> Column(int column) => Vectors.Slice(2 * column * _vectors, 2 * _vectors);

    /// <summary>With g = p* q, the new columns are c (p - t conj(g) q) and c (q + t g p).</summary>
    private static bool Rotate(Span<Vector<double>> p, Span<Vector<double>> q, ref double first, ref double second)
    {
        int vectors = p.Length / 2;
        Vector<double> reals = default, imaginaries = default;
        for (int v = 0; v < vectors; v++)
        {
            reals += (p[v] * q[v]) + (p[v + vectors] * q[v + vectors]);
            imaginaries += (p[v] * q[v + vectors]) - (p[v + vectors] * q[v]);
        }

        double real = Vector.Sum(reals), imaginary = Vector.Sum(imaginaries), square = (real * real) + (imaginary * imaginary);
        if (!(square > Orthogonal * first * second))
        {
            return false;
        }

        double half = (second - first) / 2, t = 1 / (half + Math.CopySign(Math.Sqrt((half * half) + square), half));
        double c = 1 / Math.Sqrt(1 + (t * t * square)), a = c * t * real, b = c * t * imaginary;
        (first, second) = (first - (t * square), second + (t * square));
        for (int v = 0; v < vectors; v++)
        {
            Vector<double> px = p[v], py = p[v + vectors], qx = q[v], qy = q[v + vectors];
            p[v] = (c * px) - ((a * qx) + (b * qy));
            p[v + vectors] = (c * py) - ((a * qy) - (b * qx));
            q[v] = (c * qx) + ((a * px) - (b * py));
            q[v + vectors] = (c * qy) + ((a * py) + (b * px));
        }

        return true;
    }
}
