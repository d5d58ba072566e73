namespace Thalweg.Engines.Conic.Cones;

/// <summary>s >= 0, with D = z / s.</summary>
internal sealed class NonnegativeCone(int offset, int length) : VectorCone(offset, length, hasDiagonal: true, termCount: 0)
{
    public override int Degree => Length;

    /// <summary>A remote bound starts with its true slack, so that it leaves no residual to remove.</summary>
    public override void Start(ReadOnlySpan<double> constants, Span<double> s, Span<double> z)
    {
        for (int i = 0; i < s.Length; i++)
        {
            s[i] = Math.Max(1, constants[i]);
            z[i] = 1 / s[i];
        }
    }

    public override bool Scale(ReadOnlySpan<double> s, ReadOnlySpan<double> z)
    {
        for (int i = 0; i < s.Length; i++)
        {
            if (!(s[i] > 0 && z[i] > 0))
            {
                return false;
            }

            Diagonal[i] = z[i] / s[i];
        }

        return true;
    }

    public override void Target(in ConeStep predictor, double mu, Span<double> t)
    {
        for (int i = 0; i < t.Length; i++)
        {
            t[i] = ((mu - (predictor.Ds[i] * predictor.Dz[i])) / predictor.S[i]) - predictor.Z[i];
        }
    }

    public override double StepLimit(in ConeStep step, double limit, bool isPredictor) =>
        Limit(step.S, step.Ds, Limit(step.Z, step.Dz, limit));

    private static double Limit(ReadOnlySpan<double> x, ReadOnlySpan<double> dx, double limit)
    {
        for (int i = 0; i < x.Length; i++)
        {
            if (x[i] + (limit * dx[i]) < 0)
            {
                limit = -x[i] / dx[i];
            }
        }

        return limit;
    }
}
