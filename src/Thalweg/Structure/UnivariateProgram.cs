using Thalweg.Expressions;
using Thalweg.Expressions.Operators;
using Thalweg.Numerics;

namespace Thalweg.Structure;

/// <summary>
/// A function of one argument t as a short list of sums, products and smooth operators. Child 0 is t, child k is step k - 1, and
/// the last step is the value. Immutable, and equal to a program with the same steps.
/// </summary>
internal sealed class UnivariateProgram(Node[] steps) : IEquatable<UnivariateProgram>
{
    public const int MostSteps = 160;

    /// <summary>A limit at infinity lies in the enclosure over everything beyond this.</summary>
    private const double Far = 1e30;

    private const int MostIterations = 100;

    private const double RootTolerance = 1e-14;

    private readonly Node[] _steps = steps;
    private readonly Lazy<RationalFunction?> _rational = new(() => RationalFunction.Of(steps));

    /// <summary>The number of operands, as a measure of the cost of one evaluation.</summary>
    public int Size { get; } = steps.Sum(step => step.Children.Length);

    /// <summary>A point strictly inside an interval that has one: the midpoint, or a geometric mean across many scales.</summary>
    public static double Middle(double lower, double upper)
    {
        if (lower < 0 && upper <= 0)
        {
            return -Middle(-upper, -lower);
        }

        double least = Math.Max(1, lower);
        return lower < 0 ? 0
            : double.IsInfinity(upper) ? 4 * least
            : upper > 16 * least ? Math.Sqrt(least) * Math.Sqrt(upper)
            : lower + ((upper - lower) / 2);
    }

    /// <summary>The part of a range that is left by the domains of the operators whose argument is affine in t.</summary>
    public Interval Restrict(Interval range)
    {
        foreach (Node step in _steps.Where(step => step.Operator is not null))
        {
            int child = step.Children[0];
            LinearForm? form = child == 0 ? LinearForm.OfNode(0) : _steps[child - 1].Form;
            if (form is not { Nodes: [0], Coefficients: [double scale] })
            {
                continue;
            }

            Interval argument = (scale * range) + form.Constant;
            Interval domain = step.Operator is Power { Edge: { } least } && argument.Lower > -least
                ? new(least, double.PositiveInfinity)
                : step.Operator!.Domain;
            if (argument.Lower < domain.Lower)
            {
                Interval edge = (Interval.Point(domain.Lower) - form.Constant) / scale;
                range = range.Intersect(scale > 0 ? Interval.Entire with { Lower = edge.Upper }
                    : Interval.Entire with { Upper = edge.Lower });
            }
        }

        return range;
    }

    /// <summary>The same function as one of r, the square root of t; null unless it takes that root.</summary>
    public UnivariateProgram? InSquareRoot()
    {
        static bool IsRoot(Node step) => step is { Operator: Power { Exponent: 0.5 }, Children: [0] };
        static Node Moved(Node step)
        {
            int[] children = IsRoot(step) ? [0] : Array.ConvertAll(step.Children, child => child + 1);
            LinearForm? form = step.Form is { } sum ? new(children, sum.Coefficients, sum.Constant) : null;
            return IsRoot(step) ? new(NodeKind.Sum, children, LinearForm.OfNode(0))
                : step with { Children = children, Form = form };
        }

        return _steps.Any(IsRoot) ? new([new(NodeKind.Unary, [0], Operator: new Power(2)), .. _steps.Select(Moved)]) : null;
    }

    /// <summary>The value and two derivatives, in floating point.</summary>
    public (double Value, double First, double Second) At(double t)
    {
        Span<(double Value, double First, double Second)> jets = stackalloc (double, double, double)[_steps.Length + 1];
        jets[0] = (t, 1, 0);
        for (int s = 0; s < _steps.Length; s++)
        {
            Node step = _steps[s];
            (double v, double d, double e) = (step.Form?.Constant ?? 1, 0, 0);
            for (int k = 0; k < step.Children.Length; k++)
            {
                (double u, double du, double eu) = jets[step.Children[k]];
                if (step.Operator is { } function)
                {
                    double slope = function.Derivative(u);
                    (v, d, e) =
                        (function.Value(u), slope * du, (function.SecondDerivative(u) * du * du) + (eu == 0 ? 0 : slope * eu));
                }
                else if (step.Form?.Coefficients[k] is { } c)
                {
                    (v, d, e) = (v + (c * u), d + (c * du), e + (c * eu));
                }
                else
                {
                    (v, d, e) = k == 0 ? (u, du, eu) : (v * u, (d * u) + (v * du), (e * u) + (2 * d * du) + (v * eu));
                }
            }

            jets[s + 1] = (v, d, e);
        }

        return jets[^1];
    }

