using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Thalweg.Numerics;

/// <summary>The rows or columns of a sparse matrix, stored end to end and written one after another.</summary>
internal sealed class PackedLines
{
    private int[] _start = new int[16];
    private int[] _index = new int[16];
    private double[] _value = new double[16];

    public int LineCount { get; private set; }

    public int EntryCount { get; private set; }

    /// <summary>Line k holds the entries from Start[k] up to Start[k + 1].</summary>
    public int[] Start => _start;

    public int[] Index => _index;

    public double[] Value => _value;

    /// <summary>Drops all but the first lines.</summary>
    public void Truncate(int lineCount)
    {
        LineCount = lineCount;
        EntryCount = _start[lineCount];
    }

    /// <summary>Adds an entry to the open line, which follows the closed ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int index, double value)
    {
        int entry = EntryCount++;
        if (entry == _index.Length)
        {
            Reserve(entry + 1);
        }

        _index[entry] = index;
        _value[entry] = value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CloseLine()
    {
        if (++LineCount == _start.Length)
        {
            Buffers.Grow(ref _start, LineCount + 1);
        }

        _start[LineCount] = EntryCount;
    }

    /// <summary>Drops everything and starts with this many empty lines.</summary>
    public void ResetToEmptyLines(int lineCount)
    {
        Buffers.Grow(ref _start, lineCount + 2);
        Array.Clear(_start, 0, lineCount + 2);
        Truncate(lineCount);
    }

    /// <summary>Appends the first line of the source as a closed line.</summary>
    public void AppendFirstLineOf(PackedLines source)
    {
        int length = source._start[1];
        Reserve(EntryCount + length);
        source._index.AsSpan(0, length).CopyTo(_index.AsSpan(EntryCount));
        source._value.AsSpan(0, length).CopyTo(_value.AsSpan(EntryCount));
        EntryCount += length;
        CloseLine();
    }

    /// <summary>Becomes the transpose of a square matrix whose lines before the given one are empty.</summary>
    public void SetToTranspose(PackedLines source, int firstLine)
    {
        int size = source.LineCount;
        ResetToEmptyLines(size);
        EntryCount = source.EntryCount;
        if (EntryCount == 0)
        {
            return;
        }

        Reserve(EntryCount);
        int[] start = _start, index = _index, sourceStart = source._start, sourceIndex = source._index;
        double[] value = _value, sourceValue = source._value;
        foreach (int line in sourceIndex.AsSpan(0, EntryCount))
        {
            start[line]++;
        }

        // Each start begins at the end of its line and moves down as the line fills.
        for (int line = 0, end = 0; line <= size; line++)
        {
            end += start[line];
            start[line] = end;
        }

        for (int line = size - 1, k = EntryCount - 1; line >= firstLine; line--)
        {
            for (int first = sourceStart[line]; k >= first; k--)
            {
                int entry = --start[sourceIndex[k]];
                index[entry] = line;
                value[entry] = sourceValue[k];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Indices(int line) =>
        MemoryMarshal.CreateReadOnlySpan(
            ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_index), _start[line]), _start[line + 1] - _start[line]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> Values(int line) =>
        MemoryMarshal.CreateReadOnlySpan(
            ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_value), _start[line]), _start[line + 1] - _start[line]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(int line, double[] dense) => SparseKernels.Dot(dense, Indices(line), Values(line));

    private void Reserve(int entries)
    {
        Buffers.Grow(ref _index, entries);
        Buffers.Grow(ref _value, entries);
    }
}
