using Thalweg.Numerics;
using Thalweg.Numerics.Dense;
using static Thalweg.Tests.Numerics.Dense.Matrices;

namespace Thalweg.Tests.Numerics.Dense;

public class EigenvalueTests
{
    private readonly DenseAlgebra _algebra = new(1, Deadline.None);

    [Theory]
    [InlineData(512)]
    [InlineData(256)]
    [InlineData(128)]
    [InlineData(64)]
    public void Pairs_are_accurate_at_every_width(int bits)
    {
        var (random, solver) = (new Random(1), new SymmetricEigensolver(new DenseAlgebra(1, Deadline.None, bits)));
        foreach (int size in new[] { 0, 1, 2, 3, 61, 8, 13, 26, 27, 40 })
        {
            AssertDecomposes(solver, Symmetric(Uniform(random, size, size)));
        }
    }

    [Fact]
    public void Pairs_are_accurate_on_clustered_graded_and_singular_matrices()
    {
        var (random, solver) = (new Random(2), new SymmetricEigensolver(_algebra));
        foreach (int size in new[] { 7, 30, 57, 105 })
        {
            solver.Decompose(Uniform(random, size, size));
            MatrixView q = Copy(solver.Vectors);
            Func<int, double>[] spectra =
                [k => k % 3, k => k < 2 ? 1 : 0, k => Math.Pow(0.5, k), k => 1 + (k * 1e-15), k => (k % 4) + (k * 1e-11)];
            Func<int, int, double>[] entries =
            [
                (_, _) => 0, (_, _) => 1, (i, j) => i == j ? i % 5 : 0, (i, j) => 1.0 / (i + j + 1),
                (i, j) => i == j ? 2 : i == j + 1 ? -1 : 0,
                (i, j) => i == j ? Math.Abs((i % 21) - 10) : i == j + 1 ? (i % 21 == 0 ? 1e-9 : 1) : 0,
                (i, j) => random.NextDouble() * Math.Pow(1e-3, i + j), (i, j) => random.NextDouble() * Math.Pow(10, i + j),
                (_, _) => 1e-200 * random.NextDouble(), (_, _) => random.Next(20) == 0 ? 1 : 0,
                (i, j) => i <= j + 1 ? Math.Pow(10, -16 * random.NextDouble()) : 0,
            ];
            foreach (MatrixView matrix in entries.Select(entry => Make(size, size, entry))
                .Concat(spectra.Select(value => Product(Make(size, size, (i, k) => q[i, k] * value(k)), q.Transposed))))
            {
                AssertDecomposes(solver, Symmetric(matrix));
            }
        }
    }

    [Fact]
    public void A_threshold_selects_the_pairs_on_one_side()
    {
        var (random, solver) = (new Random(3), new SymmetricEigensolver(_algebra));
        foreach ((int size, double threshold) in new[] { (9, 0), (50, -1), (50, 100), (50, -100), (420, -10.0) })
        {
            MatrixView matrix = Symmetric(Uniform(random, size, size));
            solver.FindValues(matrix);
            int below = solver.Values.ToArray().Count(value => value < threshold);

            Assert.Equal(below, solver.FindBelow(matrix, threshold));
            AssertPairs(solver, matrix);
            Assert.Equal(size - below, solver.FindAbove(matrix, threshold));
            Assert.All(solver.Values.ToArray(), value => Assert.True(value > threshold));
            if (size < 100)
            {
                AssertPairs(solver, matrix);
            }
        }
    }

    [Fact]
    public void A_matrix_that_is_not_finite_proves_nothing()
    {
        var (solver, least) = (new SymmetricEigensolver(_algebra), new LeastEigenvalue(_algebra));
        MatrixView matrix = Identity(40);
        matrix[7, 3] = double.NaN;

        solver.Decompose(matrix);

        Assert.All(solver.Values.ToArray(), value => Assert.True(double.IsNaN(value)));
        Assert.Equal(0, solver.FindBelow(matrix, 5));
        Assert.True(double.IsNaN(least.Estimate(matrix)));
        Assert.Equal(double.NegativeInfinity, least.LowerBound(matrix, 0));
    }

    [Fact]
    public void Estimates_of_the_least_value_are_just_below_it()
    {
        var (random, solver, least) = (new Random(4), new SymmetricEigensolver(_algebra), new LeastEigenvalue(_algebra));
        foreach (int size in new[] { 1, 20, 33, 90, 150 })
        {
            MatrixView matrix = Symmetric(Uniform(random, size, size)), l = Triangle(random, size);
            solver.FindValues(matrix);
            double value = solver.Values[0], low = value - (1e-3 * Math.Max(1, -value)), high = value + 1e-12;

            Assert.InRange(least.Estimate(Lower(matrix)), low, high);
            Assert.InRange(least.EstimateRelative(Lower(Product(Product(l, matrix), l.Transposed)), Lower(l)), low, high);
            Assert.Equal(1, least.Estimate(Identity(size)), 1e-12);
        }
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(-3)]
    [InlineData(-2.999999999999)]
    [InlineData(5)]
    public void The_lower_bound_never_exceeds_an_exactly_known_value(double guess)
    {
        var (random, least) = (new Random(5), new LeastEigenvalue(_algebra));
        for (int size = 2; size < 70; size += 3)
        {
            // Small integers make the Gram matrix exact, and it is singular.
            MatrixView b = Make(size, size - 1, (_, _) => random.Next(-9, 10)), matrix = Lower(Product(b, b.Transposed));
            matrix.AddToDiagonal(-3);
            Assert.InRange(least.LowerBound(matrix, guess), -3 - 1e-8, -3);
        }
    }

    [Fact]
    public void Repeated_calls_allocate_nothing()
    {
        var (solver, least) = (new SymmetricEigensolver(_algebra), new LeastEigenvalue(_algebra));
        MatrixView matrix = Uniform(new Random(6), 70, 70);
        long allocated = 0;
        for (int pass = 0; pass < 2; pass++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            solver.Decompose(matrix);
            least.LowerBound(matrix, least.Estimate(matrix));
            allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, allocated);
    }

    private static void AssertDecomposes(SymmetricEigensolver solver, MatrixView matrix)
    {
        solver.FindValues(Lower(matrix));
        double[] values = solver.Values.ToArray();
        solver.Decompose(Lower(matrix));

        Assert.Equal(values.Order(), values);
        Assert.Equal(values, solver.Values.ToArray(), (a, b) => Math.Abs(a - b) <= 5e-14 * DenseKernels.MaxNorm(values));
        AssertPairs(solver, matrix);
    }

    private static void AssertPairs(SymmetricEigensolver solver, MatrixView matrix)
    {
        MatrixView vectors = solver.Vectors;
        MatrixView scaled = Make(vectors.Rows, vectors.Columns, (i, k) => vectors[i, k] * solver.Values[k]);
        AssertClose(Identity(vectors.Columns), Product(vectors.Transposed, vectors), 2e-14);
        AssertClose(scaled, Product(matrix, vectors), 2e-14 * DenseKernels.MaxNorm(solver.Values));
    }
}
