using Thalweg.Expressions;
using Thalweg.Modeling;
using Thalweg.Numerics;
using Thalweg.Solving;
using Thalweg.Structure;

namespace Thalweg.Tests.Detection;

public sealed class UnivariateFunctionsTests
{
    private const double Infinity = double.PositiveInfinity;

    private static readonly Dictionary<string, (Func<Expr, Expr> Function, double Lower, double Upper)> Samples = new()
    {
        ["sextic"] = (x => Expr.Pow(x, 6) - (15 * Expr.Pow(x, 4)) + (27 * x * x) + 250, -5, 5),
        ["free quartic"] = (x => Expr.Pow(x, 4) - (3 * Expr.Pow(x, 3)) - (1.5 * x * x) + (10 * x), -Infinity, Infinity),
        ["free cubic"] = (x => (x - 1) * (x + 2) * (x - 3), -Infinity, Infinity),
        ["saturation"] = (x => 0.3 * x / (1.7 + x), 0, Infinity),
        ["decay"] = (x => x * Expr.Exp(-x), -1, 30),
        ["waves"] = (x => Expr.Sin(x) + Expr.Sin(3 * x), -4, 9),
        ["rational"] = (x => ((x * x) - (5 * x) + 6) / ((x * x) + 1), -5, 50),
        ["bell"] = (x => Expr.Exp(-(x * x)), -10, 10),
        ["root"] = (x => Expr.Sqrt(x) * Expr.Cos(x), 0, 7),
        ["mixing"] = (x => (x * Expr.Log(x)) - (0.1 * Expr.Log(2 - x)) - (3 * x * x), 0, 1),
        ["sigmoids"] =
            (x => Expr.Tanh(x) - Expr.Atan(2 * x) + Expr.Erf(x - 1) + (0.01 * Expr.Cosh(x)) - (0.02 * Expr.Sinh(x)), -4, 4),
    };

