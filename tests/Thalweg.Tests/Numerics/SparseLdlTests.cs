using Thalweg.Numerics;

namespace Thalweg.Tests.Numerics;

public sealed class SparseLdlTests
{
    [Fact]
    public void Saddle_point_matrices_are_solved_with_one_negative_pivot_a_row()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++)
        {
            // [H A'; A 0] with H positive definite where it is not zero, and A triangular on the columns where it is.
            int rows = random.Next(0, trial < 190 ? 25 : 150), variables = rows + random.Next(1, 40);
            double density = 0.5 * Math.Pow(random.NextDouble(), 3);
            var matrix = new double[variables + rows, variables + rows];
            for (int i = rows; i < variables; i++)
            {
                matrix[i, i] = variables;
                Sprinkle(random, matrix, i, rows, i, density);
            }

            for (int i = 0; i < rows; i++)
            {
                matrix[variables + i, i] = 5;
                Sprinkle(random, matrix, variables + i, i + 1, variables, density);
            }

            SparseLdl factor = FactorAndCheck(random, matrix);
            Assert.Equal((rows, 0), (factor.NegativePivots, factor.ZeroPivots));
        }
    }

    [Fact]
    public void Inertia_is_that_of_a_congruent_diagonal()
    {
        var random = new Random(2);
        for (int trial = 0; trial < 200; trial++)
        {
            int size = random.Next(1, 70), negative = 0;
            var matrix = new double[size, size];
            for (int k = 0; k < size; k++)
            {
                var column = new double[size];
                (column[random.Next(k, size)], column[random.Next(k, size)], column[k]) = (0.9, -0.7, 1);
                double sign = random.Next(2) == 0 ? 1 : -1;
                negative += sign < 0 ? 1 : 0;
                AddOuterProduct(matrix, sign, column);
            }

            Assert.Equal(negative, FactorAndCheck(random, matrix).NegativePivots);
        }
    }

    [Fact]
    public void A_repeated_row_gives_a_zero_pivot()
    {
        SparseLdl factor = SparseLdl.Analyse(3, [0, 1, 2], [0, 0, 0], Deadline.None)!;
        Assert.Equal(LdlStatus.Factored, factor.Factor([1, 1, 1], 0.1));
        Assert.Equal((1, 1), (factor.NegativePivots, factor.ZeroPivots));
    }

    [Fact]
    public void The_ordering_keeps_the_factor_of_a_grid_with_a_dense_row_sparse()
    {
        const int Side = 60, Size = Side * Side;
        List<(int Row, int Column)> entries = [];
        for (int k = 1; k <= Size; k++)
        {
            entries.Add((k, 0));
            entries.Add((k, k % Side == 0 ? k : k + 1));
            entries.AddRange(k + Side <= Size ? [(k, k + Side)] : []);
        }

        var tree =
            AssemblyTree.Analyse(Size + 1, [.. entries.Select(e => e.Row)], [.. entries.Select(e => e.Column)], Deadline.None)!;
        Assert.Equal(Enumerable.Range(0, Size + 1), tree.Order.Order());
        Assert.InRange(tree.FactorSize, Size, Size * Side / 2);
    }

    [Fact]
    public void Analysis_stops_at_the_deadline() =>
        Assert.Null(SparseLdl.Analyse(2, [0, 1], [0, 0], new Deadline(TimeSpan.Zero, CancellationToken.None)));

    [Fact]
    public void Singular_semidefinite_matrices_pass_and_slightly_indefinite_ones_fail()
    {
        var random = new Random(3);
        for (int trial = 0; trial < 100; trial++)
        {
            int size = random.Next(2, 50);
            double[] scales = [.. Enumerable.Range(0, size).Select(_ => Math.Pow(10, random.Next(-4, 5)))];
            var matrix = new double[size, size];
            for (int rank = random.Next(1, size); rank > 0; rank--)
            {
                AddOuterProduct(matrix, 1, [.. scales.Select(scale => scale * (random.NextDouble() - 0.5))]);
            }

            Assert.True(IsPositiveSemidefinite(matrix));
            for (int i = 0; i < size; i++)
            {
                matrix[i, i] *= 1 - 1e-7;
            }

            Assert.False(IsPositiveSemidefinite(matrix));
        }
    }

    [Fact]
    public void A_zero_diagonal_is_semidefinite_only_in_a_zero_row()
    {
        Assert.True(IsPositiveSemidefinite(new double[,] { { 0, 0 }, { 0, 1 } }));
        Assert.False(IsPositiveSemidefinite(new double[,] { { 0, 0 }, { 1e-9, 1 } }));
    }

    private static bool IsPositiveSemidefinite(double[,] matrix)
    {
        (int[] rows, int[] columns, double[] values) = LowerTriangle(matrix);
        return Definiteness.IsPositiveSemidefinite(matrix.GetLength(0), rows, columns, values, Deadline.None);
    }

    private static void Sprinkle(Random random, double[,] matrix, int row, int from, int to, double density)
    {
        for (int j = from; j < to; j++)
        {
            matrix[row, j] = random.NextDouble() < density ? random.NextDouble() - 0.5 : 0;
        }
    }

    private static void AddOuterProduct(double[,] matrix, double weight, double[] vector)
    {
        for (int i = 0; i < vector.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                matrix[i, j] += weight * vector[i] * vector[j];
            }
        }
    }

    private static (int[] Rows, int[] Columns, double[] Values) LowerTriangle(double[,] matrix)
    {
        var entries = (from i in Enumerable.Range(0, matrix.GetLength(0))
                       from j in Enumerable.Range(0, i + 1)
                       where matrix[i, j] != 0
                       select (i, j)).ToArray();
        return ([.. entries.Select(e => e.i)], [.. entries.Select(e => e.j)], [.. entries.Select(e => matrix[e.i, e.j])]);
    }

    private static SparseLdl FactorAndCheck(Random random, double[,] matrix)
    {
        int size = matrix.GetLength(0);
        (int[] rows, int[] columns, double[] values) = LowerTriangle(matrix);
        SparseLdl factor = SparseLdl.Analyse(size, rows, columns, Deadline.None)!;
        foreach (double threshold in new[] { 0.01, 0.4 })
        {
            Assert.Equal(LdlStatus.Factored, factor.Factor(values, threshold));
            double[] residual = [.. Enumerable.Range(0, size).Select(_ => random.NextDouble())], solution = [.. residual];
            factor.Solve(solution);
            for (int e = 0; e < values.Length; e++)
            {
                residual[rows[e]] -= values[e] * solution[columns[e]];
                residual[columns[e]] -= rows[e] == columns[e] ? 0 : values[e] * solution[rows[e]];
            }

            Assert.InRange(DenseKernels.MaxNorm(residual), 0, 1e-10 * (1 + DenseKernels.MaxNorm(solution)));
        }

        return factor;
    }
}
