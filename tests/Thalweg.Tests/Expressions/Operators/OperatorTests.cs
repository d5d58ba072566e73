using Thalweg.Expressions;
using Thalweg.Expressions.Operators;
using Thalweg.Numerics;

namespace Thalweg.Tests.Expressions.Operators;

public class OperatorTests
{
    private const double Infinity = double.PositiveInfinity;

    [Fact]
    public void Operators_are_equal_when_they_are_the_same_function()
    {
        Assert.Equal(new Power(2.5), new Power(2.5));
        Assert.NotEqual<UnaryOperator>(new Power(3), new SignedPower(3));
        Assert.NotEqual<UnaryOperator>(new Sin(), new Cos());
    }

    [Fact]
    public void Images_keep_exact_ends()
    {
        Assert.Equal(new Interval(0, 9), new Power(2).Image(new(-3, 2)));
        Assert.Equal(new Interval(-27, 8), new Power(3).Image(new(-3, 2)));
        Assert.Equal(new Interval(0, 2), new Power(0.5).Image(new(-3, 4)));
        Assert.Equal(new Interval(0, 1), new Power(0.3).Image(new(0, 1)));
        Assert.Equal(new Interval(0, 1), new Exp().Image(new(-Infinity, 0)));
        Assert.Equal(Interval.NonNegative, new Log().Image(new(1, Infinity)));
    }

    [Fact]
    public void Preimages_skip_holes()
    {
        Assert.Equal(new Interval(1, 2), new Power(2).Preimage(new(1, 4), new(0.5, 3)));
        Assert.Equal(new Interval(0.5, 3), new Power(-1).Preimage(new(-0.1, 2), new(-3, 3)));
        AssertNear(new(Math.PI / 6, 17 * Math.PI / 6), new Sin().Preimage(new(0.5, 2), new(-2, 11)));
        AssertNear(new(Math.PI, 1.25 * Math.PI), new Tan().Preimage(new(0, 1), new(1, 5)));
        AssertNear(new(1, Math.E), new XLogX().Preimage(new(0, Math.E), new(0.01, 5)));
        AssertNear(new(0.25, 0.5), new XLogX().Preimage(new(-1, -Math.Log(2) / 2), Interval.Entire));
        Assert.True(new Cos().Preimage(new(0.9, 1), new(1, 5)).IsEmpty);
    }

    [Fact]
    public void Poles_close_and_admit_no_estimator()
    {
        Assert.Equal(1 / Tolerances.OpenDomain, new Power(-1).Image(new(0, 1)).Upper, 1e-3);
        Assert.True(new Power(-1).Image(Interval.Point(0)).IsEmpty);
        Assert.True(new Log().Image(new(-1, 0)).IsEmpty);
        Assert.False(new Power(-1).TryEstimate(Side.Under, new(-1, 1), 0.5, out _));
        Assert.False(new Tan().TryEstimate(Side.Over, new(1, 2), 1.2, out _));
        Assert.Equal(Math.PI / 2, new Tan().SplitPoint(new(1, 2)));
    }

    [Fact]
    public void Unbounded_intervals_have_estimators_where_a_line_exists()
    {
        Assert.True(new Power(3).TryEstimate(Side.Under, new(-2, Infinity), 0, out Line line));
        Assert.Equal(3, line.Slope, 1e-9);
        Assert.True(new Abs().TryEstimate(Side.Over, new(-2, Infinity), 0, out line));
        Assert.Equal(new Line(1, 4), line);
        Assert.True(new Tanh().TryEstimate(Side.Under, Interval.Entire, 0, out line));
        Assert.Equal(new Line(0, -1), line);
        Assert.False(new Power(2).TryEstimate(Side.Over, Interval.NonNegative, 1, out _));
    }

    [Fact]
    public void A_vertical_tangent_moves_inside_and_a_wide_secant_stays_tight_at_its_small_end()
    {
        Assert.True(new Power(0.5).TryEstimate(Side.Over, new(0, 4), 0, out Line line));
        Assert.InRange(line.At(0), 0, 1e-4);
        Assert.True(new Power(2).TryEstimate(Side.Over, new(0, 1e8), 1, out line));
        Assert.Equal(0, line.At(0));
    }

    private static void AssertNear(Interval expected, Interval actual)
    {
        Assert.Equal(expected.Lower, actual.Lower, 1e-12);
        Assert.Equal(expected.Upper, actual.Upper, 1e-12);
    }
}
