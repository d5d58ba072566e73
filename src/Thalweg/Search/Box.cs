using Thalweg.Numerics;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search;

/// <summary>Bounds on the columns of a formulation.</summary>
internal class Box(double[] lower, double[] upper)
{
    public double[] Lower { get; } = lower;

    public double[] Upper { get; } = upper;

    public int Count => Lower.Length;

    public Interval this[int column] => new(Lower[column], Upper[column]);

    public Interval this[Affine affine] =>
        affine.IsColumn ? this[affine.Column] : (affine.Scale * this[affine.Column]) + affine.Offset;

    public bool IsFixed(int column) => Lower[column] == Upper[column];

    public Box Copy() => new([.. Lower], [.. Upper]);
}
