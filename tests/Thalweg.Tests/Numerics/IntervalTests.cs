using System.Numerics;
using Thalweg.Numerics;

namespace Thalweg.Tests.Numerics;

public class IntervalTests
{
    private const double Infinity = double.PositiveInfinity;

    [Fact]
    public void Sums_products_and_quotients_enclose_the_exact_result_within_one_step()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 5000; trial++)
        {
            (double a, double b) = (Number(random), Number(random));
            Interval sum = Interval.Point(a) + b, product = a * Interval.Point(b), quotient = Interval.Point(a) / Math.Abs(b);
            Assert.InRange(Exact(a) + Exact(b), Exact(sum.Lower), Exact(sum.Upper));
            Assert.InRange(Exact(a) * Exact(b), Exact(product.Lower) * Exact(1), Exact(product.Upper) * Exact(1));
            Assert.InRange(Exact(a) * Exact(1), Exact(quotient.Lower) * Exact(Math.Abs(b)),
                Exact(quotient.Upper) * Exact(Math.Abs(b)));
            Assert.All([sum, product, quotient], result => Assert.True(result.Upper <= Math.BitIncrement(result.Lower)));
        }
    }

    [Fact]
    public void Exact_results_stay_exact()
    {
        Assert.Equal(new Interval(0, 1), new Interval(0, 1) * new Interval(0, 1));
        Assert.Equal(new Interval(-12, 15), new Interval(-2, 3) * new Interval(-4, 5));
        Assert.Equal(new Interval(-1, 4.5), new Interval(1, 5) - new Interval(0.5, 2));
        Assert.Equal(new Interval(-3, -1), new Interval(2, 6) / -2);
    }

    [Fact]
    public void Infinities_overflow_and_underflow_give_valid_bounds()
    {
        Assert.Equal(Interval.Point(0), 0 * Interval.Entire);
        Assert.Equal(Interval.NonNegative, new Interval(0, 1) * new Interval(2, Infinity));
        Assert.Equal(new Interval(double.MaxValue, Infinity), 1e300 * Interval.Point(1e300));
        Assert.Equal(new Interval(double.MaxValue, Infinity), Interval.Point(1e308) + 1e308);
        Assert.True((1e-200 * Interval.Point(1e-200)) is { Lower: 0, Upper: > 0 });
        Assert.True((Interval.Empty + Interval.Entire).IsEmpty);
        Assert.True((Interval.Empty * Interval.Entire).IsEmpty);
    }

    [Fact]
    public void Division_by_a_factor_around_zero_keeps_only_the_branches_that_fit()
    {
        Assert.Equal(new Interval(2, 9), Interval.Divide(new(4, 6), new(-1, 2), new(-3, 9)));
        Assert.Equal(new Interval(-5, 9), Interval.Divide(new(4, 6), new(-1, 2), new(-5, 9)));
        Assert.Equal(new Interval(-5, 9), Interval.Divide(new(0, 6), new(0, 2), new(-5, 9)));
        Assert.True(Interval.Divide(new(4, 6), new(0, 0), Interval.Entire).IsEmpty);
    }

    [Fact]
    public void Products_and_their_division_keep_every_sampled_point()
    {
        var random = new Random(2);
        for (int trial = 0; trial < 20000; trial++)
        {
            (double a, double b) = (random.Next(-4, 5), random.Next(-4, 5));
            (Interval x, Interval y) = (Around(a), Around(b));
            Assert.True((x * y).Contains(a * b), $"{x} * {y}");
            Assert.True(Interval.Divide(Around(a * b), y, x).Contains(a), $"{a} in {x}, {b} in {y}");
        }

        Interval Around(double value) => new(value - Reach(), value + Reach());
        double Reach() => random.Next(6) is var reach and < 5 ? reach : Infinity;
    }

    private static double Number(Random random) => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-12, 12));

    /// <summary>The number times 2^300, which is an integer for the sizes used here.</summary>
    private static BigInteger Exact(double value) => new(Math.ScaleB(value, 300));
}
