using Thalweg.Numerics;

namespace Thalweg.Expressions.Operators;

/// <summary>
/// Supporting lines of the convex envelope of h, which is an operator f for an underestimator and -f for an overestimator.
/// </summary>
/// <remarks>
/// Once a slope s is chosen, the intercept is the least of h(t) - s t over the few t where that can be least (a point of
/// tangency, an end of a concave piece), less a rounding margin. So an inexact slope loosens a line but never breaks it.
/// </remarks>
internal readonly struct Envelope(UnaryOperator function, Side side)
{
    public const double SteepestSlope = 1e9;

    /// <summary>The error of h(t) - s t, relative to the sizes of its two terms.</summary>
    private const double Margin = 2 * Rounding.FunctionError;

    /// <summary>How far a point with a vertical tangent moves inward, as a share of the width up to 1.</summary>
    private const double InwardStep = 1e-8;

    /// <summary>A difference quotient over less than this relative width is noise.</summary>
    private const double NarrowWidth = 1e-9;

    private const double TangencyTolerance = 1e-10;

    private const int MostIterations = 64;

    private readonly double _sign = side.Sign();

    /// <summary>The line for an interval inside the domain, on which the function has the given, known curvature.</summary>
    public bool TryUniform(Curvature curvature, Interval x, double point, out Line line)
    {
        line = default;
        if (x.IsEmpty)
        {
            return false;
        }

        Line below = curvature.HasTangentsOn(side) ? Tangent(x, Inside(x, point)) : Secant(x);
        return TryFinish(below, out line) || TryLevel(x, out line);
    }

    /// <summary>
    /// The line where h is convex from one end to the inflection and concave from there to the other end. The envelope follows
    /// h up to the point whose tangent passes through the concave end, and then that tangent (Liberti and Pantelides 2003);
    /// <paramref name="guess"/> estimates this point.
    /// </summary>
    public bool TryInflected(double convexEnd, double inflection, double concaveEnd, double guess, double point, out Line line)
    {
        Interval x = Between(convexEnd, concaveEnd);
        double endValue = Value(concaveEnd);
        if (!double.IsFinite(concaveEnd) || !double.IsFinite(endValue))
        {
            return TryLevel(x, out line);
        }

        Interval convex = Between(convexEnd, inflection);
        double touch = convex.Clamp(Inside(x, point));
        if (touch == inflection || Clearance(touch, concaveEnd, endValue) < 0)
        {
            if (double.IsFinite(convexEnd) && Clearance(convexEnd, concaveEnd, endValue) <= 0)
            {
                Line secant = Secant(x);
                if (Math.Abs(secant.Slope) < SteepestSlope)
                {
                    return TryFinish(secant, out line) || TryLevel(x, out line);
                }

                touch = convexEnd;
            }
            else
            {
                touch = Tangency(touch, convexEnd, guess, concaveEnd, endValue);
            }
        }

        Line tangent = Tangent(convex, touch);
        double intercept = Math.Min(tangent.Intercept, Intercept(concaveEnd, endValue, tangent.Slope));
        return TryFinish(new(tangent.Slope, intercept), out line) || TryLevel(x, out line);
    }

    /// <summary>
    /// The horizontal line at the function's bound: the envelope towards a horizontal asymptote, and the last resort.
    /// </summary>
    public bool TryLevel(Interval x, out Line line)
    {
        Interval image = function.Image(x);
        line = new(0, side == Side.Under ? image.Lower : image.Upper);
        return !image.IsEmpty && double.IsFinite(line.Intercept);
    }

    /// <summary>The finite point of the interval that is nearest to the given one.</summary>
    public static double Inside(Interval x, double point)
    {
        double nearest = x.Clamp(point);
        return double.IsFinite(nearest) ? nearest : x.Clamp(0);
    }

    private static Interval Between(double a, double b) => a < b ? new(a, b) : new(b, a);

    private static double Size(double t, double value, double slope) => Math.Abs(value) + Math.Abs(slope * t);

    private static double Intercept(double t, double value, double slope) =>
        value - (slope * t) - (Margin * Size(t, value, slope));

    /// <summary>
    /// The median of the floating-point numbers between two, so that bisection crosses any range of scales quickly.
    /// </summary>
    private static double Median(double a, double b)
    {
        if ((a < 0 && b > 0) || (a > 0 && b < 0))
        {
            return 0;
        }

        ulong sum = BitConverter.DoubleToUInt64Bits(Math.Abs(a)) + BitConverter.DoubleToUInt64Bits(Math.Abs(b));
        return Math.CopySign(BitConverter.UInt64BitsToDouble(sum / 2), a + b);
    }

    private double Value(double t) => _sign * function.Value(t);

    private double Slope(double t) => _sign * function.Derivative(t);

    /// <summary>How far below h the tangent at t passes at the end.</summary>
    private double Clearance(double t, double end, double endValue) => endValue - Value(t) - (Slope(t) * (end - t));

    private bool TryFinish(Line below, out Line line)
    {
        line = new(_sign * below.Slope, _sign * below.Intercept);
        return double.IsFinite(below.Intercept);
    }

    /// <summary>A line below h on an interval where h is convex, touching at t unless it is too steep there.</summary>
    private Line Tangent(Interval x, double t)
    {
        double slope = Slope(t);
        if (double.IsInfinity(slope))
        {
            t = x.Clamp(t - Math.CopySign(InwardStep * Math.Min(1, x.Width), slope));
            slope = Slope(t);
        }

        if (Math.Abs(slope) > SteepestSlope)
        {
            t = GentlerPoint(t, slope > 0 ? x.Lower : x.Upper, Math.Sign(slope));
            slope = Math.Clamp(Slope(t), -SteepestSlope, SteepestSlope);
        }

        return new(slope, Intercept(t, Value(t), slope));
    }

    /// <summary>
    /// A point between a steep one and an end where the slope is just allowed, or that end if all are too steep.
    /// </summary>
    private double GentlerPoint(double steep, double end, int direction)
    {
        double gentle = end;
        if (direction * Slope(end) >= SteepestSlope)
        {
            return end;
        }

        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            double middle = Median(gentle, steep);
            double slope = direction * Slope(middle);
            if (slope is >= SteepestSlope / 2 and <= SteepestSlope)
            {
                return middle;
            }

            (gentle, steep) = slope > SteepestSlope ? (gentle, middle) : (middle, steep);
        }

        return gentle;
    }

    /// <summary>A line below h at both ends; its intercept is not finite if an end or its value is not.</summary>
    private Line Secant(Interval x)
    {
        (double atLower, double atUpper) = (Value(x.Lower), Value(x.Upper));
        double width = x.Upper - x.Lower;
        double slope = width > NarrowWidth * x.Magnitude ? (atUpper - atLower) / width : Slope(x.Lower + (width / 2));

        // Where one end is far larger, tilt the line to absorb its margin, which would otherwise loosen the small end.
        (double lowerSize, double upperSize) = (Size(x.Lower, atLower, slope), Size(x.Upper, atUpper, slope));
        if (Math.Max(lowerSize, upperSize) > 4 * Math.Min(lowerSize, upperSize))
        {
            slope += 2 * Margin * (lowerSize - upperSize) / width;
        }

        slope = Math.Clamp(slope, -SteepestSlope, SteepestSlope);
        return new(slope, Math.Min(Intercept(x.Lower, atLower, slope), Intercept(x.Upper, atUpper, slope)));
    }

    /// <summary>
    /// The zero of the clearance between a point where it is negative and one where it is positive: Newton in a bracket.
    /// </summary>
    private double Tangency(double negative, double positive, double guess, double end, double endValue)
    {
        double t = Between(negative, positive).Clamp(guess);
        double lastStep = double.PositiveInfinity;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            double value = Value(t);
            double clearance = endValue - value - (Slope(t) * (end - t));
            if (Math.Abs(clearance) <= (TangencyTolerance * Math.Abs(endValue - value)) + (Margin * Math.Abs(value)))
            {
                break;
            }

            (negative, positive) = clearance < 0 ? (t, positive) : (negative, t);
            double next = t - (clearance / (_sign * function.SecondDerivative(t) * (t - end)));
            if (next == t || !Between(negative, positive).Contains(next) || Math.Abs(next - t) > 0.9 * lastStep)
            {
                next = Median(negative, positive);
            }

            lastStep = Math.Abs(next - t);
            t = next;
        }

        return t;
    }
}
