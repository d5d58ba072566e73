using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Search.Relaxations;

/// <summary>
/// Result = left x right, estimated by the tangent planes at the corners of the box (McCormick 1976). The parameter is 0 for the
/// corner at the left factor's lower bound and 1 for that at its upper. A negative parameter -r is the lifted tangent of ratio r.
/// </summary>
internal sealed class ProductTerm(Affine result, Affine left, Affine right) : Term(result, [left.Column, right.Column])
{
    public Affine Left => left;

    public Affine Right => right;

    public override double Value(ReadOnlySpan<double> point) => left.At(point) * right.At(point);

    public override bool Propagate(Domain domain)
    {
        Interval image = domain[left] * domain[right];
        return domain.Deduce(Result, image)
            && (domain[Result].Contains(image) || (Narrow(left, right, domain) && Narrow(right, left, domain)));
    }

    public override void PassNeeds(Box ranges, Span<Needs> needs)
    {
        needs[left.Column] |= Needs.Times(ranges[right]).Times(left.Scale);
        needs[right.Column] |= Needs.Times(ranges[left]).Times(right.Scale);
    }

    public override bool IsConvex(Side side, Box box) => box.IsFixed(left.Column) || box.IsFixed(right.Column);

    public override double ParameterAt(Side side, Box box, ReadOnlySpan<double> point)
    {
        (double x, double y) = (left.At(point), right.At(point));
        double Error(int corner) => Corner(side, corner, box) is var (a, b) && double.IsFinite(a + b)
            ? Math.Abs((x - a) * (y - b))
            : double.PositiveInfinity;
        return Error(1) < Error(0) ? 1 : 0;
    }

    public override IEnumerable<double> InitialParameters(Side side, Box box) => [0, 1];

    public override bool TryEstimate(Side side, double parameter, Box box, RowBuilder row)
    {
        if (parameter < 0)
        {
            return LiftedTangent.TryBuild(this, -parameter, box, row);
        }

        (double a, double b) = Corner(side, parameter, box);
        if (!double.IsFinite(a + b))
        {
            return false;
        }

        // The sign of (left - a)(right - b) is known on the box.
        double sign = side.Sign();
        row.Add(Result, sign);
        row.Add(left, -sign * b);
        row.Add(right, -sign * a);
        row.AddConstant(sign * a * b);
        return true;
    }

    public override bool DependsOnResult(double parameter) => parameter < 0;

    public override double? SplitPoint(int column, Box box)
    {
        Affine factor = column == left.Column ? left : right;
        return box[factor] is { IsBounded: false, Lower: < 0, Upper: > 0 } ? factor.Inverse(0) : null;
    }

    /// <summary>Where one factor is fixed the plane is exact, whatever stands in for the other's bound.</summary>
    private (double Left, double Right) Corner(Side side, double parameter, Box box)
    {
        (Interval x, Interval y) = (box[left], box[right]);
        double a = parameter == 0 ? x.Lower : x.Upper, b = (parameter == 0) == (side == Side.Under) ? y.Lower : y.Upper;
        return box.IsFixed(left.Column) ? (a, y.Clamp(0)) : box.IsFixed(right.Column) ? (x.Clamp(0), b) : (a, b);
    }

    private bool Narrow(Affine factor, Affine other, Domain domain)
    {
        Interval product = domain[Result];
        Interval quotient = Interval.Divide(product, domain[other], domain[factor]);
        if (!quotient.IsEmpty)
        {
            return domain.Deduce(factor, quotient);
        }

        // The product's range was accepted just before, so this is a near miss and proves nothing.
        return true;
    }
}
