using System.Runtime.CompilerServices;

namespace Thalweg.Numerics;

/// <summary>
/// A dense array with the list of its nonzeros. Every entry outside the list is zero, and none is listed twice.
/// </summary>
internal sealed class SparseVector
{
    /// <summary>Stands in for a sum that cancelled, so that its index is not listed again.</summary>
    private const double Cancelled = 1e-100;

    private int _dimension;

    public double[] Values { get; private set; } = [];

    public int[] Indices { get; private set; } = [];

    public int Count { get; set; }

    /// <summary>A running mean of the fraction of nonzeros in the solutions that this vector has received.</summary>
    public double TypicalDensity { get; set; }

    public ReadOnlySpan<int> Nonzeros => Indices.AsSpan(0, Count);

    /// <summary>Makes this the zero vector, with room for the given dimension and one index more.</summary>
    public void Reset(int dimension)
    {
        double[] values = Values;
        if (values.Length <= dimension)
        {
            Values = new double[(2 * dimension) + 1];
            Indices = new int[(2 * dimension) + 1];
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

    /// <summary>
    /// Scales a small vector up by a power of two, which it returns, so that a solve does not drop it as noise.
    /// </summary>
    public double Magnify()
    {
        const double Small = 1e-3, Smallest = 1e-40;
        double largest = Smallest;
        foreach (int index in Nonzeros)
        {
            largest = double.MaxNative(largest, Math.Abs(Values[index]));
            if (!(largest < Small))
            {
                return 1;
            }
        }

        double factor = Math.ScaleB(1, -Math.ILogB(largest));
        foreach (int index in Nonzeros)
        {
            Values[index] *= factor;
        }

        return factor;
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
