namespace Thalweg.Engines.Conic.Cones;

/// <summary>The second-order cone s0 >= |s1|, with the scaling of Nesterov and Todd (1997).</summary>
/// <remarks>
/// With J = diag(1, -I), D = c (2 w w' - J) for a w with w'Jw = 1. Its eigenvalues are c b^2 along (1, w1 / |w1|), c / b^2 along
/// (1, -w1 / |w1|) and c elsewhere, where b = w0 + |w1|. That form keeps the small eigenvalue, and keeps a long cone sparse.
/// </remarks>
internal sealed class LorentzCone(int offset, int length) : VectorCone(offset, length, hasDiagonal: true, termCount: 2)
{
    private readonly double[] _scratch = new double[3 * length];
    private double _stretch, _primalRadius, _dualRadius;

    public override int Degree => 1;

    public override void Start(ReadOnlySpan<double> constants, Span<double> s, Span<double> z)
    {
        s[0] = Math.Max(1, constants[0]);
        z[0] = 1 / s[0];
    }

    public override bool Scale(ReadOnlySpan<double> s, ReadOnlySpan<double> z)
    {
        (_primalRadius, _dualRadius) = (Radius(s), Radius(z));
        if (!(_primalRadius > 0 && _dualRadius > 0))
        {
            return false;
        }

        double product = Math.Max(1, ((s[0] * z[0]) + TailProduct(s, z)) / (_primalRadius * _dualRadius));
        Span<double> along = Vector(0), against = Vector(1);
        for (int i = 1; i < s.Length; i++)
        {
            along[i] = (z[i] / _dualRadius) - (s[i] / _primalRadius);
        }

        double norm = Math.Sqrt(TailProduct(along, along)), tail = norm / Math.Sqrt(2 * (1 + product));
        along[0] = against[0] = Math.Sqrt(0.5);
        for (int i = 1; i < s.Length; i++)
        {
            along[i] *= norm > 0 ? along[0] / norm : 0;
            against[i] = -along[i];
        }

        double scale = _dualRadius / _primalRadius;
        _stretch = Math.Sqrt(1 + (tail * tail)) + tail;
        Diagonal.AsSpan().Fill(scale);
        (Weights[0], Weights[1]) = (scale * ((_stretch * _stretch) - 1), scale * ((1 / (_stretch * _stretch)) - 1));
        return true;
    }

    /// <summary>
    /// With W the root of D / c and l = W s: l o (W^-1 (t + z)) = mu e - (W ds) o (W^-1 dz), in the Jordan product.
    /// </summary>
    public override void Target(in ConeStep predictor, double mu, Span<double> t)
    {
        Span<double> point = _scratch.AsSpan(0, Length), ds = _scratch.AsSpan(Length, Length), dz = _scratch.AsSpan(2 * Length);
        Stretch(_stretch, predictor.S, point);
        Stretch(_stretch, predictor.Ds, ds);
        Stretch(1 / _stretch, predictor.Dz, dz);
        double head = mu - (ds[0] * dz[0]) - TailProduct(ds, dz);
        for (int i = 1; i < t.Length; i++)
        {
            ds[i] = -((ds[0] * dz[i]) + (dz[0] * ds[i]));
        }

        ds[0] = ((point[0] * head) - TailProduct(point, ds)) / (_primalRadius * _primalRadius);
        for (int i = 1; i < t.Length; i++)
        {
            ds[i] = (ds[i] - (ds[0] * point[i])) / point[0];
        }

        Stretch(_stretch, ds, t);
        for (int i = 0; i < t.Length; i++)
        {
            t[i] -= predictor.Z[i];
        }
    }

    public override double StepLimit(in ConeStep step, double limit, bool isPredictor) =>
        Limit(step.S, step.Ds, _primalRadius, Limit(step.Z, step.Dz, _dualRadius, limit));

    private static double TailProduct(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 1; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>The root of x'Jx inside the cone, and 0 outside.</summary>
    private static double Radius(ReadOnlySpan<double> x)
    {
        double tail = Math.Sqrt(TailProduct(x, x));
        return x[0] > tail ? Math.Sqrt((x[0] - tail) * (x[0] + tail)) : 0;
    }

    /// <summary>By the least eigenvalue of dx after the hyperbolic rotation that takes x to the axis.</summary>
    private static double Limit(ReadOnlySpan<double> x, ReadOnlySpan<double> dx, double radius, double limit)
    {
        double head = ((x[0] * dx[0]) - TailProduct(x, dx)) / radius, factor = (head + dx[0]) / (x[0] + radius), squares = 0;
        for (int i = 1; i < x.Length; i++)
        {
            double rotated = dx[i] - (factor * x[i]);
            squares += rotated * rotated;
        }

        double decline = Math.Sqrt(squares) - head;
        return decline * limit > radius ? radius / decline : limit;
    }

    private void Stretch(double factor, ReadOnlySpan<double> v, Span<double> result)
    {
        v.CopyTo(result);
        AddAlong(0, factor - 1, v, result);
        AddAlong(1, (1 / factor) - 1, v, result);
    }
}
