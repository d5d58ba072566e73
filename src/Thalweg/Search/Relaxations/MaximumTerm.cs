using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Search.Relaxations;

/// <summary>
/// Result = max(first, second). From below it is at least each (parameters 0 and 1). From above, its concave envelope on the box
/// has two planes, one through the lower corner (0) and one through the upper (1), which meet on the other diagonal.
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
            : (x - box[first].Lower) * box[second].Width <= (box[second].Upper - y) * box[first].Width ? 0 : 1;
    }

    public override IEnumerable<double> InitialParameters(Side side, Box box) => [0, 1];

    public override bool TryEstimate(Side side, double parameter, Box box, RowBuilder row)
    {
        (Interval x, Interval y) = (box[first], box[second]);
        row.Add(Result, side.Sign());
        if (side == Side.Under || x.Lower >= y.Upper || y.Lower >= x.Upper)
        {
            row.Add((side == Side.Under ? parameter == 0 : x.Lower >= y.Upper) ? first : second, -side.Sign());
            return true;
        }

        // The plane through the lower or the upper corner and its two neighbours.
        (double a, double b) = parameter == 0 ? (x.Lower, y.Lower) : (x.Upper, y.Upper);
        double firstSlope = x.IsPoint ? 0 : (Math.Max(x.Upper, b) - Math.Max(x.Lower, b)) / x.Width;
        double secondSlope = y.IsPoint ? 0 : (Math.Max(a, y.Upper) - Math.Max(a, y.Lower)) / y.Width;
        row.Add(first, firstSlope);
        row.Add(second, secondSlope);
        row.AddConstant(Math.Max(a, b));
        row.AddConstant(-firstSlope * a);
        row.AddConstant(-secondSlope * b);
        return x.IsBounded && y.IsBounded;
    }
}