    /// <summary>An enclosure of the value at a point of the domain, or of the limit at an infinite one.</summary>
    public Interval ValueAt(double t)
    {
        if (double.IsInfinity(t))
        {
            return JetAt(t).Value;
        }

        Span<Interval> values = stackalloc Interval[_steps.Length + 1];
        values[0] = Interval.Point(t);
        for (int s = 0; s < _steps.Length; s++)
        {
            values[s + 1] = GraphIntervals.RangeOf(_steps[s], values);
        }

        return values[^1].IsEmpty ? Interval.Entire : values[^1];
    }

    /// <summary>Enclosures at a point of the domain, or of the limits at an infinite one.</summary>
    public IntervalJet JetAt(double t)
    {
        Interval at = double.IsFinite(t) ? Interval.Point(t) : t > 0 ? new(Far, t) : new(t, -Far);
        return Over(at) is not { } jet ? new(Interval.Entire, Interval.Entire, Interval.Entire, Interval.Entire)
            : at.IsPoint ? jet : Narrow(jet, at);
    }

    /// <summary>Enclosures over an interval; null unless that proves the function defined all over it.</summary>
    public IntervalJet? Over(Interval t)
    {
        Span<IntervalJet> jets = stackalloc IntervalJet[_steps.Length + 1];
        jets[0] = new(t, Interval.Point(1), default, default);
        bool isSingular = false;
        for (int s = 0; s < _steps.Length; s++)
        {
            Node step = _steps[s];
            IntervalJet jet = step.Form is { } sum ? new(Interval.Point(sum.Constant), default, default, default)
                : jets[step.Children[0]];
            if (step.Operator is { } function)
            {
                if (!function.IsDefinedOn(jet.Value))
                {
                    return null;
                }

                var outer = IntervalJet.Of(function, jet.Value);
                isSingular |= t.IsPoint && !outer.Third.IsBounded;
                jet = outer.After(jet);
            }

            for (int k = step.Form is null ? 1 : 0; k < step.Children.Length; k++)
            {
                jet = step.Form is null ? jet * jets[step.Children[k]]
                    : jet.Plus(step.Form.Coefficients[k], jets[step.Children[k]]);
            }

            jets[s + 1] = jet;
        }

        // At a single point, zero times an infinite derivative can be anything.
        return isSingular ? new(jets[^1].Value, Interval.Entire, Interval.Entire, Interval.Entire) : jets[^1];
    }

    /// <summary>Narrows a jet over an interval, if the function is rational.</summary>
    public IntervalJet Narrow(IntervalJet jet, Interval t) => _rational.Value?.Narrow(jet, t) ?? jet;

    /// <summary>
    /// Estimates where the function, or else its derivative, passes a target inside an interval on which it moves in the given
    /// direction: Newton's iteration in a bracket. Callers verify the answer.
    /// </summary>
    public double Solve(bool ofDerivative, double target, double direction, Interval bracket, double guess)
    {
        (double lower, double upper) = bracket;
        double t = guess > lower && guess < upper ? guess : Middle(lower, upper);
        double lastStep = double.PositiveInfinity;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            (double value, double first, double second) = At(t);
            double excess = (ofDerivative ? first : value) - target;
            double step = excess / (ofDerivative ? second : first);
            if (excess == 0 || (step != 0 && Math.Abs(step) <= RootTolerance * Math.Abs(t)))
            {
                break;
            }

            // An overflow lies beyond the root, as seen from zero.
            (lower, upper) = (double.IsNaN(excess) ? t : direction * excess) > 0 ? (lower, t) : (t, upper);
            double next = t - step > lower && t - step < upper && Math.Abs(step) < lastStep / 2 ? t - step : Middle(lower, upper);
            if (!(next > lower && next < upper))
            {
                break;
            }

            (lastStep, t) = (Math.Abs(next - t), next);
        }

        return t;
    }

    public bool Equals(UnivariateProgram? other) => other is not null && _steps.Length == other._steps.Length
        && _steps.Zip(other._steps).All(pair => AreEqual(pair.First, pair.Second));

    public override bool Equals(object? obj) => Equals(obj as UnivariateProgram);

    public override int GetHashCode() =>
        _steps.Aggregate(Size, (hash, step) =>
            HashCode.Combine(hash, step.Operator, step.Form?.Constant, step.Form?.Coefficients[0]));

    private static bool AreEqual(Node a, Node b) =>
        a.Kind == b.Kind && a.Operator == b.Operator && a.Children.SequenceEqual(b.Children)
        && (a.Form is null || (a.Form.Constant == b.Form!.Constant && a.Form.Coefficients.SequenceEqual(b.Form.Coefficients)));
}
