using Thalweg.Expressions;
using Thalweg.Expressions.Operators;
using Thalweg.Numerics;

namespace Thalweg.Search.Relaxations;

/// <summary>
/// Result = function(argument). An estimator's parameter is the argument's value at which it supports the envelope.
/// </summary>
internal sealed class UnaryTerm(int result, UnaryOperator function, Affine argument, bool isIntegral)
    : Term(new(result), [argument.Column])
{
    /// <summary>Beyond this a chord between neighbouring integers is no better than the tangent, and less accurate.</summary>
    private const double LargestChordPoint = 1e4;

    /// <summary>Initial tangents keep within this distance of the point nearest to zero, where ranges are wide.</summary>
    private const double InitialReach = 1e3;

    public UnaryOperator Function => function;

    public Affine Argument => argument;

    public override double Value(ReadOnlySpan<double> point) => function.Value(argument.At(point));

    public override bool Propagate(Domain domain)
    {
        Interval x = domain[argument];
        Interval image = function.Image(x);
        if (image.IsEmpty)
        {
            // The domain's edge may be missed by rounding alone; then the argument is fixed next to it.
            return function.IsDefinedOn(function.Domain) && !x.Intersect(function.Domain.Widened(1e-12)).IsEmpty
                || domain.Refute();
        }

        if (!domain.Deduce(Result.Column, image))
        {
            return false;
        }

        Interval y = domain[Result.Column];
        if (y.Contains(image) && function.IsDefinedOn(x))
        {
            return true;
        }

        // An empty preimage of a result that was just accepted is a near miss, which proves nothing.
        Interval preimage = function.Preimage(y, x);
        return preimage.IsEmpty
            ? !function.Preimage(Loosened(y), x).IsEmpty || domain.Refute()
            : domain.Deduce(argument, preimage);
    }

    public override void PassNeeds(Box ranges, Span<Needs> needs)
    {
        Interval x = ranges[argument];
        Monotonicity direction = function.MonotonicityOn(x);
        Needs passed = direction.IsIncreasing() ? Needs : direction.IsDecreasing() ? Needs.Times(-1) : Needs | Needs.Times(-1);

        // The argument's true value, and not only its column, must be inside the domain.
        passed |= x.Lower < function.Domain.Lower - Tolerances.OpenDomain ? Needs.Over : Needs.None;
        passed |= x.Upper > function.Domain.Upper + Tolerances.OpenDomain ? Needs.Under : Needs.None;
        passed |= function.SplitPoint(x) is not null && !function.IsDefinedOn(x) ? Needs.Both : Needs.None;
        needs[argument.Column] |= passed.Times(argument.Scale);
    }

    public override bool IsConvex(Side side, Box box) => function.CurvatureOn(box[argument]).HasTangentsOn(side);

    public override double ParameterAt(Side side, Box box, ReadOnlySpan<double> point) =>
        function.CurvatureOn(box[argument]).HasTangentsOn(side.Opposite())
            ? box[argument].Clamp(0)
            : box[argument].Clamp(argument.At(point));

    public override IEnumerable<double> InitialParameters(Side side, Box box)
    {
        Interval x = box[argument].Intersect(function.Domain);
        double centre = x.Clamp(0);
        if (function.CurvatureOn(x).HasTangentsOn(side.Opposite()))
        {
            return [centre];
        }

        double reach = x.IsBounded ? InitialReach * Math.Max(1, Math.Abs(centre)) : Math.Max(1, Math.Abs(centre));
        Interval near = x.Intersect(new(centre - reach, centre + reach));
        double Inset(double end, double other) =>
            Math.Abs(function.Derivative(end)) < InitialReach ? end : end + (0.05 * (other - end));
        return [Inset(near.Lower, near.Upper), (near.Lower + near.Upper) / 2, Inset(near.Upper, near.Lower)];
    }

    public override bool TryEstimate(Side side, double parameter, Box box, RowBuilder row)
    {
        if (!TryChord(side, parameter, box, out Line line) && !function.TryEstimate(side, box[argument], parameter, out line))
        {
            return false;
        }

        row.Add(Result, side.Sign());
        row.Add(argument, -side.Sign() * line.Slope);
        row.AddConstant(-side.Sign() * line.Intercept);
        return true;
    }

    public override double? SplitPoint(int column, Box box) =>
        function.SplitPoint(box[argument]) is { } at ? argument.Inverse(at) : null;

    private static Interval Loosened(Interval y)
    {
        static double Slack(double end) => Tolerances.Feasibility * Math.Max(1, Tolerances.SummandScale * Math.Abs(end));
        return new(y.Lower - Slack(y.Lower), y.Upper + Slack(y.Upper));
    }

    /// <summary>A convex function of an integer lies above the chord between any two neighbouring integers.</summary>
    private bool TryChord(Side side, double parameter, Box box, out Line line)
    {
        line = default;
        Interval range = box[argument.Column];
        if (!isIntegral || range.IsPoint || !IsConvex(side, box))
        {
            return false;
        }

        double first = Math.Min(Math.Floor(range.Clamp(argument.Inverse(parameter))), range.Upper - 1);
        double left = (argument.Scale * first) + argument.Offset, right = left + argument.Scale;
        (double atLeft, double atRight) = (function.Value(left), function.Value(right));
        double slope = (atRight - atLeft) / (right - left);
        double error = 4 * Rounding.FunctionError * (Math.Abs(atLeft) + Math.Abs(atRight) + Math.Abs(slope * left));
        line = new(slope, atLeft - (slope * left) - (side.Sign() * error));
        return Math.Abs(first) <= LargestChordPoint && Math.Abs(slope) <= Envelope.SteepestSlope;
    }
}
