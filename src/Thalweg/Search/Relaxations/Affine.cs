namespace Thalweg.Search.Relaxations;

/// <summary>Scale x column + Offset.</summary>
internal readonly record struct Affine(int Column, double Scale = 1, double Offset = 0)
{
    public bool IsColumn => Scale == 1 && Offset == 0;

    public double At(ReadOnlySpan<double> point) => (Scale * point[Column]) + Offset;

    /// <summary>The column's value at which this takes the given one.</summary>
    public double Inverse(double value) => (value - Offset) / Scale;
}
