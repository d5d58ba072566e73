using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Search.Relaxations;

/// <summary>
/// Result = y exp(z / y) for a nonnegative y, and 0 where y = 0 and z &lt;= 0: the least x in an exponential cone. For every r it
/// is at least exp(r) (z + (1 - r) y), and r is the parameter.
/// </summary>
internal sealed class ExponentialTerm(int result, Affine x, Affine y, Affine z) : Term(new(result), [y.Column, z.Column])
{
    /// <summary>Beyond this parameter, the coefficients of an estimator lie too far apart for the LP.</summary>
    private const double LargestRatio = 18;

    /// <summary>The parameter keeps this far from 1, where the coefficient of y would be all rounding error.</summary>
    private const double GapAtOne = 1e-5;

    /// <summary>The coefficient of y is raised by this much, which covers the rounding of the others.</summary>
    private const double Margin = 1e-14;

    private const int SearchSteps = 14;

    public override double Value(ReadOnlySpan<double> point) => y.At(point) <= Tolerances.OpenDomain
        ? (z.At(point) <= Tolerances.OpenDomain ? 0 : double.PositiveInfinity)
        : y.At(point) * Math.Exp(z.At(point) / y.At(point));

    public override bool Propagates => false;

    public override bool Propagate(Domain domain) => true;

    /// <summary>The arguments are linear in the variables, so they need nothing.</summary>
    public override void PassNeeds(Box ranges, Span<Needs> needs)
    {
    }

    public override bool IsConvex(Side side, Box box) => true;

    /// <summary>
    /// Every r from log(x / y) to z / y cuts off a point outside the cone. This finds the one that does so by the most distance.
    /// </summary>
    public override double ParameterAt(Side side, Box box, ReadOnlySpan<double> point)
    {
        (double a, double b, double c) = (Math.Max(x.At(point), 1e-300), Math.Max(y.At(point), 1e-300), z.At(point));
        double high = Math.Clamp(c / b, -LargestRatio, LargestRatio);
        double low = Math.Min(high, Math.Max(Math.Log(a) - Math.Log(b), -LargestRatio));
        double Distance(double r) =>
            (c + ((1 - r) * b) - (Math.Exp(-r) * a)) / Math.Sqrt(1 + ((1 - r) * (1 - r)) + Math.Exp(-2 * r));
        for (int step = 0; step < SearchSteps && low < high; step++)
        {
            (double left, double right) = ((0.55 * low) + (0.45 * high), (0.45 * low) + (0.55 * high));
            (low, high) = Distance(left) < Distance(right) ? (left, high) : (low, right);
        }

        double ratio = (low + high) / 2;
        return Math.Abs(ratio - 1) < GapAtOne ? 1 + GapAtOne : ratio;
    }

    public override IEnumerable<double> InitialParameters(Side side, Box box) => [-4, -1.5, 0, 1.5, 4];

    public override bool TryEstimate(Side side, double parameter, Box box, RowBuilder row)
    {
        double slope = Math.Exp(Math.Min(parameter, 0));
        row.Add(Result, Math.Exp(-Math.Max(parameter, 0)));
        row.Add(y, slope * (parameter - 1 + Margin));
        row.Add(z, -slope);
        return side == Side.Under;
    }
}
