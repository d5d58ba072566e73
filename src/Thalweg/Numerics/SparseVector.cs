using System.Runtime.CompilerServices;

namespace Thalweg.Numerics;

/// <summary>A dense array with the list of its nonzeros. Every entry outside the list is zero, and none is listed twice.</summary>
internal sealed class SparseVector
{
    /// <summary>Stands in for a sum that cancelled, so that its index is not listed again.</summary>
    private const double Cancelled = 1e-100;

    private int _dimension;

    public double[] Values { get; private set; } = [];

    public int[] Indices { get; private set; } = [];

    public int Count { get; set; }

    public ReadOnlySpan<int> Nonzeros => Indices.AsSpan(0, Count);

    /// <summary>Makes this the zero vector, with room for the given dimension.</summary>
    public void Reset(int dimension)
    {
        double[] values = Values;
        if (values.Length < dimension)
        {
            Values = new double[2 * dimension];
            Indices = new int[2 * dimension];
        }
        else if (8 * Count > dimension && dimension == _dimension)
        {
            Array.Clear(values, 0, dimension);
        }
        else
        {
            foreach (int index in Nonzeros)
            {
                values[index] = 0;
            }
        }

        _dimension = dimension;
        Count = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int index, double value)
    {
        ref double entry = ref Values[index];
        if (entry == 0)
        {
            Indices[Count++] = index;
        }

        double sum = entry + value;
        entry = sum == 0 ? Cancelled : sum;
    }

    public void CopyFrom(SparseVector source)
    {
        Reset(source._dimension);
        double[] values = Values, sourceValues = source.Values;
        foreach (int index in source.Nonzeros)
        {
            values[index] = sourceValues[index];
        }

        source.Nonzeros.CopyTo(Indices);
        Count = source.Count;
    }

    public double SquaredNorm()
    {
        double[] values = Values;
        double sum = 0;
        foreach (int index in Nonzeros)
        {
            sum += values[index] * values[index];
        }

        return sum;
    }
}
