using System.Numerics;
using System.Runtime.CompilerServices;

namespace Thalweg.Numerics;

/// <summary>
/// A vector on its way through triangular factors, indexed by slot. A bit set marks the slots that may be nonzero, and a sweep
/// walks it in slot order: that costs the arithmetic plus one word for 64 slots, however sparse the result. The last sweep
/// of a solve moves the result out and leaves the values and the marks zero.
/// </summary>
internal sealed class SparseLuWorkspace
{
    /// <summary>A result expected to be denser than this is swept slot by slot, without marks.</summary>
    private const double DenseResult = 0.2;

    private const double DensityMemory = 0.8;

    private double[] _values = [];
    private ulong[] _marks = [];

    public double[] Values => _values;

    public long Work { get; set; }

    public void Reserve(int slots)
    {
        Buffers.Grow(ref _values, slots);
        Buffers.Grow(ref _marks, (slots >> 6) + 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(int slot, double value)
    {
        _values[slot] = value;
        _marks[slot >> 6] |= (value != 0 ? 1UL : 0UL) << slot;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Take(int slot)
    {
        double value = _values[slot];
        _values[slot] = 0;
        _marks[slot >> 6] &= ~(1UL << slot);
        return value;
    }

    /// <summary>Subtracts a multiple of a line, and returns the line's length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Subtract(PackedLines lines, int line, double multiple)
    {
        ReadOnlySpan<int> slots = lines.Indices(line);
        SparseKernels.AddMultiple(_values, -multiple, slots, lines.Values(line), _marks);
        return slots.Length;
    }

    /// <summary>Moves a vector in, leaving its values zero.</summary>
    public void Load(SparseVector vector, int[] slotOf)
    {
        double[] source = vector.Values, values = _values;
        ulong[] marks = _marks;
        foreach (int index in vector.Nonzeros)
        {
            int slot = slotOf[index];
            values[slot] = source[index];
            marks[slot >> 6] |= 1UL << slot;
            source[index] = 0;
        }

        Work += 20 + (2 * vector.Count);
    }

    /// <summary>Makes the target one line: the nonzeros outside the skipped slot, times a factor.</summary>
    public void CopyTo(PackedLines target, int slotCount, double factor, int skippedSlot)
    {
        target.Truncate(0);
        double[] values = _values;
        for (int word = 0; word << 6 < slotCount; word++)
        {
            for (ulong pending = _marks[word]; pending != 0; pending &= pending - 1)
            {
                int slot = (word << 6) + BitOperations.TrailingZeroCount(pending);
                if (Math.Abs(values[slot]) > SparseLu.DropTolerance && slot != skippedSlot)
                {
                    target.Add(slot, factor * values[slot]);
                }
            }
        }

        target.CloseLine();
        Work += 2 * target.EntryCount;
    }

    /// <summary>Substitutes through the lines from the first slot on. Without inverse pivots the diagonal is one.</summary>
    public void SweepForward(PackedLines lines, int firstSlot, double[]? inversePivots)
    {
        double[] values = _values;
        ulong[] marks = _marks;
        int size = lines.LineCount, touched = 0;
        for (int word = firstSlot >> 6; word << 6 < size; word++)
        {
            for (ulong pending = marks[word] & (~0UL << Math.Max(firstSlot - (word << 6), 0)); pending != 0;)
            {
                int slot = (word << 6) + BitOperations.TrailingZeroCount(pending);
                if (slot >= size)
                {
                    break;
                }

                double value = inversePivots is null ? values[slot] : values[slot] * inversePivots[slot];
                if (Math.Abs(value) > SparseLu.DropTolerance)
                {
                    values[slot] = value;
                    touched += 4 + Subtract(lines, slot, value);
                }
                else
                {
                    values[slot] = 0;
                }

                pending = marks[word] & (~1UL << slot);
            }
        }

        Work += touched + (size >> 6);
    }

    /// <summary>
    /// Substitutes through the lines in falling order and moves the result out. The slots before the first have empty lines.
    /// Without inverse pivots the diagonal is one.
    /// </summary>
    public void SweepBackward(PackedLines lines, int firstSlot, double[]? inversePivots, int[] indexOfSlot, SparseVector result)
    {
        if (result.TypicalDensity > DenseResult)
        {
            SweepAll(lines, firstSlot, inversePivots, indexOfSlot, result);
        }
        else
        {
            SweepMarked(lines, firstSlot, inversePivots, indexOfSlot, result);
        }

        double density = result.Count / (lines.LineCount + 1.0);
        result.TypicalDensity = (DensityMemory * result.TypicalDensity) + ((1 - DensityMemory) * density);
    }

    private void SweepMarked(PackedLines lines, int firstSlot, double[]? inversePivots, int[] indexOfSlot, SparseVector result)
    {
        double[] values = _values, target = result.Values;
        int[] indices = result.Indices;
        ulong[] marks = _marks;
        int count = 0, touched = 0;
        for (int word = (lines.LineCount - 1) >> 6; word >= 0; word--)
        {
            for (ulong pending = marks[word]; pending != 0;)
            {
                int slot = (word << 6) + BitOperations.Log2(pending);
                double value = inversePivots is null ? values[slot] : values[slot] * inversePivots[slot];
                values[slot] = 0;
                pending ^= 1UL << slot;
                if (Math.Abs(value) > SparseLu.DropTolerance)
                {
                    int index = indexOfSlot[slot];
                    indices[count++] = index;
                    target[index] = value;
                    if (slot >= firstSlot)
                    {
                        touched += Subtract(lines, slot, value);
                        pending = marks[word] & ((1UL << slot) - 1);
                    }
                }
            }

            marks[word] = 0;
        }

        result.Count = count;
        Work += touched + (5 * count) + (lines.LineCount >> 6);
    }

    private void SweepAll(PackedLines lines, int firstSlot, double[]? inversePivots, int[] indexOfSlot, SparseVector result)
    {
        double[] values = _values, target = result.Values;
        int[] indices = result.Indices;
        int count = 0, touched = 0;
        for (int slot = lines.LineCount - 1; slot >= firstSlot; slot--)
        {
            double value = inversePivots is null ? values[slot] : values[slot] * inversePivots[slot];
            if (Math.Abs(value) > SparseLu.DropTolerance)
            {
                int index = indexOfSlot[slot];
                indices[count++] = index;
                target[index] = value;
                ReadOnlySpan<int> slots = lines.Indices(slot);
                SparseKernels.AddMultiple(values, -value, slots, lines.Values(slot));
                touched += slots.Length;
            }
        }

        // The remaining slots feed no others, so they are collected without a branch. The results are added, since a retired
        // slot shares its index with a live one.
        for (int slot = firstSlot - 1; slot >= 0; slot--)
        {
            double value = inversePivots is null ? values[slot] : values[slot] * inversePivots[slot];
            int index = indexOfSlot[slot], kept = Math.Abs(value) > SparseLu.DropTolerance ? 1 : 0;
            indices[count] = index;
            target[index] += BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(value) & -(long)kept);
            count += kept;
        }

        Array.Clear(values, 0, lines.LineCount);
        Array.Clear(_marks, 0, (lines.LineCount >> 6) + 1);
        result.Count = count;
        Work += (3 * touched / 4) + (2 * count) + lines.LineCount;
    }
}
