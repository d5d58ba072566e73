using System.Runtime.CompilerServices;

namespace Thalweg.Numerics;

/// <summary>
/// The rows or columns of a sparse matrix, each unordered and with room to grow. A full line moves to the end of the pool and
/// doubles its room, so the space left behind never exceeds the space in use.
/// </summary>
internal sealed class EditableLines
{
    private Extent[] _lines = [];
    private int[] _index = [];
    private double[] _value = [];
    private int _used;

    /// <summary>Forgets all lines. Each must be opened before its next use.</summary>
    public void Clear() => _used = 0;

    /// <summary>Makes a line empty, with room for this many entries.</summary>
    public void Open(int line, int room)
    {
        Buffers.Grow(ref _lines, line + 1);
        _lines[line] = new Extent { Start = Allocate(room), Room = room };
    }

    public int Length(int line) => _lines[line].Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<int> Indices(int line) => _index.AsSpan(_lines[line].Start, _lines[line].Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Values(int line) => _value.AsSpan(_lines[line].Start, _lines[line].Length);

    public void Empty(int line) => _lines[line].Length = 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int line, int index, double value)
    {
        ref Extent extent = ref _lines[line];
        if (extent.Length == extent.Room)
        {
            Relocate(ref extent);
        }

        int entry = extent.Start + extent.Length++;
        _index[entry] = index;
        _value[entry] = value;
    }

    /// <summary>The value of an entry that is present.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref double At(int line, int index) => ref _value[Find(line, index)];

    /// <summary>Removes an entry that is present and returns its value. The line's last entry takes its place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Remove(int line, int index)
    {
        int entry = Find(line, index);
        ref Extent extent = ref _lines[line];
        int last = extent.Start + --extent.Length;
        double value = _value[entry];
        _index[entry] = _index[last];
        _value[entry] = _value[last];
        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Find(int line, int index)
    {
        int[] indices = _index;
        int entry = _lines[line].Start;
        while (indices[entry] != index)
        {
            entry++;
        }

        return entry;
    }

    private void Relocate(ref Extent extent)
    {
        extent.Room = (2 * extent.Room) + 4;
        int start = Allocate(extent.Room);
        _index.AsSpan(extent.Start, extent.Length).CopyTo(_index.AsSpan(start));
        _value.AsSpan(extent.Start, extent.Length).CopyTo(_value.AsSpan(start));
        extent.Start = start;
    }

    private int Allocate(int room)
    {
        _used += room;
        if (_used > _index.Length)
        {
            Buffers.Grow(ref _index, _used);
            Buffers.Grow(ref _value, _used);
        }

        return _used - room;
    }

    private struct Extent
    {
        public int Start;
        public int Length;
        public int Room;
    }
}
