using Thalweg.Expressions;
using Thalweg.Expressions.Operators;
using Thalweg.Numerics;

namespace Thalweg.Tests.Expressions.Operators;

/// <summary>
/// Checks every operator's claims against sampled points of ordinary, tiny, wide, unbounded and edge intervals.
/// </summary>
public class OperatorPropertyTests
{
    private const int Trials = 600;

    private static readonly UnaryOperator[] All =
    [
        .. new[] { 2, 3, 4, 5, 7, 10, -1, -2, -3, -8, 0.5, 0.1, 0.9, 1.01, 1.5, 2.7, -0.5, -1.3 }.Select(p => new Power(p)),
        .. new[] { 2, 1.852, 0.5, 0.2, 1, 3, 8.5 }.Select(p => new SignedPower(p)),
        new Exp(), new Log(), new XLogX(), new Abs(), new Sin(), new Cos(), new Tan(), new Asin(), new Acos(), new Atan(),
        new Sinh(), new Cosh(), new Tanh(), new Asinh(), new Acosh(), new Atanh(), new Erf(), new Floor(), new Ceiling(),
        new Step(StepKind.Positive), new Step(StepKind.NonNegative), new Step(StepKind.Zero),
    ];

    private static readonly double[] Landmarks =
        [0, 0, 1, -1, 2, 1e-9, -1e-9, 1 / Math.E, Math.PI / 2, -Math.PI / 2, Math.PI, Math.Tau];

    private readonly Random _random = new(7);

