namespace Thalweg.Numerics.Dense;

/// <summary>A matrix or its transpose, to be read. Pass <c>a</c> or <c>a.Transposed</c> for one.</summary>
internal readonly record struct MatrixOperand(MatrixView Stored, bool IsTransposed)
{
    public int Rows => IsTransposed ? Stored.Columns : Stored.Rows;

    public int Columns => IsTransposed ? Stored.Rows : Stored.Columns;

    public MatrixOperand Transposed => new(Stored, !IsTransposed);

    public double this[int row, int column] => IsTransposed ? Stored[column, row] : Stored[row, column];

    public static implicit operator MatrixOperand(MatrixView matrix) => new(matrix, IsTransposed: false);

    public MatrixOperand Block(int row, int column, int rows, int columns) =>
        new(IsTransposed ? Stored.Block(column, row, columns, rows) : Stored.Block(row, column, rows, columns), IsTransposed);
}
