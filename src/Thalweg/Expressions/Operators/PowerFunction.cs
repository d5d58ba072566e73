using Thalweg.Numerics;
using static Thalweg.Numerics.Rounding;

namespace Thalweg.Expressions.Operators;

/// <summary>t^p for one exponent p: its values, and enclosures of it and of its inverse on t &gt;= 0.</summary>
internal readonly record struct PowerFunction
{
    /// <summary>
    /// Integer exponents up to this size go by multiplication, which is quicker than a power and exact where it can be.
    /// </summary>
    private const int LargestSmallInteger = 6;

    private readonly double _exponent;
    private readonly double _least;

    /// <summary>The exponent if it is a small integer, else 0.</summary>
    private readonly int _small;

    public PowerFunction(double exponent, double edge = Tolerances.OpenDomain)
    {
        _least = exponent < 0 ? edge : 0;
        _exponent = exponent;
        _small = double.IsInteger(exponent) && Math.Abs(exponent) <= LargestSmallInteger ? (int)exponent : 0;
        TangencyRatio = exponent > 0 ? FindRatio(exponent) : 0;
    }

    /// <summary>The r such that the tangent of sign(t) |t|^p at r passes through the graph at -1, or an estimate.</summary>
    public double TangencyRatio { get; }

    public double Value(double t) =>
        _small != 0 ? IntegerPower(t, _small) : _exponent == 0.5 ? Math.Sqrt(t) : Math.Pow(t, _exponent);

    public double Derivative(double t) =>
        _exponent * (_small != 0 ? IntegerPower(t, _small - 1) : _exponent == 0.5 ? 1 / Math.Sqrt(t + 0.0)
            : Math.Pow(t, _exponent - 1));

    public double SecondDerivative(double t) =>
        _exponent * (_exponent - 1) * (_small != 0 ? IntegerPower(t, _small - 2) : Math.Pow(t, _exponent - 2));

    /// <summary>An enclosure of t^p over the part of the interval where t is nonnegative and off the pole.</summary>
    public Interval Image(Interval t)
    {
        t = OnDomain(t);
        return t.IsEmpty ? Interval.Empty
            : _exponent == 2 ? new(MultiplyDown(t.Lower, t.Lower), MultiplyUp(t.Upper, t.Upper))
            : _exponent == 0.5 ? new(SquareRootDown(t.Lower), SquareRootUp(t.Upper))
            : _small != 0 ? ByMultiplication(t)
            : ByPower(t, _exponent, FunctionError);
    }

    /// <summary>An enclosure of the t, nonnegative and off the pole, with t^p in y.</summary>
    public Interval Preimage(Interval y)
    {
        y = y.Intersect(Interval.NonNegative);
        if (y.IsEmpty || (_exponent < 0 && y.Upper == 0))
        {
            return Interval.Empty;
        }

        // Rounding 1/p changes the root r by up to |log r| half units in the last place, and |log r| is below 750.
        return OnDomain(
            _exponent == 2 ? new(SquareRootDown(y.Lower), SquareRootUp(y.Upper))
            : _exponent == 0.5 ? y * y
            : _exponent == -1 ? Reciprocal(y)
            : ByPower(y, 1 / _exponent, FunctionError * (50 + Math.Abs(1 / _exponent))));
    }

    private static double IntegerPower(double t, int exponent)
    {
        double product = 1;
        for (int k = Math.Abs(exponent); k > 0; k--)
        {
            product *= t;
        }

        return exponent < 0 ? 1 / product : product;
    }

    private static Interval Reciprocal(Interval t) => new(DivideDown(1, t.Upper), DivideUp(1, t.Lower));

    private static Interval ByPower(Interval t, double exponent, double error)
    {
        (double least, double greatest) = exponent > 0 ? (t.Lower, t.Upper) : (t.Upper, t.Lower);
        (double lower, double upper) = (Math.Pow(Math.Abs(least), exponent), Math.Pow(Math.Abs(greatest), exponent));
        return new(least == 1 ? 1 : Math.Max(0, Below(lower, error)), greatest is 0 or 1 ? upper : Above(upper, error));
    }

    /// <summary>The root in (0, 1) of (p - 1) r^p + p r^(p - 1) = 1, by Newton's iteration from a start near it.</summary>
    private static double FindRatio(double p)
    {
        double r = p > 3 ? Math.Pow(2 * p - 1, -1 / (p - 1)) : p > 1 ? 0.25 + (0.08 * p) : 0.2 * p;
        for (int iteration = 0; iteration < 6; iteration++)
        {
            double power = Math.Pow(r, p - 1);
            r -= ((power * (((p - 1) * r) + p)) - 1) / (p * (p - 1) * power * (1 + (1 / r)));
        }

        return r is > 0 and < 1 ? r : 0.5;
    }

    private Interval OnDomain(Interval t) => t.Intersect(new(_least, double.PositiveInfinity));

    private Interval ByMultiplication(Interval t)
    {
        Interval product = t;
        for (int k = Math.Abs(_small); k > 1; k--)
        {
            product = new(MultiplyDown(product.Lower, t.Lower), MultiplyUp(product.Upper, t.Upper));
        }

        return _small < 0 ? Reciprocal(product) : product;
    }
}
