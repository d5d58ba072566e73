using Thalweg.Numerics;

namespace Thalweg.Tests.Numerics;

public class SparseLuTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(30, 20)]
    [InlineData(200, 1)]
    [InlineData(200, 4)]
    public void Solves_stay_accurate_through_updates_and_their_rollback(int size, int entriesPerColumn)
    {
        var random = new Random(size + entriesPerColumn);
        double[][] matrix = [.. Enumerable.Range(0, size).Select(column => Column(random, size, entriesPerColumn, column))];
        double[][] original = [.. matrix];
        var lu = new SparseLu();
        Assert.True(Factorize(lu, size, matrix));

        for (int update = 0; update < 40; update++)
        {
            AssertSolves(lu, matrix, random);
            double[] column = Column(random, size, entriesPerColumn, random.Next(size));
            SparseVector entering = Sparse(column), leaving = Sparse(new double[size]);
            lu.Solve(entering, entering: true);
            int position = Enumerable.Range(0, size).MaxBy(index => Math.Abs(entering.Values[index]));
            leaving.Add(position, 1);
            lu.SolveTransposed(leaving, leaving: true);
            lu.Update(position, entering.Values[position]);
            matrix[position] = column;
        }

        lu.RollBack(0);
        AssertSolves(lu, original, random);
    }

    [Fact]
    public void A_dependent_column_and_a_row_are_left_without_a_pivot()
    {
        var lu = new SparseLu();

        Assert.False(Factorize(lu, 4, [[1, 2, 0, 0], [0, 1, 1, 0], [1, 3, 1, 0], [0, 0, 1, 5]]));
        Assert.Equal(3, lu.Rank);
        Assert.Single(lu.SlotOfColumn.Take(3), -1);
        Assert.Single(lu.SlotOfRow.Take(3), -1);
    }

    private static double[] Column(Random random, int size, int entries, int strongRow)
    {
        double[] column = new double[size];
        for (int k = 0; k < entries; k++)
        {
            column[random.Next(size)] = random.NextDouble() - 0.5;
        }

        column[strongRow] = 1 + random.NextDouble();
        return column;
    }

    private static bool Factorize(SparseLu lu, int size, double[][] matrix)
    {
        var lines = new EditableLines();
        for (int column = 0; column < matrix.Length; column++)
        {
            lines.Open(column, 0);
            foreach (int row in Sparse(matrix[column]).Nonzeros)
            {
                lines.Add(column, row, matrix[column][row]);
            }
        }

        return new SparseLuFactorizer(Deadline.None).Factorize(lu, size, lines, [.. Enumerable.Range(0, matrix.Length)], size);
    }

    private static SparseVector Sparse(double[] dense)
    {
        var vector = new SparseVector();
        vector.Reset(dense.Length);
        foreach (int index in Enumerable.Range(0, dense.Length).Where(index => dense[index] != 0))
        {
            vector.Add(index, dense[index]);
        }

        return vector;
    }

    private static void AssertSolves(SparseLu lu, double[][] matrix, Random random)
    {
        int size = matrix.Length;
        double[] right = Column(random, size, 2, 0);
        SparseVector x = Sparse(right), y = Sparse(right);
        x.TypicalDensity = y.TypicalDensity = random.Next(2);
        lu.Solve(x);
        lu.SolveTransposed(y);
        for (int i = 0; i < size; i++)
        {
            Assert.Equal(right[i], Enumerable.Range(0, size).Sum(j => matrix[j][i] * x.Values[j]), 1e-9);
            Assert.Equal(right[i], Enumerable.Range(0, size).Sum(j => matrix[i][j] * y.Values[j]), 1e-9);
        }
    }
}
