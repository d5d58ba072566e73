namespace Thalweg.Engines.Conic.Cones;

/// <summary>A vector of three dimensions. The product of two is their inner product.</summary>
internal readonly record struct Triple(double X, double Y, double Z)
{
    public Triple Unit => 1 / Math.Sqrt(this * this) * this;

    /// <summary>Some unit vector at right angles to this one.</summary>
    public Triple Perpendicular => (Math.Abs(X) > Math.Abs(Z) ? new Triple(-Y, X, 0) : new Triple(0, -Z, Y)).Unit;

    public static Triple operator +(Triple a, Triple b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Triple operator -(Triple a, Triple b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Triple operator *(double factor, Triple a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    public static double operator *(Triple a, Triple b) => (a.X * b.X) + (a.Y * b.Y) + (a.Z * b.Z);

    public static Triple Of(ReadOnlySpan<double> x) => new(x[0], x[1], x[2]);

    public Triple Cross(Triple b) => new((Y * b.Z) - (Z * b.Y), (Z * b.X) - (X * b.Z), (X * b.Y) - (Y * b.X));

    public void CopyTo(Span<double> x) => (x[0], x[1], x[2]) = (X, Y, Z);
}
