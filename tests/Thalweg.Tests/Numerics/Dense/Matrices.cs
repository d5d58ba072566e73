using Thalweg.Numerics.Dense;

namespace Thalweg.Tests.Numerics.Dense;

/// <summary>Test matrices, and the plain loops that the kernels are checked against.</summary>
internal static class Matrices
{
    /// <summary>A block in the middle of an array of NaN, so that a stray read shows.</summary>
    public static MatrixView Make(int rows, int columns, Func<int, int, double> entry)
    {
        var frame = MatrixView.Allocate(rows + 3, columns + 2);
        Array.Fill(frame.Array, double.NaN);
        MatrixView matrix = frame.Block(1, 1, rows, columns);
        for (int j = 0; j < columns; j++)
        {
            for (int i = 0; i < rows; i++)
            {
                matrix[i, j] = entry(i, j);
            }
        }

        return matrix;
    }

    public static MatrixView Uniform(Random random, int rows, int columns) =>
        Make(rows, columns, (_, _) => random.NextDouble() - 0.5);

    public static MatrixView Copy(MatrixOperand a) => Make(a.Rows, a.Columns, (i, j) => a[i, j]);

    public static MatrixView Lower(MatrixView a, double above = double.NaN) =>
        Make(a.Rows, a.Columns, (i, j) => i >= j ? a[i, j] : above);

    public static MatrixView Symmetric(MatrixView a) => Make(a.Rows, a.Rows, (i, j) => a[Math.Max(i, j), Math.Min(i, j)]);

    public static MatrixView Identity(int size) => Make(size, size, (i, j) => i == j ? 1 : 0);

    /// <summary>A well-conditioned lower triangle, with zeros above it.</summary>
    public static MatrixView Triangle(Random random, int size) =>
        Make(size, size, (i, j) => i == j ? 1 + random.NextDouble() : i > j ? (random.NextDouble() - 0.5) / Math.Sqrt(size) : 0);

    public static MatrixView Product(MatrixOperand a, MatrixOperand b)
    {
        MatrixView rows = Copy(a.Transposed), columns = Copy(b);
        return Make(a.Rows, b.Columns, (i, j) =>
        {
            Span<double> row = rows.Column(i), column = columns.Column(j);
            double sum = 0;
            for (int k = 0; k < row.Length; k++)
            {
                sum += row[k] * column[k];
            }

            return sum;
        });
    }

    /// <summary>Compares the frames too. NaN equals only NaN.</summary>
    public static void AssertClose(MatrixView expected, MatrixView actual, double tolerance = 1e-12)
    {
        Assert.Equal(expected.Array.Length, actual.Array.Length);
        for (int k = 0; k < expected.Array.Length; k++)
        {
            (double a, double b) = (expected.Array[k], actual.Array[k]);
            if (!(Math.Abs(a - b) <= tolerance || (double.IsNaN(a) && double.IsNaN(b))))
            {
                Assert.Fail($"{b} is not {a}, at {k} in the frame of a matrix of {actual.Rows} by {actual.Columns}.");
            }
        }
    }
}
