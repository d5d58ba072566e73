using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Structure;

/// <summary>
/// The second-order cone sum of Parts^2 &lt;= Left x Right, with Left and Right nonnegative; or, without Right, the pair of cones
/// sum of Parts^2 &lt;= Left^2.
/// </summary>
internal sealed record Cone(LinearForm[] Parts, LinearForm Left, LinearForm? Right)
{
    /// <summary>Recognises a cone in the constraint that a completed decomposition is at most zero.</summary>
    public static Cone? Find(SquareDecomposition completed, ReadOnlySpan<Interval> ranges)
    {
        Square[] negative = [.. completed.Squares.Where(square => square.Weight < 0)];
        if (negative.Length + completed.Products.Count != 1 || completed.Squares.Count == negative.Length
            || PartsOf(completed) is not { } parts)
        {
            return null;
        }

        if (negative is [var radius])
        {
            return new(parts, radius.Base.Times(Math.Sqrt(-radius.Weight)), null);
        }

        (double weight, LinearForm left, LinearForm right) = completed.Products[0];
        left = left.Times(-weight);
        (Interval leftRange, Interval rightRange) = (GraphIntervals.RangeOf(left, ranges), GraphIntervals.RangeOf(right, ranges));
        return leftRange.Lower >= 0 && rightRange.Lower >= 0 ? new(parts, left, right)
            : leftRange.Upper <= 0 && rightRange.Upper <= 0 ? new(parts, left.Times(-1), right.Times(-1))
            : null;
    }

    /// <summary>
    /// The parts whose squares add up to a completed decomposition, if there are such: its root is then their norm.
    /// </summary>
    public static LinearForm[]? NormParts(SquareDecomposition completed) => completed.HasConvexBlocks ? PartsOf(completed) : null;

    private static LinearForm[]? PartsOf(SquareDecomposition completed)
    {
        if (completed is not { ConvexBlocks: [], Rest: { IsConstant: true, Constant: >= 0 and var constant } })
        {
            return null;
        }

        IEnumerable<LinearForm> parts = completed.Squares.Where(s => s.Weight > 0).Select(s => s.Base.Times(Math.Sqrt(s.Weight)));
        return [.. constant > 0 ? parts.Append(LinearForm.Of(Math.Sqrt(constant))) : parts];
    }
}
