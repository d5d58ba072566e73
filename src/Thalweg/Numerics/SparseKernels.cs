using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Thalweg.Numerics;

/// <summary>
/// The innermost loops between a sparse line and a dense array. They skip bounds checks, which cost as much as the arithmetic:
/// the caller guarantees that there are as many values as indices, and that the indices lie within the dense array.
/// </summary>
internal static class SparseKernels
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddMultiple(double[] dense, double multiple, ReadOnlySpan<int> indices, ReadOnlySpan<double> values)
    {
        ref double target = ref MemoryMarshal.GetArrayDataReference(dense), value = ref MemoryMarshal.GetReference(values);
        for (int k = 0; k < indices.Length; k++)
        {
            ref double entry = ref Unsafe.Add(ref target, (uint)indices[k]);
            entry += multiple * Unsafe.Add(ref value, (uint)k);
        }
    }

    /// <summary>Also sets the bit of each index in a bit set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddMultiple(
        double[] dense, double multiple, ReadOnlySpan<int> indices, ReadOnlySpan<double> values, ulong[] marks)
    {
        ref double target = ref MemoryMarshal.GetArrayDataReference(dense), value = ref MemoryMarshal.GetReference(values);
        ref ulong words = ref MemoryMarshal.GetArrayDataReference(marks);
        for (int k = 0; k < indices.Length; k++)
        {
            int index = indices[k];
            ref double entry = ref Unsafe.Add(ref target, (uint)index);
            entry += multiple * Unsafe.Add(ref value, (uint)k);
            Unsafe.Add(ref words, (uint)index >> 6) |= 1UL << index;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(double[] dense, ReadOnlySpan<int> indices, ReadOnlySpan<double> values)
    {
        ref double source = ref MemoryMarshal.GetArrayDataReference(dense), value = ref MemoryMarshal.GetReference(values);
        double sum = 0;
        for (int k = 0; k < indices.Length; k++)
        {
            sum += Unsafe.Add(ref source, (uint)indices[k]) * Unsafe.Add(ref value, (uint)k);
        }

        return sum;
    }
}
