namespace Thalweg.Search.ConvexQuadratic;

/// <summary>On From to To, a function with the derivative Slope + Curvature x.</summary>
internal readonly record struct Piece(double From, double To, double Slope, double Curvature);

/// <summary>
/// Square x^2 + Cost x, plus FixedCost unless x is 0, on one unknown's domain in a node. Its convex envelope there is piecewise
/// quadratic: chords between integers, or for an on/off variable the projected perspective (Frangioni, Gentile, Grande and
/// Pacifici 2011). Square is negative only for an integer.
/// </summary>
internal record struct SeparableTerm(UnknownKind Kind, double Lower, double Upper, double Square, double Cost)
{
    public double Threshold { get; init; }

    public double FixedCost { get; private set; }

    /// <summary>Where the envelope's chord from the origin meets the function.</summary>
    public double Knee { get; private set; }

    /// <summary>Whether there is a choice to branch on.</summary>
    public readonly bool IsOpen =>
        Kind == UnknownKind.Integer ? Lower < Upper : Kind == UnknownKind.OnOff && Lower == 0 && Upper > 0;

    public static SeparableTerm Of(Unknown unknown, double square, double cost)
    {
        var term = new SeparableTerm(unknown.Kind, unknown.Lower, unknown.Upper, square, cost) { Threshold = unknown.Threshold };
        if (unknown.Kind == UnknownKind.OnOff)
        {
            term.SetFixedCost(unknown.FixedCost);
        }

        return term;
    }

    public void SetFixedCost(double cost) =>
        (FixedCost, Knee) = (cost, Math.Clamp(cost > 0 ? Math.Sqrt(cost / Square) : 0, Threshold, Upper));

    /// <summary>The piece of the envelope just above x, or just below it.</summary>
    public readonly Piece PieceAt(double x, bool above)
    {
        if (Kind == UnknownKind.Integer)
        {
            double from = above ? Math.Floor(x) : Math.Ceiling(x) - 1;
            (from, double to) = Square > 0 ? (from, from + 1) : (Lower, Upper);
            return new(from, to, Cost + (Square * (from + to)), 0);
        }

        return !IsOpen ? new(Lower, Upper, Cost, 2 * Square)
            : (above ? x < Knee : x <= Knee) ? new(0, Knee, Cost + (Square * Knee) + (FixedCost / Knee), 0)
            : new(Knee, Upper, Cost, 2 * Square);
    }

    /// <summary>The least value of the term plus slope x over the domain.</summary>
    public readonly double Least(double slope)
    {
        double least = Least(slope, IsOpen && Kind == UnknownKind.OnOff ? Threshold : Lower, Upper);
        return Kind == UnknownKind.OnOff && Lower == 0 && least > 0 ? 0 : least;
    }

    /// <summary>The same over a part of the domain without a gap: integers, zero, or values that are on.</summary>
    public readonly double Least(double slope, double lower, double upper)
    {
        slope += Cost;
        double fixedCost = upper > 0 ? FixedCost : 0;
        if (Square <= 0)
        {
            double atLower = ((Square * lower) + slope) * lower, atUpper = ((Square * upper) + slope) * upper;
            return fixedCost + (atLower < atUpper ? atLower : atUpper);
        }

        double x = slope / (-2 * Square);
        x = x < lower ? lower : x > upper ? upper : Kind == UnknownKind.Integer ? Math.Round(x) : x;
        return fixedCost + (((Square * x) + slope) * x);
    }

    /// <summary>The domain's parts, up to Below and from Above on, for a point of the relaxation.</summary>
    public readonly (double Below, double Above) SplitAt(double x)
    {
        double below = Math.Min(Math.Floor(x), Upper - 1);
        return Kind == UnknownKind.Integer ? (below, below + 1) : (0, Threshold);
    }

    /// <summary>
    /// The weight of the upper of the two points of the domain that the envelope mixes at x; 0 or 1 if it is exact.
    /// </summary>
    public readonly double ShareAt(double x) => Kind == UnknownKind.OnOff ? Math.Min(1, x / Knee)
        : Square < 0 ? (x - Lower) / (Upper - Lower) : x - Math.Floor(x);
}
