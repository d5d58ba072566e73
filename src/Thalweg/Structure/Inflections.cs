using Thalweg.Numerics;

namespace Thalweg.Structure;

/// <summary>A stretch of a function's range on which one of its derivatives keeps a sign.</summary>
/// <param name="Span">The stretch.</param>
/// <param name="Sign">The derivative's sign in the weak sense, or 0 on a sliver where it is undecided.</param>
/// <param name="Bend">A bound on |f''| there.</param>
/// <param name="Values">An enclosure of f there.</param>
internal readonly record struct Piece(Interval Span, int Sign, double Bend, Interval Values)
{
    /// <summary>
    /// How far the function can stray from its chord over a part of the piece: |f''| w^2 / 8, with room for rounding.
    /// </summary>
    public double Sag(Interval part) => part.IsPoint ? 0 : Bend * part.Width * part.Width / 7;
}

/// <summary>
/// Splits the range of a function into convex and concave pieces, and into rising and falling ones, by bisection on enclosures
/// of its derivatives. Between the pieces lie slivers so thin that the function is as good as straight on them.
/// </summary>
internal sealed record Inflections(Piece[] ByCurvature, Piece[] ByDirection)
{
    private const int MostPieces = 96;

    private const int MostBisections = 1500;

    /// <summary>The sag that a sliver may have, relative to the function's size there or to 1.</summary>
    private const double Negligible = 1e-12;

    /// <summary>
    /// The pieces; null if the function may be undefined somewhere in the range, or is too hard. Counts its work.
    /// </summary>
    public static Inflections? Find(UnivariateProgram function, Interval range, ref long work)
    {
        List<Piece> byCurvature = [], byDirection = [];
        var pending = new Stack<(Interval Span, int Curvature, int Direction)>([(range, 0, 0)]);
        for (int bisections = 0; pending.TryPop(out (Interval Span, int Curvature, int Direction) next);)
        {
            (Interval span, int curvature, int direction) = next;
            double middle = UnivariateProgram.Middle(span.Lower, span.Upper);
            work += function.Size;
            if (Enclose(function, span, middle) is { } jet)
            {
                curvature = curvature != 0 ? curvature : SignOf(jet.Second);
                direction = direction != 0 ? direction : SignOf(jet.First);
                var piece = new Piece(span, curvature, jet.Second.Magnitude, jet.Value);
                if ((curvature != 0 && direction != 0) || IsSliver(piece, Negligible))
                {
                    Append(byCurvature, piece);
                    Append(byDirection, piece with { Sign = direction });
                    continue;
                }
            }

            if (++bisections > MostBisections || Math.Max(byCurvature.Count, byDirection.Count) > MostPieces
                || !(middle > span.Lower && middle < span.Upper && Math.Abs(middle) < Tolerances.Huge))
            {
                return null;
            }

            pending.Push((span with { Lower = middle }, curvature, direction));
            pending.Push((span with { Upper = middle }, curvature, direction));
        }

        return new([.. byCurvature], [.. byDirection]);
    }

    /// <summary>The sign that the pieces have all over an interval, or 0.</summary>
    public static int SignOn(Piece[] pieces, Interval x)
    {
        foreach (Piece piece in pieces)
        {
            if (piece.Sign != 0 && piece.Span.Contains(x))
            {
                return piece.Sign;
            }
        }

        return 0;
    }

    private static int SignOf(Interval values) => values.IsEmpty ? 0 : values.Lower >= 0 ? 1 : values.Upper <= 0 ? -1 : 0;

    private static bool IsSliver(Piece piece, double tolerance) => piece.Span.IsBounded && piece.Values.IsBounded
        && Math.Min(piece.Sag(piece.Span), piece.Values.Width) <= tolerance * Math.Max(1, piece.Values.Abs().Lower);

    /// <summary>
    /// The plain enclosures, narrowed while a sign is open by the mean-value forms and then by the rational form.
    /// </summary>
    private static IntervalJet? Enclose(UnivariateProgram function, Interval span, double middle)
    {
        static bool IsOpen(IntervalJet jet) => SignOf(jet.First) == 0 || SignOf(jet.Second) == 0;
        if (function.Over(span) is not { } jet)
        {
            return null;
        }

        if (IsOpen(jet) && span.IsBounded && jet.Third.IsBounded)
        {
            IntervalJet centre = function.JetAt(middle);
            Interval offset = span - middle;
            Interval second = jet.Second.Intersect(centre.Second + (jet.Third * offset));
            Interval first = jet.First.Intersect(centre.First + (second * offset));
            jet = new(jet.Value.Intersect(centre.Value + (first * offset)), first, second, jet.Third);
        }

        return IsOpen(jet) && span.Width >= 1 ? function.Narrow(jet, span) : jet;
    }

    private static void Append(List<Piece> pieces, Piece piece)
    {
        if (pieces is [.., var last] && last.Sign == piece.Sign)
        {
            var joined = new Piece(last.Span.Hull(piece.Span), piece.Sign, Math.Max(last.Bend, piece.Bend),
                last.Values.Hull(piece.Values));
            if (piece.Sign != 0 || IsSliver(joined, 100 * Negligible))
            {
                pieces[^1] = joined;
                return;
            }
        }

        pieces.Add(piece);
    }
}
