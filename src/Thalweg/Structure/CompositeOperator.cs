using Thalweg.Expressions;
using Thalweg.Expressions.Operators;
using Thalweg.Numerics;

namespace Thalweg.Structure;

/// <summary>
/// A whole expression of one argument as a single operator. Its domain is the range that was split into pieces: all that the
/// bounds of its argument allow and on which the expression is defined.
/// </summary>
internal sealed record CompositeOperator : UnaryOperator
{
    /// <summary>The relative distance from an estimated root at which it is first verified.</summary>
    private const double FirstRetreat = 1e-13;

    private const int MostRetreats = 6;

    private readonly UnivariateProgram _function;
    private readonly Inflections _pieces;

    /// <summary>The values at the ends of the monotone pieces: piece k lies between entries k and k + 1.</summary>
    private readonly Interval[] _knots;

    private readonly PiecewiseEnvelope _under;
    private readonly PiecewiseEnvelope _over;

    public CompositeOperator(UnivariateProgram function, Inflections pieces)
    {
        (_function, _pieces) = (function, pieces);
        Domain = new(pieces.ByDirection[0].Span.Lower, pieces.ByDirection[^1].Span.Upper);
        _knots = [function.ValueAt(Domain.Lower), .. pieces.ByDirection.Select(piece => function.ValueAt(piece.Span.Upper))];
        _under = new(function, pieces.ByCurvature, Side.Under);
        _over = new(function, pieces.ByCurvature, Side.Over);
    }

    public override string Name => "univariate function";

    public override Interval Domain { get; }

    public override double Value(double x) => _function.At(x).Value;

    public override double Derivative(double x) => _function.At(x).First;

    public override double SecondDerivative(double x) => _function.At(x).Second;

    public override Interval Image(Interval x)
    {
        Interval image = Interval.Empty;
        for (int k = 0; k < _pieces.ByDirection.Length; k++)
        {
            image = image.Hull(ImageOnPiece(k, x, out _, out _));
        }

        return image;
    }

    public override Interval Preimage(Interval y, Interval x)
    {
        double lower = Outermost(y, x, -1);
        return double.IsNaN(lower) ? Interval.Empty : new(lower, Outermost(y, x, 1));
    }

    public override Curvature CurvatureOn(Interval x) =>
        Inflections.SignOn(_pieces.ByCurvature, x.Intersect(Domain)) is not 0 and int sign ? Curvature.Convex.Times(sign)
            : Curvature.Unknown;

    public override Monotonicity MonotonicityOn(Interval x) => Inflections.SignOn(_pieces.ByDirection, x.Intersect(Domain)) switch
    {
        > 0 => Monotonicity.Increasing,
        < 0 => Monotonicity.Decreasing,
        _ => Monotonicity.Unknown,
    };

    public override bool TryEstimate(Side side, Interval x, double point, out Line line)
    {
        line = default;
        x = x.Intersect(Domain);
        return !x.IsEmpty && ((side == Side.Under ? _under : _over).TrySupport(x, Envelope.Inside(x, point), out line)
            || new Envelope(this, side).TryLevel(x, out line));
    }

    private Interval ImageOnPiece(int k, Interval x, out Interval atLower, out Interval atUpper)
    {
        Piece piece = _pieces.ByDirection[k];
        Interval part = piece.Span.Intersect(x);
        if (part.IsEmpty)
        {
            return atLower = atUpper = Interval.Empty;
        }

        atLower = part.Lower == piece.Span.Lower ? _knots[k] : _function.ValueAt(part.Lower);
        atUpper = part.Upper == piece.Span.Upper ? _knots[k + 1] : part.IsPoint ? atLower : _function.ValueAt(part.Upper);
        return piece.Sign == 0 ? (atLower.Hull(atUpper) + new Interval(-piece.Sag(part), piece.Sag(part))).Intersect(piece.Values)
            : piece.Sign > 0 ? new(atLower.Lower, atUpper.Upper) : new(atUpper.Lower, atLower.Upper);
    }

    /// <summary>
    /// A bound, on the left (-1) or the right (+1), on the points of x with a value in y; NaN if there are none.
    /// </summary>
    private double Outermost(Interval y, Interval x, int outward)
    {
        Piece[] pieces = _pieces.ByDirection;
        for (int k = outward < 0 ? 0 : pieces.Length - 1; k >= 0 && k < pieces.Length; k -= outward)
        {
            if (ImageOnPiece(k, x, out Interval atLower, out Interval atUpper).Intersect(y).IsEmpty)
            {
                continue;
            }

            Interval part = pieces[k].Span.Intersect(x);
            (double end, Interval atEnd) = outward < 0 ? (part.Lower, atLower) : (part.Upper, atUpper);
            bool leavesAbove = pieces[k].Sign == outward;
            bool IsOutside(Interval value) => leavesAbove ? value.Lower > y.Upper : value.Upper < y.Lower;
            if (pieces[k].Sign == 0 || !IsOutside(atEnd))
            {
                return end;
            }

            double root = _function.Solve(ofDerivative: false, leavesAbove ? y.Upper : y.Lower, pieces[k].Sign, part, double.NaN);
            double retreat = FirstRetreat * Math.Max(1, Math.Abs(root));
            for (int attempt = 0; attempt < MostRetreats && part.Contains(root + (outward * retreat)); attempt++, retreat *= 100)
            {
                if (IsOutside(_function.ValueAt(root + (outward * retreat))))
                {
                    return root + (outward * retreat);
                }
            }

            return end;
        }

        return double.NaN;
    }
}
