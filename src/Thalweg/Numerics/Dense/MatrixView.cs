using System.Diagnostics;

namespace Thalweg.Numerics.Dense;

/// <summary>
/// A matrix stored by columns in part of an array: entry (i, j) is at Offset + i + j Stride. Copies share entries.
/// </summary>
internal readonly record struct MatrixView(double[] Array, int Offset, int Rows, int Columns, int Stride)
{
    /// <summary>The start of an array as a matrix without gaps.</summary>
    public MatrixView(double[] array, int rows, int columns)
        : this(array, 0, rows, columns, rows)
    {
    }

    /// <summary>The transpose, as an argument of a product or solve. Nothing is moved.</summary>
    public MatrixOperand Transposed => new(this, IsTransposed: true);

    public ref double this[int row, int column]
    {
        get
        {
            Debug.Assert((uint)row < Rows && (uint)column < Columns);
            return ref Array[Offset + row + (column * Stride)];
        }
    }

    /// <summary>A new matrix of zeros.</summary>
    public static MatrixView Allocate(int rows, int columns) => new(new double[checked(rows * columns)], rows, columns);

    /// <summary>A matrix with arbitrary entries in a buffer, which is replaced if it is too short.</summary>
    public static MatrixView Reuse(ref double[] buffer, int rows, int columns)
    {
        if (buffer.Length < checked(rows * columns))
        {
            buffer = new double[rows * columns];
        }

        return new(buffer, rows, columns);
    }

    public Span<double> Column(int column) => Array.AsSpan(Offset + (column * Stride), Rows);

    public MatrixView Block(int row, int column, int rows, int columns)
    {
        Debug.Assert((row | column | rows | columns) >= 0 && row + rows <= Rows && column + columns <= Columns);
        return new(Array, Offset + row + (column * Stride), rows, columns, Stride);
    }

    public void Clear()
    {
        for (int j = 0; j < Columns && Rows > 0; j++)
        {
            Column(j).Clear();
        }
    }

    public void SetIdentity()
    {
        Clear();
        AddToDiagonal(1);
    }

    public void AddToDiagonal(double shift)
    {
        for (int j = 0; j < Math.Min(Rows, Columns); j++)
        {
            this[j, j] += shift;
        }
    }

    public void CopyTo(MatrixView target)
    {
        for (int j = 0; j < Columns && Rows > 0; j++)
        {
            Column(j).CopyTo(target.Column(j));
        }
    }

    /// <summary>The largest absolute value on or below the diagonal; NaN if there is one.</summary>
    public double LowerMaxNorm()
    {
        double largest = 0;
        for (int j = 0; j < Math.Min(Rows, Columns); j++)
        {
            largest = Math.Max(largest, DenseKernels.MaxNorm(Column(j)[j..]));
        }

        return largest;
    }

    /// <summary>Copies the lower triangle over the upper.</summary>
    public void MirrorLower()
    {
        const int Band = 16;
        for (int first = 0; first < Columns; first += Band)
        {
            for (int i = first + 1; i < Rows; i++)
            {
                Span<double> target = Column(i)[first..Math.Min(i, first + Band)];
                for (int j = 0, at = Offset + i + (first * Stride); j < target.Length; j++, at += Stride)
                {
                    target[j] = Array[at];
                }
            }
        }
    }

    /// <summary>Sets the entries above the diagonal to zero.</summary>
    public void ClearUpper()
    {
        for (int j = 1; j < Columns; j++)
        {
            Column(j)[..Math.Min(j, Rows)].Clear();
        }
    }
}
