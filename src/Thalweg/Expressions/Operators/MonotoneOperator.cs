using Thalweg.Numerics;

namespace Thalweg.Expressions.Operators;

/// <summary>A strictly monotone function whose curvature changes at most at zero. Its bounds follow from its inverse.</summary>
internal abstract record MonotoneOperator : UnaryOperator
{
    /// <summary>An interval that holds every value, and on which the inverse is defined or infinite.</summary>
    protected virtual Interval Range => Interval.Entire;

    protected virtual bool Increases => true;

    /// <summary>The curvature to the right of zero.</summary>
    protected abstract Curvature RightCurvature { get; }

    /// <summary>Whether the curvature to the left of zero is the opposite.</summary>
    protected virtual bool IsInflected => true;

    public sealed override Interval Image(Interval x)
    {
        x = x.Intersect(Domain);
        if (x.IsEmpty)
        {
            return Interval.Empty;
        }

        (double least, double greatest) = Increases ? (x.Lower, x.Upper) : (x.Upper, x.Lower);
        (double lower, double upper) = (Value(least), Value(greatest));
        return new Interval(
            IsExact(least, lower) ? lower : Rounding.Below(lower),
            IsExact(greatest, upper) ? upper : Rounding.Above(upper)).Intersect(Range);
    }

    public sealed override Interval Preimage(Interval y, Interval x)
    {
        // Widening y first keeps the points whose rounded value lies in it, however flat the function is.
        Interval wide = y.Widened().Intersect(Range);
        if (wide.IsEmpty)
        {
            return Interval.Empty;
        }

        double outward = Increases ? 1 : -1;
        double fromLower = InverseBound(y.Lower, wide.Lower, -outward);
        double fromUpper = InverseBound(y.Upper, wide.Upper, outward);
        return x.Intersect(Domain).Intersect(Increases ? new(fromLower, fromUpper) : new(fromUpper, fromLower));
    }

    public sealed override Curvature CurvatureOn(Interval x) =>
        !IsInflected || x.Lower >= 0 ? RightCurvature : x.Upper <= 0 ? RightCurvature.Times(-1) : Curvature.Unknown;

    public sealed override Monotonicity MonotonicityOn(Interval x) =>
        Increases ? Monotonicity.Increasing : Monotonicity.Decreasing;

    public sealed override bool TryEstimate(Side side, Interval x, double point, out Line line)
    {
        x = x.Intersect(Domain);
        var envelope = new Envelope(this, side);
        Curvature curvature = CurvatureOn(x);
        if (curvature != Curvature.Unknown)
        {
            return envelope.TryUniform(curvature, x, point, out line);
        }

        // For a cubic the tangent through one end touches at minus half of it; a function that flattens touches sooner.
        (double convexEnd, double concaveEnd) = RightCurvature.HasTangentsOn(side) ? (x.Upper, x.Lower) : (x.Lower, x.Upper);
        double guess = -concaveEnd / (RightCurvature.IsConcave() ? 2 + (Math.Abs(concaveEnd) / 2) : 2);
        return envelope.TryInflected(convexEnd, 0, concaveEnd, guess, point, out line);
    }

    protected abstract double Inverse(double y);

    /// <summary>Whether the pair is one that every library gets exactly, such as exp 0 = 1 and log 1 = 0.</summary>
    private static bool IsExact(double x, double y) => x == 0 ? y is 0 or 1 : x == 1 && y == 0;

    private double InverseBound(double y, double widened, double direction)
    {
        if (y is 0 or 1 && Inverse(y) is var exact && IsExact(exact, y))
        {
            return exact;
        }

        return direction < 0 ? Rounding.Below(Inverse(widened)) : Rounding.Above(Inverse(widened));
    }
}
