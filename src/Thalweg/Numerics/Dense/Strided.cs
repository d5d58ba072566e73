namespace Thalweg.Numerics.Dense;

/// <summary>A pinned matrix with entry (i, j) at Start + i RowStep + j ColumnStep. The steps may be negative.</summary>
internal readonly unsafe struct Strided(double* start, nint rowStep, nint columnStep)
{
    public double* Start => start;

    public nint RowStep => rowStep;

    public nint ColumnStep => columnStep;

    public Strided Transposed => new(start, columnStep, rowStep);

    /// <summary>The operand in its pinned array. Kernels check no index, so this checks that it lies inside.</summary>
    public static Strided Of(MatrixOperand operand, double* array)
    {
        MatrixView m = operand.Stored;
        if ((m.Offset | m.Rows | m.Columns | m.Stride) < 0 || m.Offset + ((m.Columns - 1L) * m.Stride) + m.Rows > m.Array.Length)
        {
            throw new ArgumentException("The matrix does not lie inside its array.", nameof(operand));
        }

        return operand.IsTransposed ? new(array + m.Offset, m.Stride, 1) : new(array + m.Offset, 1, m.Stride);
    }

    public double* At(nint row, nint column) => start + (row * rowStep) + (column * columnStep);

    public Strided From(nint row, nint column) => new(At(row, column), rowStep, columnStep);
}
