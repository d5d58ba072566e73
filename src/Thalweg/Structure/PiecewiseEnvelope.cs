using Thalweg.Expressions;
using Thalweg.Expressions.Operators;
using Thalweg.Numerics;

namespace Thalweg.Structure;

/// <summary>
/// Supporting lines of the convex envelope of h, which is f for an underestimator and -f for an overestimator, where f has any
/// number of convex and concave pieces.
/// </summary>
/// <remarks>
/// The envelope at p is the lowest chord of h across p. Starting from the tangent at p, the point that lies deepest below the
/// current line replaces the chord's end on its side, until none is below. That only chooses the slope s. The intercept is a
/// bound on h(t) - s t over each piece in interval arithmetic, so an inexact slope loosens the line but never breaks it.
/// </remarks>
internal sealed class PiecewiseEnvelope
{
    private const int MostExchanges = 24;

    private const double DepthTolerance = 1e-11;

    /// <summary>The relative distance from a point of tangency at which the slope is seen to have passed the line's.</summary>
    private const double Neighbourhood = 1e-3;

    /// <summary>How far a point without a finite slope moves inward, as a share of the width up to 1.</summary>
    private const double InwardStep = 1e-9;

    private readonly UnivariateProgram _function;
    private readonly Piece[] _pieces;
    private readonly double _sign;

    /// <summary>Piece k lies between knots k and k + 1. An infinite knot has a safe bound on the limit of the slope.</summary>
    private readonly Sample[] _knots;

    public PiecewiseEnvelope(UnivariateProgram function, Piece[] pieces, Side side)
    {
        (_function, _pieces, _sign) = (function, pieces, side.Sign());
        Sample Knot(double t) =>
            double.IsFinite(t) ? SampleAt(t) : new(t, double.NaN, t > 0 ? SlopeAt(t).Lower : SlopeAt(t).Upper);
        _knots = [Knot(pieces[0].Span.Lower), .. pieces.Select(piece => Knot(piece.Span.Upper))];
    }

    /// <summary>The line at a finite point of an interval inside the domain.</summary>
    public bool TrySupport(Interval x, double point, out Line line)
    {
        line = default;
        Sample first = double.IsFinite(x.Lower) ? SampleAt(x.Lower) : _knots[0];
        Sample last = double.IsFinite(x.Upper) ? SampleAt(x.Upper) : _knots[^1];
        Interval slopes = new Interval(-Envelope.SteepestSlope, Envelope.SteepestSlope).Intersect(new(
            double.IsFinite(x.Lower) ? double.NegativeInfinity : first.Slope,
            double.IsFinite(x.Upper) ? double.PositiveInfinity : last.Slope));
        if (slopes.IsEmpty)
        {
            return false;
        }

        Span<double> touches = stackalloc double[_pieces.Length];
        touches.Fill(point);
        Sample left = SampleAt(point), right = left;
        double slope = slopes.Clamp(double.IsNaN(left.Slope) ? 0 : left.Slope);
        for (int exchange = 0; ; exchange++)
        {
            Sample deepest = Deepest(slope, first, last, touches);
            double depth = Math.Min(left.Height(slope), right.Height(slope)) - deepest.Height(slope);
            (left, right) = deepest.T < point || (deepest.T == point && right.T > point) ? (deepest, right) : (left, deepest);
            double next = slopes.Clamp((right.Value - left.Value) / (right.T - left.T));
            if (!(depth > DepthTolerance * (Math.Abs(deepest.Value) + Math.Abs(slope * deepest.T)))
                || next == slope || double.IsNaN(next) || exchange == MostExchanges)
            {
                break;
            }

            slope = next;
        }

        double intercept = double.PositiveInfinity;
        for (int k = 0; k < _pieces.Length; k++)
        {
            Interval part = _pieces[k].Span.Intersect(x);
            intercept = part.IsEmpty ? intercept : Math.Min(intercept, Intercept(_pieces[k], part, slope, touches[k]));
        }

        line = new(_sign * slope, _sign * intercept);
        return double.IsFinite(intercept);
    }

