using Thalweg.Numerics;

namespace Thalweg.Search.Complex;

/// <summary>
/// Intervals as sets of angles, where whole turns make no difference. One of a full turn or more holds every angle. Results are
/// widened to allow for rounding.
/// </summary>
internal static class Arcs
{
    private const double Margin = 1e-12;

    public static bool IsFull(Interval arc) => arc.Width >= Math.Tau;

    public static double Middle(Interval range) => (range.Lower + range.Upper) / 2;

    public static Interval Around(double direction, double halfWidth) =>
        new(direction - halfWidth - Margin, direction + halfWidth + Margin);

    /// <summary>The same angle within half a turn of the middle of the arc.</summary>
    public static double Nearest(double angle, Interval arc) =>
        IsFull(arc) ? angle : Middle(arc) + Math.IEEERemainder(angle - Middle(arc), Math.Tau);

    /// <summary>An arc that holds the common angles. Where those are two pieces, that is the narrower of the two given.</summary>
    public static Interval Intersect(Interval arc, Interval other)
    {
        if (arc.IsEmpty || other.IsEmpty || IsFull(arc) || IsFull(other))
        {
            return arc.IsEmpty || other.IsEmpty ? Interval.Empty : IsFull(other) ? arc : other;
        }

        Interval near = Around(Nearest(Middle(other), arc), other.Width / 2);
        bool meetsAgain = near.Upper - Math.Tau >= arc.Lower || near.Lower + Math.Tau <= arc.Upper;
        return !meetsAgain ? arc.Intersect(near) : near.Width < arc.Width ? near : arc;
    }

    /// <summary>The range of cos(angle - phase).</summary>
    public static Interval Cosine(Interval arc, double phase)
    {
        if (IsFull(arc))
        {
            return new(-1, 1);
        }

        double distance = Math.Abs(Math.IEEERemainder(Middle(arc) - phase, Math.Tau)), half = arc.Width / 2;
        return new(
            distance + half >= Math.PI ? -1 : Math.Cos(distance + half) - Margin,
            distance <= half ? 1 : Math.Cos(distance - half) + Margin);
    }

    /// <summary>An arc that holds the angles of this one for which cos(angle - phase) is in the range.</summary>
    public static Interval WithCosine(Interval arc, double phase, Interval cosine)
    {
        (double least, double most) = (cosine.Lower - Margin, cosine.Upper + Margin);
        if (cosine.IsEmpty || least > 1 || most < -1)
        {
            return Interval.Empty;
        }

        double far = least <= -1 ? Math.PI : Math.Acos(least), near = most >= 1 ? 0 : Math.Acos(most);
        arc = far < Math.PI ? Intersect(arc, Around(phase, far)) : arc;
        return near > 0 ? Intersect(arc, Around(phase + Math.PI, Math.PI - near)) : arc;
    }
}
