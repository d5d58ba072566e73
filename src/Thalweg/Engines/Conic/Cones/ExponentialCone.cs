namespace Thalweg.Engines.Conic.Cones;

/// <summary>
/// s0 >= s1 exp(s2 / s1), with g = s1 log(s0 / s1) - s2. The dual is z0 >= -z2 exp(z1 / z2 - 1) with z2 &lt; 0.
/// </summary>
internal sealed class ExponentialCone(int offset) : NonsymmetricCone(offset, 1, 1)
{
    protected override Triple Centre => new(1.290927709856958, 0.805102001584795, -0.827838399065679);

    protected override double Margin(Triple s) => (s.Y * Math.Log(s.X / s.Y)) - s.Z;

    protected override Triple Gradient(Triple s) => new(s.Y / s.X, Math.Log(s.X / s.Y) - 1, -1);

    protected override Triple Hessian(Triple s, Triple u) => ((u.Y / s.Y) - (u.X / s.X)) * new Triple(s.Y / s.X, -1, 0);

    protected override Triple Third(Triple s, Triple u, Triple v)
    {
        double ux = u.X / s.X, uy = u.Y / s.Y, vx = v.X / s.X, vy = v.Y / s.Y;
        return new(s.Y / s.X * ((2 * ux * vx) - (ux * vy) - (uy * vx)), (uy * vy) - (ux * vx), 0);
    }

    protected override bool IsInsideDual(Triple z) => z.X > 0 && z.Z < 0 && DualMargin(z) > 0;

    /// <summary>
    /// p = -1 / (z2 s1) solves p + log(1 + p) = the dual margin. Newton's method rises to it from half the margin.
    /// </summary>
    protected override Triple PrimalShadow(Triple z)
    {
        double margin = DualMargin(z), p = margin / 2;
        for (int iteration = 0; iteration < 20; iteration++)
        {
            double change = (margin - p - LogOnePlus(p)) * (1 + p) / (2 + p);
            p += change;
            if (change <= 1e-9 * p)
            {
                break;
            }
        }

        double y = -1 / (z.Z * p), x = (1 + (1 / p)) / z.X;
        return new(x, y, (y * Math.Log(x / y)) + (1 / z.Z));
    }

    private static double DualMargin(Triple z) => 1 - (z.Y / z.Z) + Math.Log(-z.X / z.Z);
}
