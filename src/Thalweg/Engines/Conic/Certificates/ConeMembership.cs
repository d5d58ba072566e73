using Thalweg.Numerics;
using Thalweg.Numerics.Dense;

namespace Thalweg.Engines.Conic.Certificates;

/// <summary>Tests values against a block's cone, and moves duals into its dual cone, with a margin for rounding.</summary>
internal sealed class ConeMembership(DenseAlgebra algebra)
{
    /// <summary>Twice the unit roundoff.</summary>
    public const double Roundoff = 2.3e-16;

    /// <summary>Covers the rounding of logarithms and powers.</summary>
    private const double FunctionError = 1e-12;

    private readonly LeastEigenvalue _least = new(algebra);
    private double[] _buffer = [];

    /// <summary>The places of the elements whose increase widens the cone.</summary>
    public static IEnumerable<int> Heads(ConicBlock block) => block.IsMatrix
        ? Enumerable.Range(0, block.Size).Select(i => i * (block.Size + 1))
        : Enumerable.Range(0, Math.Min(block.Size, block.Kind is ConicKind.Rotated or ConicKind.Power ? 2 : 1));

    public bool Contains(ConicBlock block, double[] s) => block.Size == 0 || block.Kind switch
    {
        ConicKind.SecondOrder => s[0] >= Norm(s.AsSpan(1)),
        ConicKind.Rotated => s[0] >= 0 && s[1] >= 0 && Math.Sqrt(2 * s[0]) * Math.Sqrt(s[1]) >= Norm(s.AsSpan(2)),
        ConicKind.Exponential => s[0] >= 0 && s[1] >= 0 && s[2] <= (s[1] == 0 ? 0 : s[1] * Math.Log(s[0] / s[1])),
        ConicKind.Power => s[0] >= 0 && s[1] >= 0 && Mean(s[0], s[1], block.Exponent) >= Math.Abs(s[2]),
        _ => HasCholeskyFactor(block, s),
    };

    /// <summary>Changes z as little as is simple, and keeps its zeros where it can. z must be finite.</summary>
    public void MoveIntoDual(ConicBlock block, double[] z)
    {
        switch (block.Kind)
        {
            case ConicKind.SecondOrder when z.Length > 0:
                z[0] = Math.Max(z[0], Norm(z.AsSpan(1)) * (1 + (Roundoff * (z.Length + 2))));
                break;
            case ConicKind.Rotated:
                (z[0], z[1]) = (Math.Max(z[0], 0), Math.Max(z[1], 0));
                Shrink(z.AsSpan(2), Math.Sqrt(2 * z[0]) * Math.Sqrt(z[1]) * (1 - (Roundoff * (z.Length + 4))));
                break;
            case ConicKind.Power:
                (z[0], z[1]) = (Math.Max(z[0], 0), Math.Max(z[1], 0));
                Shrink(
                    z.AsSpan(2), Mean(z[0] / block.Exponent, z[1] / (1 - block.Exponent), block.Exponent) * (1 - FunctionError));
                break;
            case ConicKind.Exponential when z[0] > 0 && z[2] < 0:
                z[1] = Math.Max(z[1], z[2] * (1 + Math.Log(z[0]) - Math.Log(-z[2]) - FunctionError));
                break;
            case ConicKind.Exponential:
                (z[0], z[1], z[2]) = (Math.Max(z[0], 0), Math.Max(z[1], 0), 0);
                break;
            case ConicKind.Semidefinite or ConicKind.Hermitian:
                RaiseDiagonal(block, z);
                break;
        }
    }

    private static double Mean(double x, double y, double exponent) => Math.Pow(x, exponent) * Math.Pow(y, 1 - exponent);

    private static double Norm(ReadOnlySpan<double> x) => Math.Sqrt(DenseKernels.Dot(x, x));

    private static void Shrink(Span<double> x, double radius)
    {
        double norm = Norm(x), factor = norm > radius ? radius / norm : 1;
        foreach (ref double value in x)
        {
            value *= factor;
        }
    }

    /// <summary>
    /// If Cholesky's method succeeds on Z of order n, then Z + E is semidefinite for an E with |E_ij| at most (n + 1) roundoffs
    /// times the root of Z_ii Z_jj (Demmel 1989). So n times that on the diagonal is enough.
    /// </summary>
    private void RaiseDiagonal(ConicBlock block, double[] z)
    {
        int size = block.Size;
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                z[(j * size) + i] = z[(i * size) + j];
                if (block.Kind == ConicKind.Hermitian)
                {
                    z[((size + j) * size) + i] = i == j ? 0 : -z[((size + i) * size) + j];
                }
            }
        }

        double order = ConeRange.RealOrder(block), relative = Roundoff * order * (order + 2), shift = 0;
        if (!HasCholeskyFactor(block, z))
        {
            (relative, shift) = (2 * Roundoff, Math.Max(0, -_least.LowerBound(RealMatrix(block, z))));
        }

        foreach (int place in Heads(block))
        {
            int row = place / size * size;
            bool isZero = DenseKernels.MaxNorm(z.AsSpan(row, size)) == 0
                && (order == size || DenseKernels.MaxNorm(z.AsSpan((size * size) + row, size)) == 0);
            z[place] += isZero ? 0 : shift + (relative * (Math.Abs(z[place]) + shift));
        }
    }

    /// <summary>Rows of zeros are left out.</summary>
    private bool HasCholeskyFactor(ConicBlock block, double[] value)
    {
        MatrixView matrix = RealMatrix(block, value);
        for (int j = 0; j < matrix.Rows; j++)
        {
            if (matrix[j, j] == 0 && DenseKernels.MaxNorm(matrix.Column(j)) == 0)
            {
                matrix[j, j] = 1;
            }
        }

        return algebra.Cholesky(matrix);
    }

    private MatrixView RealMatrix(ConicBlock block, double[] value)
    {
        int size = block.Size, order = (int)ConeRange.RealOrder(block);
        var matrix = MatrixView.Reuse(ref _buffer, order, order);
        for (int j = 0; j < size; j++)
        {
            value.AsSpan(j * size, size).CopyTo(matrix.Column(j));
            for (int i = 0; order > size && i < size; i++)
            {
                matrix[size + i, size + j] = value[(j * size) + i];
                matrix[size + i, j] = matrix[j, size + i] = value[((size + i) * size) + j];
            }
        }

        algebra.Work += 50 + ((long)order * order);
        return matrix;
    }
}
