namespace Thalweg.Engines.Conic.Cones;

/// <summary>A cone whose scaling is a diagonal, which may be absent, plus a few terms: weight times v v'.</summary>
internal abstract class VectorCone(int offset, int length, bool hasDiagonal, int termCount) : ConeState(offset, length)
{
    private readonly double[] _vectors = new double[termCount * length];

    public double[] Diagonal { get; } = new double[hasDiagonal ? length : 0];

    public double[] Weights { get; } = new double[termCount];

    public Span<double> Vector(int term) => _vectors.AsSpan(term * Length, Length);

    public override void Apply(ReadOnlySpan<double> v, Span<double> result)
    {
        double[] diagonal = Diagonal;
        for (int i = 0; i < v.Length; i++)
        {
            result[i] = i < diagonal.Length ? diagonal[i] * v[i] : 0;
        }

        for (int term = 0; term < Weights.Length; term++)
        {
            AddAlong(term, Weights[term], v, result);
        }
    }

    /// <summary>result += weight a a' v, for the vector a of a term.</summary>
    protected void AddAlong(int term, double weight, ReadOnlySpan<double> v, Span<double> result)
    {
        Span<double> vector = Vector(term);
        double sum = 0;
        for (int i = 0; i < vector.Length; i++)
        {
            sum += vector[i] * v[i];
        }

        sum *= weight;
        for (int i = 0; i < vector.Length; i++)
        {
            result[i] += sum * vector[i];
        }
    }
}
