using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Search.Relaxations;

/// <summary>
/// Result = max(first, second). From below it is at least each (parameters 0 and 1). From above, its concave envelope on the box
/// has two planes, which meet on the diagonal from the lower corner to the upper.
/// </summary>
internal sealed class MaximumTerm(int result, Affine first, Affine second) : Term(new(result), [first.Column, second.Column])
{
    public override double Value(ReadOnlySpan<double> point) => Math.Max(first.At(point), second.At(point));

    public override bool Propagate(Domain domain)
    {
        (Interval x, Interval y) = (domain[first], domain[second]);
        if (!domain.Deduce(Result, new(Math.Max(x.Lower, y.Lower), Math.Max(x.Upper, y.Upper))))
        {
            return false;
        }

        Interval range = domain[Result];
        Interval Allowed(Interval other) =>
            new(other.Upper < range.Lower - Tolerances.Feasibility ? range.Lower : double.NegativeInfinity, range.Upper);
        return domain.Deduce(first, Allowed(y)) && domain.Deduce(second, Allowed(x));
    }

    public override void PassNeeds(Box ranges, Span<Needs> needs)
    {
        needs[first.Column] |= Needs.Times(first.Scale);
        needs[second.Column] |= Needs.Times(second.Scale);
    }

    public override bool IsConvex(Side side, Box box) => side == Side.Under;

    public override double ParameterAt(Side side, Box box, ReadOnlySpan<double> point)
    {
        (double x, double y) = (first.At(point), second.At(point));
        return side == Side.Under ? (x >= y ? 0 : 1)
            : (x - box[first].Lower) * box[second].Width >= (y - box[second].Lower) * box[first].Width ? 0 : 1;
    }

    public override IEnumerable<double> InitialParameters(Side side, Box box) => [0, 1];

    public override bool TryEstimate(Side side, double parameter, Box box, RowBuilder row)
    {
        (Affine lead, Affine other) = parameter == 0 ? (first, second) : (second, first);
        (Interval x, Interval y) = (box[lead], box[other]);
        row.Add(Result, side.Sign());
        if (side == Side.Under || x.Lower >= y.Upper || y.Lower >= x.Upper)
        {
            row.Add(side == Side.Under || x.Lower >= y.Upper ? lead : other, -side.Sign());
            return true;
        }

        // The plane through the lower corner, the corner at which only the lead is at its upper bound, and the upper corner.
        double atLower = Math.Max(x.Lower, y.Lower), between = Math.Max(x.Upper, y.Lower);
        double leadSlope = x.IsPoint ? 0 : (between - atLower) / x.Width;
        double otherSlope = y.IsPoint ? 0 : (Math.Max(x.Upper, y.Upper) - between) / y.Width;
        row.Add(lead, leadSlope);
        row.Add(other, otherSlope);
        row.AddConstant(atLower);
        row.AddConstant(-leadSlope * x.Lower);
        row.AddConstant(-otherSlope * y.Lower);
        return x.IsBounded && y.IsBounded;
    }
}
