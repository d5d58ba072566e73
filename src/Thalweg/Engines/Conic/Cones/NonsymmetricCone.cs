namespace Thalweg.Engines.Conic.Cones;

/// <summary>A cone of three dimensions with the barrier F = -log g(s) - a log s0 - b log s1 (Dahl and Andersen 2022).</summary>
/// <remarks>
/// The shadows of an iterate are z~ = -F'(s) and the s~ with -F'(s~) = z. The scaling is the BFGS update of mu F''(s) that maps
/// s to z and s~ to z~. The corrector is the third derivative's term.
/// </remarks>
internal abstract class NonsymmetricCone(int offset, double a, double b) : VectorCone(offset, 3, hasDiagonal: false, termCount: 3)
{
    private const double Backtrack = 0.9, ShortestStep = 1e-6;

    /// <summary>The largest mu s~'z~ / 3 allowed, which is 1 on the central path.</summary>
    private const double Neighbourhood = 1e3;

    /// <summary>Within this distance of the central path the two secant equations are one.</summary>
    private const double Central = 1e-7;

    private Triple _s, _normal;
    private double _margin;

    public override int Degree => 3;

    /// <summary>The point with s = -F'(s).</summary>
    protected abstract Triple Centre { get; }

    public override void Start(ReadOnlySpan<double> constants, Span<double> s, Span<double> z)
    {
        Centre.CopyTo(s);
        Centre.CopyTo(z);
    }

    public override bool Scale(ReadOnlySpan<double> s, ReadOnlySpan<double> z)
    {
        (_s, Triple dual) = (Triple.Of(s), Triple.Of(z));
        if (!IsInside(_s, dual))
        {
            return false;
        }

        _margin = Margin(_s);
        _normal = 1 / _margin * Gradient(_s);
        double mu = _s * dual / 3;
        Triple primalShadow = PrimalShadow(dual), dualShadow = DualShadow(_s);
        Triple ds = _s - (mu * primalShadow), dz = dual - (mu * dualShadow), axis = _s.Cross(ds);
        SetTerm(0, 1 / (3 * mu), dual);
        if (ds * dz > Central * mu && axis * SolveHessian(axis) is > 0 and double curvature)
        {
            SetTerm(1, 1 / (ds * dz), dz);
            SetTerm(2, mu / curvature, axis);
            return true;
        }

        // Two conjugate directions orthogonal to s give mu (F'' - z~ z~' / 3).
        Triple first = _s.Perpendicular, solved = SolveHessian(first), second = _s.Cross(solved);
        SetTerm(1, mu / (first * solved), first);
        SetTerm(2, mu / (second * SolveHessian(second)), second);
        return Weights[1] > 0 && Weights[2] > 0 && double.IsFinite(Weights[1] + Weights[2]);
    }

    /// <summary>t = -z + mu z~ + F'''[ds, inverse(F'') dz] / 2.</summary>
    public override void Target(in ConeStep predictor, double mu, Span<double> t)
    {
        Triple u = Triple.Of(predictor.Ds), v = SolveHessian(Triple.Of(predictor.Dz));
        Triple hu = 1 / _margin * Hessian(_s, u), hv = 1 / _margin * Hessian(_s, v);
        double nu = _normal * u, nv = _normal * v;
        Triple third = (((hu * v) - (2 * nu * nv)) * _normal) + (nv * hu) + (nu * hv) - (1 / _margin * Third(_s, u, v))
            - new Triple(2 * a * u.X * v.X / (_s.X * _s.X * _s.X), 2 * b * u.Y * v.Y / (_s.Y * _s.Y * _s.Y), 0);
        ((mu * DualShadow(_s)) - Triple.Of(predictor.Z) + (double.IsFinite(third * third) ? 0.5 * third : default)).CopyTo(t);
    }

    public override double StepLimit(in ConeStep step, double limit, bool isPredictor)
    {
        while (!IsInside(Triple.Of(step.S) + (limit * Triple.Of(step.Ds)), Triple.Of(step.Z) + (limit * Triple.Of(step.Dz))))
        {
            if (!((limit *= Backtrack) > ShortestStep))
            {
                return 0;
            }
        }

        return limit;
    }

    public override bool IsCentral(in ConeStep step, double length, double mu)
    {
        Triple s = Triple.Of(step.S) + (length * Triple.Of(step.Ds)), z = Triple.Of(step.Z) + (length * Triple.Of(step.Dz));
        return IsInside(s, z) && mu * (PrimalShadow(z) * DualShadow(s)) / 3 <= Neighbourhood;
    }

    /// <summary>log(1 + x), accurate for a small x too.</summary>
    protected static double LogOnePlus(double x) => 1 + x == 1 ? x : Math.Log(1 + x) * (x / (1 + x - 1));

    /// <summary>g(s), which is positive inside the cone.</summary>
    protected abstract double Margin(Triple s);

    protected abstract Triple Gradient(Triple s);

    /// <summary>g''(s) u.</summary>
    protected abstract Triple Hessian(Triple s, Triple u);

    /// <summary>g'''(s)[u, v].</summary>
    protected abstract Triple Third(Triple s, Triple u, Triple v);

    protected abstract bool IsInsideDual(Triple z);

    protected abstract Triple PrimalShadow(Triple z);

    private bool IsInside(Triple s, Triple z) => s.X > 0 && s.Y > 0 && Margin(s) > 0 && IsInsideDual(z);

    private Triple DualShadow(Triple s) => (1 / Margin(s) * Gradient(s)) + new Triple(a / s.X, b / s.Y, 0);

    private void SetTerm(int term, double weight, Triple vector)
    {
        Weights[term] = weight;
        vector.CopyTo(Vector(term));
    }

    /// <summary>F'' u, without the term n n'u for n = g' / g, which swamps the rest near the boundary.</summary>
    private Triple Remainder(Triple u) =>
        new Triple(a * u.X / (_s.X * _s.X), b * u.Y / (_s.Y * _s.Y), 0) - (1 / _margin * Hessian(_s, u));

    /// <summary>inverse(F'') r, by LDL' in a basis whose last two vectors are orthogonal to n.</summary>
    private Triple SolveHessian(Triple r)
    {
        Triple p = _normal.Unit, q = p.Perpendicular, w = p.Cross(q), hq = Remainder(q), hw = Remainder(w);
        double d0 = (_normal * _normal) + (p * Remainder(p)), l10 = p * hq / d0, l20 = p * hw / d0;
        double d1 = (q * hq) - (l10 * l10 * d0), l21 = ((q * hw) - (l10 * l20 * d0)) / d1;
        double d2 = (w * hw) - (l20 * l20 * d0) - (l21 * l21 * d1);
        double y0 = p * r, y1 = (q * r) - (l10 * y0), x2 = ((w * r) - (l20 * y0) - (l21 * y1)) / d2, x1 = (y1 / d1) - (l21 * x2);
        return (((y0 / d0) - (l10 * x1) - (l20 * x2)) * p) + (x1 * q) + (x2 * w);
    }
}
