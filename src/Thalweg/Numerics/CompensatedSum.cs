namespace Thalweg.Numerics;

/// <summary>A running sum of finite terms that carries its rounding errors along (Neumaier 1974).</summary>
internal struct CompensatedSum
{
    private double _sum;
    private double _error;

    public readonly double Value => _sum + _error;

    public double LargestTerm { get; private set; }

    public void Add(double term)
    {
        double sum = _sum + term;
        _error += Math.Abs(_sum) >= Math.Abs(term) ? _sum - sum + term : term - sum + _sum;
        _sum = sum;
        LargestTerm = Math.Max(LargestTerm, Math.Abs(term));
    }
}
