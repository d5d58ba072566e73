using System.Runtime.InteropServices;

namespace Thalweg.Numerics.Dense;

/// <summary>Workspace that never moves and starts on a cache line, so that no vector load straddles two.</summary>
internal sealed unsafe class AlignedBuffer
{
    private const int Line = 8;

    private double[] _array = [];
    private int _offset;

    /// <summary>A matrix with arbitrary entries.</summary>
    public MatrixView Matrix(int rows, int columns)
    {
        Reserve(checked(rows * columns));
        return new(_array, _offset, rows, columns, rows);
    }

    /// <summary>Room for this many arbitrary entries, valid until the next call and while the buffer is reachable.</summary>
    public double* Reserve(int length)
    {
        if (_array.Length < length + Line)
        {
            _array = GC.AllocateUninitializedArray<double>(length + Line, pinned: true);
            _offset = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_array, 0) / sizeof(double)) & (Line - 1);
        }

        return (double*)Marshal.UnsafeAddrOfPinnedArrayElement(_array, _offset);
    }
}