    private Sample SampleAt(double t)
    {
        (double value, double slope, _) = _function.At(t);
        return new(t, _sign * value, _sign * slope);
    }

    private Interval SlopeAt(double t) => _sign * _function.JetAt(t).First;

    /// <summary>The point where h(t) - slope t is least. Records where it is least on each convex piece.</summary>
    private Sample Deepest(double slope, Sample first, Sample last, Span<double> touches)
    {
        var deepest = new Sample(double.NaN, double.NaN, 0);
        double least = double.PositiveInfinity;
        void Offer(Sample sample) =>
            (deepest, least) = sample.Height(slope) < least ? (sample, sample.Height(slope)) : (deepest, least);
        for (int k = 0; k < _pieces.Length; k++)
        {
            Sample from = _knots[k].T > first.T ? _knots[k] : first, to = _knots[k + 1].T < last.T ? _knots[k + 1] : last;
            if (from.T > to.T)
            {
                continue;
            }

            Offer(from);
            Offer(to);
            if (_pieces[k].Sign * _sign > 0)
            {
                touches[k] = from.Slope >= slope && double.IsFinite(from.T) ? from.T
                    : to.Slope <= slope && double.IsFinite(to.T) ? to.T
                    : _function.Solve(ofDerivative: true, _sign * slope, _sign, new(from.T, to.T), touches[k]);
                if (touches[k] > from.T && touches[k] < to.T)
                {
                    Offer(SampleAt(touches[k]));
                }
            }
        }

        return deepest;
    }

    /// <summary>A lower bound on h(t) - slope t over a part of a piece.</summary>
    private double Intercept(Piece piece, Interval part, double slope, double touch)
    {
        if (piece.Sign * _sign > 0 && !part.IsPoint)
        {
            return ConvexIntercept(part, slope, touch);
        }

        // The choice of slopes makes h(t) - slope t rise towards an infinite end of a concave piece.
        double AtEnd(double t) =>
            double.IsFinite(t) ? ((_sign * _function.ValueAt(t)) - (slope * Interval.Point(t))).Lower : double.NaN;
        double ends = part.IsPoint ? AtEnd(part.Lower) : double.MinNumber(AtEnd(part.Lower), AtEnd(part.Upper));
        return piece.Sign != 0 ? ends
            : Math.Max(Rounding.AddDown(ends, -piece.Sag(part)), ((_sign * piece.Values) - (slope * part)).Lower);
    }

    /// <summary>
    /// Convexity gives h(t) - s t &gt;= h(c) - s c + (h'(c) - s)(t - c), and only t near the least point matter.
    /// </summary>
    private double ConvexIntercept(Interval part, double slope, double touch)
    {
        IntervalJet jet = _function.JetAt(touch);
        if (!jet.First.IsBounded)
        {
            touch = part.Clamp(touch + ((touch == part.Upper ? -InwardStep : InwardStep) * Math.Min(1, part.Width)));
            jet = _function.JetAt(touch);
        }

        Interval height = (_sign * jet.Value) - (slope * Interval.Point(touch)), tilt = (_sign * jet.First) - slope;
        if (-(tilt * (part - touch)).Lower > DepthTolerance * Math.Max(1, height.Magnitude))
        {
            double reach = Neighbourhood * Math.Max(1, Math.Abs(touch));
            part = new(
                touch - reach > part.Lower && SlopeAt(touch - reach).Upper <= slope ? touch - reach : part.Lower,
                touch + reach < part.Upper && SlopeAt(touch + reach).Lower >= slope ? touch + reach : part.Upper);
        }

        return (height + (tilt * (part - touch))).Lower;
    }

    private readonly record struct Sample(double T, double Value, double Slope)
    {
        public double Height(double slope) => Value - (slope * T);
    }
}
