using Thalweg.Numerics;
using Thalweg.Numerics.Dense;

namespace Thalweg.Engines.Conic.Cones;

/// <summary>
/// The elements of a symmetric matrix that a vector stores: the whole diagonal, and some below it times the root of 2, so that
/// inner products of vectors are those of matrices. They are in order of column, then row.
/// </summary>
internal sealed class MatrixPattern(int order, int[] rows, int[] columns)
{
    public const double Root2 = 1.4142135623730951, RootHalf = 0.70710678118654757;

    public int Order => order;

    public int[] Rows => rows;

    public int[] Columns => columns;

    public int Count => rows.Length;

    public bool IsComplete => Count == (long)order * (order + 1) / 2;

    /// <summary>The place of a stored element on or below the diagonal.</summary>
    public int PlaceOf(int row, int column)
    {
        if (IsComplete)
        {
            return (int)((long)column * ((2 * order) - column - 1) / 2) + row;
        }

        int low = 0;
        for (int high = Count - 1; low < high;)
        {
            int middle = (low + high) / 2;
            bool isBefore = columns[middle] < column || (columns[middle] == column && rows[middle] < row);
            (low, high) = isBefore ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>Overwrites the stored elements in both triangles, and leaves the others.</summary>
    public void Overwrite(ReadOnlySpan<double> vector, MatrixView matrix)
    {
        double[] array = matrix.Array;
        for (int k = 0; k < rows.Length; k++)
        {
            int i = rows[k], j = columns[k];
            array[i + (j * order)] = array[j + (i * order)] = i == j ? vector[k] : RootHalf * vector[k];
        }
    }

    public MatrixView Expand(ReadOnlySpan<double> vector, MatrixView matrix)
    {
        if (!IsComplete)
        {
            matrix.Clear();
        }

        Overwrite(vector, matrix);
        return matrix;
    }

    /// <summary>Stores the symmetric part of the matrix.</summary>
    public void Gather(MatrixView matrix, Span<double> vector)
    {
        double[] array = matrix.Array;
        for (int k = 0; k < rows.Length; k++)
        {
            int i = rows[k], j = columns[k];
            vector[k] = (array[i + (j * order)] + array[j + (i * order)]) * (i == j ? 0.5 : RootHalf);
        }
    }

    /// <summary>Stores the symmetric part of A'B, without forming it.</summary>
    public void GatherProduct(MatrixView a, MatrixView b, Span<double> vector, Deadline deadline)
    {
        for (int k = 0; k < rows.Length; k++)
        {
            int i = rows[k], j = columns[k];
            deadline.Poll(k);
            double value = DenseKernels.Dot(a.Column(i), b.Column(j));
            vector[k] = i == j ? value : RootHalf * (value + DenseKernels.Dot(a.Column(j), b.Column(i)));
        }
    }

    /// <summary>sum += A V, for the matrix V that the vector stores.</summary>
    public void AddProduct(MatrixView a, ReadOnlySpan<double> vector, MatrixView sum, Deadline deadline)
    {
        for (int k = 0; k < rows.Length; k++)
        {
            int i = rows[k], j = columns[k];
            deadline.Poll(k);
            DenseKernels.AddMultiple(sum.Column(j), i == j ? vector[k] : RootHalf * vector[k], a.Column(i));
            if (i != j)
            {
                DenseKernels.AddMultiple(sum.Column(i), RootHalf * vector[k], a.Column(j));
            }
        }
    }
}
