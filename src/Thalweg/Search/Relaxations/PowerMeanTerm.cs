using Thalweg.Expressions;

namespace Thalweg.Search.Relaxations;

/// <summary>
/// Result = x^a y^(1 - a) for nonnegative x and y: the largest |z| in a power cone. For every ratio r &gt; 0 it is at most
/// a r^(a - 1) x + (1 - a) r^a y, and log r is the parameter.
/// </summary>
internal sealed class PowerMeanTerm(int result, Affine x, Affine y, double exponent) : Term(new(result), [x.Column, y.Column])
{
    /// <summary>Beyond this parameter, the coefficients of an estimator lie too far apart for the LP.</summary>
    private const double LargestLogarithm = 20;

    /// <summary>The coefficients of x and y are raised by this factor, which covers their rounding.</summary>
    private const double Margin = 1 + 1e-14;

    public override double Value(ReadOnlySpan<double> point) =>
        Math.Pow(Math.Max(0, x.At(point)), exponent) * Math.Pow(Math.Max(0, y.At(point)), 1 - exponent);

    public override bool Propagates => false;

    public override bool Propagate(Domain domain) => true;

    /// <summary>The arguments are linear in the variables, so they need nothing.</summary>
    public override void PassNeeds(Box ranges, Span<Needs> needs)
    {
    }

    public override bool IsConvex(Side side, Box box) => true;

    /// <summary>
    /// The tangent is steep where a side is near 0. So this raises the smaller side until the mean is the result,
    /// and takes the tangent there.
    /// </summary>
    public override double ParameterAt(Side side, Box box, ReadOnlySpan<double> point)
    {
        static double Log(double value) => Math.Log(Math.Max(value, 1e-300));
        (double first, double second, double mean) = (Log(x.At(point)), Log(y.At(point)), Log(Result.At(point)));
        double shortfall = Math.Max(0, mean - (exponent * first) - ((1 - exponent) * second));
        double logarithm = mean >= Math.Max(first, second) ? 0
            : first - second + (first < second ? shortfall / exponent : -shortfall / (1 - exponent));
        return Math.Clamp(logarithm, -LargestLogarithm, LargestLogarithm);
    }

    public override IEnumerable<double> InitialParameters(Side side, Box box) => [-3, 0, 3];

    public override bool TryEstimate(Side side, double parameter, Box box, RowBuilder row)
    {
        row.Add(Result, -1);
        row.Add(x, Margin * exponent * Math.Exp((exponent - 1) * parameter));
        row.Add(y, Margin * (1 - exponent) * Math.Exp(exponent * parameter));
        return side == Side.Over;
    }
}