    public static TheoryData<string> Names => [.. Samples.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void ImagesPreimagesAndLinesHoldAtSampledPointsAndAreTight(string name)
    {
        (Func<Expr, Expr> expression, double lower, double upper) = Samples[name];
        Problem original = Minimizing(expression, lower, upper);
        Problem collapsed = UnivariateFunctions.Collapse(original, Deadline.None);
        CompositeOperator function = ObjectiveOperator(collapsed);
        Interval window = function.Domain.Intersect(new(-60, 60));
        var random = new Random(1);
        for (int trial = 0; trial < 150; trial++)
        {
            double centre = window.Lower + (random.NextDouble() * window.Width),
                radius = window.Width * Math.Pow(random.NextDouble(), 4);
            Interval x = window.Intersect(new(centre - radius, centre + radius));
            double[] points = [.. Enumerable.Range(0, 401).Select(k => x.Clamp(x.Lower + (x.Width * k / 400)))];
            double[] values = Array.ConvertAll(points, function.Value);
            double noise = 1e-13 * (1 + values.Max(Math.Abs)), grid = (0.01 * (values.Max() - values.Min())) + (1e4 * noise);
            Assert.Equal(ObjectiveAt(original, centre), ObjectiveAt(collapsed, centre), 1e3 * noise);

            Interval image = function.Image(x);
            Assert.InRange(values.Min() - image.Lower, -noise, grid);
            Assert.InRange(image.Upper - values.Max(), -noise, grid);

            int at = random.Next(points.Length);
            Interval preimage = function.Preimage(new(values[at] - noise, values[at] + noise), x);
            Assert.True(preimage.Contains(points[at]));
            Assert.Equal(values[at], function.Value(preimage.Lower), grid);
            Assert.Equal(values[at], function.Value(preimage.Upper), grid);

            foreach (Side side in Enum.GetValues<Side>())
            {
                double[] signed = Array.ConvertAll(values, value => side.Sign() * value);
                Assert.True(function.TryEstimate(side, x, points[at], out Line line));
                Assert.True(points.Zip(values).All(pair => side.Sign() * (pair.Second - line.At(pair.First)) >= -noise));
                Assert.InRange(LowestChord(signed, at) - (side.Sign() * line.At(points[at])), -10 * noise, grid);
                Assert.True(!function.CurvatureOn(x).HasTangentsOn(side) || signed[at] - LowestChord(signed, at) <= 10 * noise);
                if (function.TryEstimate(side, function.Domain, points[at], out line))
                {
                    Assert.True(points.Zip(values).All(pair => side.Sign() * (pair.Second - line.At(pair.First)) >= -noise));
                }
            }
        }
    }

    [Fact]
    public void UnboundedRangesGetFiniteBounds()
    {
        CompositeOperator quartic = Collapsed("free quartic"), saturation = Collapsed("saturation");
        Assert.Equal(-7.5, quartic.Image(Interval.Entire).Lower, 1e-9);
        Assert.True(quartic.Preimage(new(-Infinity, 100), Interval.Entire).IsBounded);
        Assert.True(quartic.TryEstimate(Side.Under, Interval.Entire, 0, out Line line) && line.Slope > 0);
        Assert.False(Collapsed("free cubic").TryEstimate(Side.Under, Interval.Entire, 0, out _));
        Assert.Equal(Curvature.Concave, saturation.CurvatureOn(Interval.NonNegative));
        Assert.Equal(1, saturation.Image(Interval.NonNegative).Upper, 1e-9);
    }

    [Fact]
    public void AKernelOfADistanceBecomesAFunctionOfTheRoot()
    {
        Problem problem = Minimizing(x => (1 + Expr.Sqrt(x) + (x / 3)) * Expr.Exp(-Expr.Sqrt(x)), 0, 400);
        Problem collapsed = UnivariateFunctions.Collapse(problem, Deadline.None);
        Assert.Equal(ObjectiveAt(problem, 2), ObjectiveAt(collapsed, 2), 1e-14);
        Interval[] ranges = GraphIntervals.Compute(collapsed.Graph, collapsed.Lower, collapsed.Upper);
        Assert.Equal(1, GraphIntervals.RangeOf(collapsed.Objective, ranges).Upper, 1e-9);
    }

    [Fact]
    public void DomainsAreKept() => Assert.False(Collapsed("mixing").IsDefinedOn(Interval.Point(-0.1)));

    [Fact]
    public void PolesKinksAndPartsThatLoseNothingAreLeftAlone()
    {
        Func<Expr, Expr>[] expressions =
        [
            x => x / (x - 1), x => Expr.Abs(x) * Expr.Sin(x), x => Expr.Sin(x) + x, x => Expr.Exp(x) + Expr.Pow(x, 4),
            x => x * (1 - x), x => Expr.Sin(100 * x) * x, x => Expr.Log((x * x) - 1),
        ];
        foreach (Problem problem in expressions.Select(expression => Minimizing(expression, -5, 5)))
        {
            Assert.Same(problem, UnivariateFunctions.Collapse(problem, Deadline.None));
        }
    }

    [Fact]
    public void AFunctionOfASharedSumIsBoundedExactly()
    {
        var model = new Model();
        Expr sum = model.Continuous("x", 0, 2) + model.Continuous("y", 0, 1);
        model.Minimize(-sum / (1 + sum) * model.Continuous("z", 0, 1));
        Problem problem = new Translator(new ModelSnapshot(model)).Problem;
        static double Bound(Problem p) =>
            GraphIntervals.RangeOf(p.Objective, GraphIntervals.Compute(p.Graph, p.Lower, p.Upper)).Lower;
        Assert.Equal(-3, Bound(problem), 1e-9);
        Assert.Equal(-0.75, Bound(UnivariateFunctions.Collapse(problem, Deadline.None)), 1e-9);
    }

    private static Problem Minimizing(Func<Expr, Expr> expression, double lower, double upper)
    {
        var model = new Model();
        model.Minimize(expression(model.Continuous("x", lower, upper)));
        return new Translator(new ModelSnapshot(model)).Problem;
    }

    private static CompositeOperator Collapsed(string name) => ObjectiveOperator(
        UnivariateFunctions.Collapse(
            Minimizing(Samples[name].Function, Samples[name].Lower, Samples[name].Upper), Deadline.None));

    private static CompositeOperator ObjectiveOperator(Problem problem) =>
        Assert.IsType<CompositeOperator>(problem.Graph[Assert.Single(problem.Objective.Nodes)].Operator);

    private static double ObjectiveAt(Problem problem, double x)
    {
        double[] values = new double[problem.Graph.Count];
        values[0] = x;
        problem.Graph.Evaluate(values);
        return problem.Objective.At(values);
    }

    private static double LowestChord(double[] values, int at)
    {
        double lowest = values[at];
        for (int left = 0; left < at; left++)
        {
            for (int right = at + 1; right < values.Length; right++)
            {
                lowest = Math.Min(lowest, values[left] + ((values[right] - values[left]) * (at - left) / (right - left)));
            }
        }

        return lowest;
    }
}
