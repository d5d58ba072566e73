using Thalweg.Numerics;
using Thalweg.Search.Complex;

namespace Thalweg.Tests.Search.Lifting;

public sealed class MinorHullTests
{
    [Theory]
    [InlineData(-6, -1, 4)]
    [InlineData(-3, 0, 0)]
    public void The_hull_has_the_published_cuts(double first, double second, double constant)
    {
        MinorCut[] cuts = CutsOf(new(0, 1), new(1, 2), new(0, Math.Atan(4.0 / 3)), Interval.NonNegative);

        Assert.Contains(cuts, cut => cut.Real > 0 && 3 / cut.Real is var scale
            && Math.Abs((scale * cut.First) - first) + Math.Abs((scale * cut.Second) - second)
                + Math.Abs((scale * cut.Imaginary) - 1.5) + Math.Abs((scale * cut.Constant) - constant) < 1e-9);
    }

    [Fact]
    public void Every_cut_keeps_the_matrices_of_rank_one_and_touches_one_of_them()
    {
        var random = new Random(1);
        Interval Range(double lower, double width) => new(lower, lower + (random.Next(6) == 0 ? 0 : width * random.NextDouble()));
        double Within(Interval range) => range.Clamp(range.Lower + (range.Width * ((2 * random.NextDouble()) - 0.5)));
        for (int trial = 0; trial < 2000; trial++)
        {
            (Interval u, Interval v) =
                (Range(random.Next(3) * random.NextDouble(), 2), Range(random.Next(3) * random.NextDouble(), 2));
            Interval angle = Range(20 * (random.NextDouble() - 0.5), trial % 2 == 0 ? Math.PI : 7);
            Interval ratio = trial % 3 == 0 && v.Lower > 0 ? Range(Within(u) / Within(v), 0.5) : Interval.NonNegative;
            MinorCut[] cuts = CutsOf(u, v, angle, ratio);
            double[] least = [.. cuts.Select(_ => double.PositiveInfinity)];
            for (int sample = 0; sample < 400; sample++)
            {
                (double x, double y, double phase) = (Within(u), Within(v), Within(angle));
                for (int k = 0; k < cuts.Length && (!ratio.IsBounded || ratio.Contains(x / y)); k++)
                {
                    least[k] = Math.Min(least[k], cuts[k].At(x * x, y * y, x * y * Math.Cos(phase), x * y * Math.Sin(phase)));
                }
            }

            Assert.All(least, slack =>
                Assert.InRange(slack, 0, ratio.IsBounded || angle.Width > Math.PI ? double.PositiveInfinity : 1e-9));
        }
    }

    [Fact]
    public void A_range_of_the_ratio_cuts_off_what_the_magnitudes_allow()
    {
        (Interval magnitude, Interval angle) = (new(0.9, 1.1), new(-0.01, 0.01));

        Assert.All(CutsOf(magnitude, magnitude, angle, Interval.NonNegative), cut => Assert.True(cut.At(1, 1, 0.99, 0) >= 0));
        Assert.Contains(CutsOf(magnitude, magnitude, angle, new(0.99, 1.01)), cut => cut.At(1, 1, 0.99, 0) < 0);
    }

    private static MinorCut[] CutsOf(Interval u, Interval v, Interval angle, Interval ratio)
    {
        var cuts = new MinorCut[MinorHull.MostCuts];
        return cuts[..MinorHull.Cuts(u, v, angle, ratio, cuts)];
    }
}
