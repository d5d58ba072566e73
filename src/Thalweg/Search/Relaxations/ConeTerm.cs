using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Search.Relaxations;

/// <summary>
/// Result = part^2 / scale for a nonnegative scale, and 0 where both are 0: one piece of a disaggregated second-order cone
/// (Vielma, Dunning, Huchette and Lubin 2017). For every ratio r it is at least 2 r part - r^2 scale, and r is the parameter.
/// </summary>
internal sealed class ConeTerm(int result, Affine part, Affine scale) : Term(new(result), [part.Column, scale.Column])
{
    private const double LargestRatio = 1e4;

    /// <summary>Whether the result cannot exceed the scale, as in a cone that is not rotated. Ratios then lie within 1.</summary>
    public bool IsWithinScale { get; init; }

    public override double Value(ReadOnlySpan<double> point)
    {
        double x = part.At(point);
        return Math.Abs(x) <= Tolerances.OpenDomain && scale.At(point) <= Tolerances.OpenDomain
            ? 0
            : x * x / Math.Max(0, scale.At(point));
    }

    public override bool Propagates => false;

    public override bool Propagate(Domain domain) => true;

    public override void PassNeeds(Box ranges, Span<Needs> needs)
    {
        needs[part.Column] |= Needs.Under.Times(ranges[part]).Times(part.Scale);
        needs[scale.Column] |= Owner == scale.Column ? Needs.None : Needs.Over.Times(scale.Scale);
    }

    public override bool IsConvex(Side side, Box box) => true;

    /// <summary>
    /// The ratio at the point of the cone's surface that is nearest, in the sense of the norm form of the cone.
    /// </summary>
    public override double ParameterAt(Side side, Box box, ReadOnlySpan<double> point)
    {
        (double x, double y, double w) = (part.At(point), Math.Max(0, scale.At(point)), Math.Max(0, Result.At(point)));
        double largest = IsWithinScale ? 1 : LargestRatio;
        double ratio = Math.Abs(x) < largest * y ? x / y : x == 0 ? 0 : Math.CopySign(Math.Max(1, 2 * w / Math.Abs(x)), x);
        return Math.Clamp(ratio, -largest, largest);
    }

    public override IEnumerable<double> InitialParameters(Side side, Box box) =>
        new[] { -1, -0.4, 0.4, 1 }.Where(ratio => ratio > 0 ? box[part].Upper > 0 : box[part].Lower < 0);

    public override bool TryEstimate(Side side, double parameter, Box box, RowBuilder row)
    {
        row.Add(Result, 1);
        row.Add(part, -2 * parameter);
        row.Add(scale, parameter * parameter);
        return side == Side.Under;
    }
}