    public static TheoryData<string> Names => [.. All.Select(Label)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Derivatives_match_differences(string name)
    {
        const double Step = 1e-6;
        UnaryOperator f = Find(name);
        int checks = 0;
        for (int trial = 0; trial < Trials; trial++)
        {
            double x = 8 * (_random.NextDouble() - 0.5);
            if (f.IsDefinedOn(new(x - 0.01, x + 0.01)) && Math.Abs(x - Math.Round(x)) > 0.01)
            {
                (double first, double second) = (f.Derivative(x), f.SecondDerivative(x));
                Assert.Equal((f.Value(x + Step) - f.Value(x - Step)) / (2 * Step), first, 1e-6 * (1 + Math.Abs(first)));
                Assert.Equal((f.Derivative(x + Step) - f.Derivative(x - Step)) / (2 * Step), second,
                    1e-6 * (1 + Math.Abs(second)));
                checks++;
            }
        }

        Assert.True(checks > Trials / 10);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Image_and_preimage_keep_every_point(string name)
    {
        UnaryOperator f = Find(name);
        foreach ((Interval x, double[] points) in Cases(f))
        {
            Interval image = f.Image(x);
            foreach (double t in points)
            {
                double value = f.Value(t);
                Interval y = Interval.Point(value).Widened(_random.Next(2) == 0 ? 4e-16 : _random.NextDouble() / 2);
                y = _random.Next(4) switch { 0 => y with { Lower = -1 / 0.0 }, 1 => y with { Upper = 1 / 0.0 }, _ => y };
                if (!image.Contains(value) || !f.Preimage(y, x).Contains(t) || !x.Contains(f.Preimage(y, x)))
                {
                    Assert.Fail($"{t} in {x} has value {value}; image {image}; preimage of {y} is {f.Preimage(y, x)}");
                }
            }
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Curvature_and_monotonicity_hold_between_points(string name)
    {
        UnaryOperator f = Find(name);
        foreach ((Interval x, double[] points) in Cases(f))
        {
            (Curvature curvature, Monotonicity direction) = (f.CurvatureOn(x), f.MonotonicityOn(x));
            for (int k = 2; k < points.Length; k++)
            {
                (double a, double b, double c) = (f.Value(points[k - 2]), f.Value(points[k - 1]), f.Value(points[k]));
                double noise = (1e-14 * (Math.Abs(a) + Math.Abs(b) + Math.Abs(c))) + 1e-40;
                (double left, double right) = (points[k - 1] - points[k - 2], points[k] - points[k - 1]);
                double sag = (a * (right / (left + right))) + (c * (left / (left + right))) - b;
                Assert.False((direction.IsIncreasing() && c < a - noise) || (direction.IsDecreasing() && c > a + noise), $"{x}");
                Assert.False((curvature.IsConvex() && sag < -noise) || (curvature.IsConcave() && sag > noise), $"{x}");
            }
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Estimators_stay_on_their_side(string name)
    {
        UnaryOperator f = Find(name);
        foreach ((Interval x, double[] points) in Cases(f))
        {
            Side side = (Side)_random.Next(2);
            double point = _random.Next(4) == 0 ? Number() : points[_random.Next(points.Length)];
            if (!f.TryEstimate(side, x, point, out Line line))
            {
                Interval image = f.Image(x);
                Assert.True(f is JumpOperator || f is Tan || f.SplitPoint(x) is not null || !image.IsBounded, $"No line on {x}");
                continue;
            }

            Assert.True(Math.Abs(line.Slope) <= Envelope.SteepestSlope && double.IsFinite(line.Intercept), $"{line} on {x}");
            foreach (double t in points)
            {
                if (!(side.Sign() * (f.Value(t) - line.At(t)) >= -(4e-16 * Math.Abs(f.Value(t))) - Rounding.Tiny))
                {
                    Assert.Fail($"{side} {line} on {x} at {point} crosses at {t}: {line.At(t)} against {f.Value(t)}");
                }
            }
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Images_and_estimators_are_as_tight_as_the_hull_of_a_fine_grid(string name)
    {
        const int Steps = 1000;
        UnaryOperator f = Find(name);
        for (int trial = 0; trial < 150; trial++)
        {
            double reach = f is WaveOperator ? 16 : trial % 2 == 0 ? 2 : 8;
            (double a, double b) = (reach * (_random.NextDouble() - 0.5), reach * (_random.NextDouble() - 0.5));
            Interval x = new(Math.Min(a, b), Math.Max(a, b));
            if (f is JumpOperator || !f.IsDefinedOn(x + new Interval(-0.2, 0.2)))
            {
                continue;
            }

            double[] grid =
                [.. Enumerable.Range(0, Steps + 1).Select(k => x.Lower + (x.Width * k / Steps)).Append(x.Clamp(0)).Order()];
            double[] values = Array.ConvertAll(grid, f.Value);
            double tolerance = (1e-3 * (values.Max() - values.Min())) + 1e-12;
            Assert.Equal(values.Min(), f.Image(x).Lower, tolerance);
            Assert.Equal(values.Max(), f.Image(x).Upper, tolerance);

            // A line supports the envelope at a point when it touches the graph on both sides of that point, or at it.
            int at = _random.Next(grid.Length);
            Side side = (Side)_random.Next(2);
            Assert.True(f.TryEstimate(side, x, grid[at], out Line line));
            double[] gaps = [.. grid.Select((t, k) => side.Sign() * (values[k] - line.At(t)))];
            Assert.True(gaps[..(at + 1)].Min() <= tolerance
                && gaps[at..].Min() <= tolerance, $"{side} {line} on {x} at {grid[at]}");
        }
    }

    private static string Label(UnaryOperator f) =>
        FormattableString.Invariant($"{f.Name} {(f as Power)?.Exponent}{(f as SignedPower)?.Exponent}{(f as Step)?.Kind}");

    private static UnaryOperator Find(string name) => All.Single(f => Label(f) == name);

    private double Number() => _random.Next(6) switch
    {
        0 => Landmarks[_random.Next(Landmarks.Length)],
        1 => (_random.NextDouble() - 0.5) * Math.Pow(10, _random.Next(-14, 14)),
        2 => (_random.NextDouble() - 0.5) * 2000,
        3 => (_random.NextDouble() - 0.5) * 2,
        _ => (_random.NextDouble() - 0.5) * 16,
    };

    /// <summary>Intervals, each with ascending points of it at which the function is defined and finite.</summary>
    private IEnumerable<(Interval X, double[] Points)> Cases(UnaryOperator f)
    {
        for (int trial = 0; trial < Trials; trial++)
        {
            double a = Number();
            double b = _random.Next(4) == 0 ? a + (Number() * Math.Pow(10, -_random.Next(16))) : Number();
            Interval x = new(_random.Next(8) == 0 ? -1 / 0.0 : Math.Min(a, b), _random.Next(8) == 0 ? 1 / 0.0 : Math.Max(a, b));
            double[] points =
            [
                .. Enumerable.Range(0, 30)
                    .Select(k => k % 2 == 0 ? Number() : double.Lerp(a, b, _random.NextDouble()))
                    .Concat([a, b, 0])
                    .Where(t => x.Contains(t) && f.IsDefinedOn(Interval.Point(t)) && double.IsFinite(f.Value(t)))
                    .Distinct()
                    .Order(),
            ];
            if (points.Length > 0)
            {
                yield return (x, points);
            }
        }
    }
}
