namespace Thalweg.Reports.Graphs;

/// <summary>A point of the plane, or the step between two.</summary>
internal readonly record struct Place(double X, double Y)
{
    public double Length => Math.Sqrt((X * X) + (Y * Y));

    public static Place operator +(Place a, Place b) => new(a.X + b.X, a.Y + b.Y);

    public static Place operator -(Place a, Place b) => new(a.X - b.X, a.Y - b.Y);

    public static Place operator *(double factor, Place a) => new(factor * a.X, factor * a.Y);

    /// <summary>A step of length 1, turned by the golden angle from that of the index before.</summary>
    public static Place Scattered(int index) => new(Math.Cos(2.399963229728653 * index), Math.Sin(2.399963229728653 * index));

    /// <summary>The least corner and the size of the box around some places.</summary>
    public static (Place Corner, Place Size) BoxAround(Place[] places)
    {
        var corner = new Place(places.Min(place => place.X), places.Min(place => place.Y));
        return (corner, new Place(places.Max(place => place.X), places.Max(place => place.Y)) - corner);
    }
}
