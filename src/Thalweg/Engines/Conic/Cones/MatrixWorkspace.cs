using Thalweg.Numerics;
using Thalweg.Numerics.Dense;

namespace Thalweg.Engines.Conic.Cones;

/// <summary>The kernels and scratch matrices that the semidefinite cones of one solve share.</summary>
internal sealed class MatrixWorkspace(DenseAlgebra algebra)
{
    public const int ScratchCount = 3;

    private const int Tile = 16;

    private readonly double[][] _scratch = [[], [], []];
    private readonly Dictionary<int, ComplexMatrix[]> _complexScratch = [];

    public DenseAlgebra Algebra => algebra;

    public LeastEigenvalue Least { get; } = new(algebra);

    public SymmetricEigensolver Eigensolver { get; } = new(algebra);

    /// <summary>
    /// Replaces each pair (below, above) of a square matrix by (keep below + swap above, keep above + swap below).
    /// </summary>
    public static void MixWithTranspose(MatrixView matrix, double keep, double swap)
    {
        (double[] array, int order) = (matrix.Array, matrix.Rows);
        for (int left = 0; left < order; left += Tile)
        {
            for (int i = left; i < order; i++)
            {
                for (int j = left, end = Math.Min(left + Tile, i + 1); j < end; j++)
                {
                    ref double below = ref array[i + (j * order)], above = ref array[j + (i * order)];
                    (below, above) = ((keep * below) + (swap * above), (keep * above) + (swap * below));
                }
            }
        }
    }

    /// <summary>The entries of a matrix without gaps.</summary>
    public static Span<double> Entries(MatrixView matrix) => matrix.Array.AsSpan(0, matrix.Rows * matrix.Columns);

    /// <summary>The kernels poll only on large matrices, and there can be very many small ones.</summary>
    public void Poll()
    {
        if (algebra.Deadline.Expired)
        {
            throw new DeadlineException();
        }
    }

    public ComplexMatrix[] ComplexScratch(int order) => _complexScratch.TryGetValue(order, out ComplexMatrix[]? matrices)
        ? matrices
        : _complexScratch[order] = [new(order), new(order), new(order)];

    public MatrixView Scratch(int index, int order) => MatrixView.Reuse(ref _scratch[index], order, order);
}
