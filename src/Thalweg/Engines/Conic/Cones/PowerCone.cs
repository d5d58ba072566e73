namespace Thalweg.Engines.Conic.Cones;

/// <summary>
/// s0^a s1^b >= |s2| for a + b = 1, with g = m - s2^2 and m = s0^2a s1^2b (Chares 2009). The dual is (z0/a)^a (z1/b)^b >= |z2|.
/// </summary>
internal sealed class PowerCone(int offset, double exponent) : NonsymmetricCone(offset, 1 - exponent, exponent)
{
    /// <summary>Beyond this dual margin z2 is zero to working precision.</summary>
    private const double WideMargin = 100;

    private readonly double _a = exponent, _b = 1 - exponent;

    protected override Triple Centre => new(Math.Sqrt(1 + _a), Math.Sqrt(1 + _b), 0);

    protected override double Margin(Triple s) => Monomial(s) - (s.Z * s.Z);

    protected override Triple Gradient(Triple s) => (Monomial(s) * LogGradient(s)) - new Triple(0, 0, 2 * s.Z);

    protected override Triple Hessian(Triple s, Triple u) =>
        (Monomial(s) * ((LogGradient(s) * u * LogGradient(s)) + LogHessian(s, u))) - new Triple(0, 0, 2 * u.Z);

    protected override Triple Third(Triple s, Triple u, Triple v)
    {
        Triple gradient = LogGradient(s), hu = LogHessian(s, u), hv = LogHessian(s, v);
        double gu = gradient * u, gv = gradient * v;
        return Monomial(s) * ((((gu * gv) + (hu * v)) * gradient) + (gv * hu) + (gu * hv)
            - new Triple(2 * hu.X * v.X / s.X, 2 * hu.Y * v.Y / s.Y, 0));
    }

    protected override bool IsInsideDual(Triple z) => z.X > 0 && z.Y > 0 && DualMargin(z) > 0;

    /// <summary>
    /// v = g / s2^2 solves 2a log(1 + v + vb/2a) + 2b log(1 + v + va/2b) - log(1 + v) = the dual margin: Newton's method in log
    /// v.
    /// </summary>
    protected override Triple PrimalShadow(Triple z)
    {
        double margin = Math.Min(DualMargin(z), WideMargin), first = 1 + (_b / (2 * _a)), second = 1 + (_a / (2 * _b));
        double v = Math.Sinh(margin / 2) * Math.Exp(margin / 2);
        for (int iteration = 0; iteration < 30; iteration++)
        {
            double value = (2 * _a * LogOnePlus(first * v)) + (2 * _b * LogOnePlus(second * v)) - LogOnePlus(v);
            double slope = v * ((2 * _a * first / (1 + (first * v))) + (2 * _b * second / (1 + (second * v))) - (1 / (1 + v)));
            double change = (margin - value) / slope;
            v *= Math.Exp(change);
            if (Math.Abs(change) <= 1e-9)
            {
                break;
            }
        }

        double ratio = 1 + (1 / v);
        var s = new Triple(((2 * _a * ratio) + _b) / z.X, ((2 * _b * ratio) + _a) / z.Y, 0);
        return s with { Z = -z.Z * Monomial(s) / (2 * ratio) };
    }

    private double Monomial(Triple s) => s.Y * s.Y * Math.Pow(s.X / s.Y, 2 * _a);

    private Triple LogGradient(Triple s) => new(2 * _a / s.X, 2 * _b / s.Y, 0);

    private Triple LogHessian(Triple s, Triple u) => new(-2 * _a * u.X / (s.X * s.X), -2 * _b * u.Y / (s.Y * s.Y), 0);

    private double DualMargin(Triple z) => 2 * ((_a * Math.Log(z.X / _a)) + (_b * Math.Log(z.Y / _b)) - Math.Log(Math.Abs(z.Z)));
}
