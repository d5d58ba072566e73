using Thalweg.Numerics;
using Thalweg.Numerics.Dense;
using static Thalweg.Tests.Numerics.Dense.Matrices;

namespace Thalweg.Tests.Numerics.Dense;

public class DenseAlgebraTests
{
    private static readonly int[] Sizes = [0, 1, 2, 5, 16, 31, 33, 70, 133];

    public static TheoryData<int> Widths => [512, 256, 128, 64];

    [Theory]
    [MemberData(nameof(Widths))]
    public void Products_match_plain_loops_and_touch_nothing_else(int bits)
    {
        var (random, algebra) = (new Random(1), new DenseAlgebra(1, Deadline.None, bits));
        for (int trial = 0; trial < 160; trial++)
        {
            (int m, int n, int k) = trial < 8 ? (131, 23, 270) : trial < 12 ? (50, 2051, 3)
                : (random.Next(40), random.Next(40), random.Next(20));
            MatrixOperand a = trial % 2 == 0 ? Uniform(random, m, k) : Uniform(random, k, m).Transposed;
            MatrixOperand b = trial % 4 < 2 ? Uniform(random, k, n) : Uniform(random, n, k).Transposed;
            double beta = trial % 3 * 0.5;
            MatrixView c = beta == 0 ? Make(m, n, (_, _) => double.NaN) : Uniform(random, m, n), ab = Product(a, b);
            MatrixView expected = Make(m, n, (i, j) => (-2 * ab[i, j]) + (beta == 0 ? 0 : beta * c[i, j]));
            MatrixView whole = Copy(c), lower = Copy(c), byVectors = Copy(c), columns = Copy(b);

            algebra.Multiply(-2, a, b, beta, whole);
            algebra.MultiplyLower(-2, a, b, beta, lower);
            for (int j = 0; j < n; j++)
            {
                algebra.Multiply(-2, a, columns.Column(j), beta, byVectors.Column(j));
            }

            AssertClose(expected, whole);
            AssertClose(expected, byVectors);
            AssertClose(Make(m, n, (i, j) => i >= j ? expected[i, j] : c[i, j]), lower);
        }
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void Triangular_solves_undo_triangular_products_on_both_sides(int bits)
    {
        var (random, algebra) = (new Random(2), new DenseAlgebra(1, Deadline.None, bits));
        foreach ((int size, bool transpose) in Sizes.SelectMany(size => new[] { (size, false), (size, true) }))
        {
            MatrixView l = Triangle(random, size), b = Uniform(random, size, 37), left = Copy(b), right = Copy(b.Transposed);
            MatrixOperand full = new(l, transpose), triangle = new(Lower(l), transpose);

            algebra.MultiplyLeft(triangle, left);
            algebra.MultiplyRight(right, triangle);
            AssertClose(Product(full, b), left);
            AssertClose(Product(b.Transposed, full), right);

            algebra.Solve(triangle, left.Column(0));
            algebra.SolveLeft(triangle, left.Block(0, 1, size, 36));
            algebra.SolveRight(right, triangle);
            AssertClose(b, left);
            AssertClose(Copy(b.Transposed), right);
        }
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void Cholesky_recovers_the_factor_and_gives_the_inverse(int bits)
    {
        var (random, algebra) = (new Random(3), new DenseAlgebra(1, Deadline.None, bits));
        foreach (int size in Sizes)
        {
            MatrixView l = Triangle(random, size), a = Product(l, l.Transposed), factor = Lower(a), inverse = Lower(a);
            MatrixView x = Uniform(random, size, 1), y = Copy(x);

            algebra.MultiplySymmetric(factor, x.Column(0), y.Column(0));
            AssertClose(Product(a, x), y);
            Assert.True(algebra.Cholesky(factor));
            AssertClose(Lower(l), factor);
            algebra.SolveCholesky(factor, y.Column(0));
            AssertClose(x, y);
            algebra.InvertTriangle(factor, inverse);
            AssertClose(Identity(size), Product(l, inverse));
            algebra.InvertCholesky(factor, inverse);
            AssertClose(Identity(size), Product(a, inverse));
        }
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(0)]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void Cholesky_reports_a_bad_pivot(double pivot)
    {
        MatrixView a = Identity(70);
        a[50, 50] = pivot;
        Assert.False(new DenseAlgebra(1, Deadline.None).Cholesky(a));
    }

    [Fact]
    public void Boosted_pivots_solve_a_consistent_singular_system()
    {
        var (random, algebra) = (new Random(4), new DenseAlgebra(1, Deadline.None));
        MatrixView l = Triangle(random, 60), rows = Make(63, 60, (i, j) => l[i - (i / 21) - (i % 21 == 20 ? 1 : 0), j]);
        MatrixView a = Product(rows, rows.Transposed), b = Product(a, Uniform(random, 63, 1)), x = Copy(b), factor = Lower(a);

        Assert.Equal(3, algebra.BoostedCholesky(factor, tolerance: 1e-13));
        algebra.SolveCholesky(factor, x.Column(0));

        AssertClose(b, Product(a, x));
    }

    [Fact]
    public void Threads_do_not_change_one_bit()
    {
        MatrixView a = Uniform(new Random(5), 530, 301);
        MatrixView[] results = [.. new[] { 1, 2, 5 }.Select(threads =>
        {
            var algebra = new DenseAlgebra(threads, Deadline.None);
            MatrixView gram = Identity(530), b = Copy(a.Transposed), wide = Copy(b);
            algebra.RankUpdate(0.7, a, 1.3, gram);
            Assert.True(algebra.Cholesky(gram));
            algebra.SolveRight(b, gram);
            algebra.Multiply(1, b, gram, 0.3, wide);
            return wide;
        })];

        AssertClose(results[0], results[1], 0);
        AssertClose(results[0], results[2], 0);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Large_operations_stop_at_the_deadline_and_small_ones_finish(int threads)
    {
        var algebra = new DenseAlgebra(threads, new Deadline(TimeSpan.Zero, CancellationToken.None));

        Assert.True(algebra.Cholesky(Identity(100)));
        Assert.Throws<DeadlineException>(() => algebra.Cholesky(Identity(700)));
        Assert.Throws<DeadlineException>(() => new SymmetricEigensolver(algebra).FindValues(Identity(700)));
    }

    [Fact]
    public void Sizes_that_disagree_or_leave_the_array_are_refused()
    {
        var algebra = new DenseAlgebra(1, Deadline.None);

        Assert.Throws<ArgumentException>(() => algebra.Multiply(1, Identity(3), Identity(4), 0, Identity(3)));
        Assert.Throws<ArgumentException>(() => algebra.Cholesky(new MatrixView(new double[8], 3, 3)));
    }
}
