namespace Thalweg.Numerics;

/// <summary>Eigenvalues and eigenvectors of a small dense symmetric matrix, by cyclic Jacobi rotations.</summary>
internal static class SymmetricEigen
{
    private const int MostSweeps = 50;

    /// <summary>
    /// Leaves the eigenvalues on the matrix's diagonal, and the eigenvector of each in that row of the vectors. Returns the work.
    /// </summary>
    /// <param name="matrix">The matrix by rows, which is overwritten.</param>
    /// <param name="vectors">Room for as many entries.</param>
    /// <param name="size">The number of rows.</param>
    /// <param name="accuracy">Entries this small beside the largest are left off the diagonal.</param>
    public static long Decompose(Span<double> matrix, Span<double> vectors, int size, double accuracy = 1e-15)
    {
        double largest = 0;
        for (int k = 0; k < size * size; k++)
        {
            largest = Math.Max(largest, Math.Abs(matrix[k]));
            vectors[k] = k % (size + 1) == 0 ? 1 : 0;
        }

        long rotations = 0, before = -1;
        for (int sweep = 0; sweep < MostSweeps && rotations > before; sweep++)
        {
            before = rotations;
            for (int p = 0; p < size; p++)
            {
                for (int q = p + 1; q < size; q++)
                {
                    if (Math.Abs(matrix[(p * size) + q]) > accuracy * largest)
                    {
                        Annihilate(matrix, vectors, size, p, q);
                        rotations++;
                    }
                }
            }
        }

        return (rotations + size) * (20 + (3 * size));
    }

    private static void Annihilate(Span<double> matrix, Span<double> vectors, int size, int p, int q)
    {
        double cotangent = (matrix[q * (size + 1)] - matrix[p * (size + 1)]) / (2 * matrix[(p * size) + q]);
        double tangent = Math.CopySign(1, cotangent) / (Math.Abs(cotangent) + Math.Sqrt((cotangent * cotangent) + 1));
        double cosine = 1 / Math.Sqrt((tangent * tangent) + 1), sine = tangent * cosine;
        Rotate(matrix, p * size, q * size, 1, size, cosine, sine);
        Rotate(matrix, p, q, size, size, cosine, sine);
        Rotate(vectors, p * size, q * size, 1, size, cosine, sine);
    }

    private static void Rotate(Span<double> values, int first, int second, int stride, int count, double cosine, double sine)
    {
        for (int k = 0; k < count; k++, first += stride, second += stride)
        {
            (values[first], values[second]) =
                ((cosine * values[first]) - (sine * values[second]), (sine * values[first]) + (cosine * values[second]));
        }
    }
}
