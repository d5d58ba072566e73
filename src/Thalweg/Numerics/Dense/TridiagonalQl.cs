using System.Numerics;
using System.Runtime.CompilerServices;

namespace Thalweg.Numerics.Dense;

/// <summary>
/// The eigenvalues of a symmetric tridiagonal matrix by the QL method with Wilkinson's shift, applied implicitly.
/// </summary>
internal static class TridiagonalQl
{
    private const int MostSweeps = 60;

    /// <summary>
    /// Leaves the eigenvalues on the diagonal, in no order, and multiplies the vectors, which may have any number of rows, by the
    /// eigenvectors. The off-diagonal is as long as the diagonal, and is destroyed; its entries up to negligible count as zero.
    /// Squares of entries must neither overflow nor underflow. Returns the work.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long Solve(Span<double> diagonal, Span<double> offDiagonal, MatrixView vectors, double negligible)
    {
        long rotations = 0;
        for (int first = 0; first < diagonal.Length; first++)
        {
            for (int sweep = 0; sweep < MostSweeps; sweep++)
            {
                int last = first;
                while (last + 1 < diagonal.Length && Math.Abs(offDiagonal[last]) > negligible)
                {
                    last++;
                }

                if (last == first)
                {
                    break;
                }

                Sweep(diagonal, offDiagonal, vectors, first, last);
                rotations += last - first;
            }
        }

        return rotations * (16 + (vectors.Rows / 4));
    }

    /// <summary>(x, y) = (cosine x - sine y, sine x + cosine y).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Rotate(Span<double> x, Span<double> y, double cosine, double sine)
    {
        int i = 0;
        for (; i + Vector<double>.Count <= x.Length; i += Vector<double>.Count)
        {
            Vector<double> a = new(x[i..]), b = new(y[i..]);
            ((cosine * a) - (sine * b)).CopyTo(x[i..]);
            ((sine * a) + (cosine * b)).CopyTo(y[i..]);
        }

        for (; i < x.Length; i++)
        {
            (x[i], y[i]) = ((cosine * x[i]) - (sine * y[i]), (sine * x[i]) + (cosine * y[i]));
        }
    }

    /// <summary>Chases the bulge that the shift makes from the last row up to the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sweep(Span<double> d, Span<double> e, MatrixView vectors, int first, int last)
    {
        double ratio = (d[first + 1] - d[first]) / (2 * e[first]);
        double shift = d[first] - (e[first] / (ratio + Math.CopySign(Math.Sqrt((ratio * ratio) + 1), ratio)));
        double pivot = d[last] - shift, sine = 1, cosine = 1, moved = 0;
        for (int i = last - 1; i >= first; i--)
        {
            double bulge = sine * e[i], coupling = cosine * e[i], square = (bulge * bulge) + (pivot * pivot);
            if (square < Rounding.Tiny)
            {
                (d[i + 1], e[i + 1], e[last]) = (d[i + 1] - moved, 0, 0);
                return;
            }

            // The root and the quotient do not wait for each other.
            double length = e[i + 1] = Math.Sqrt(square), inverse = 1 / square;
            (sine, cosine) = (bulge * inverse * length, pivot * inverse * length);
            double below = d[i + 1] - moved, mixed = ((d[i] - below) * sine) + (2 * coupling * cosine);
            moved = sine * mixed;
            d[i + 1] = below + moved;
            pivot = (cosine * mixed) - coupling;
            if (vectors.Rows > 0)
            {
                Rotate(vectors.Column(i), vectors.Column(i + 1), cosine, sine);
            }
        }

        (d[first], e[first], e[last]) = (d[first] - moved, pivot, 0);
    }
}
