using System.Runtime.CompilerServices;

namespace Thalweg.Numerics;

/// <summary>Items in doubly linked lists, one list for each count, so that those of least count are found at once.</summary>
internal sealed class CountBuckets
{
    // The first nodes are the items. The head of the list for a count c is node _heads + c, and node _heads - 1 ends every list.
    private (int Previous, int Next)[] _nodes = [];
    private int _heads;

    /// <summary>What <see cref="First"/> and <see cref="Next"/> return past the last item.</summary>
    public int End => _heads - 1;

    public void Reset(int itemCount, int largestCount)
    {
        _heads = itemCount + 1;
        Buffers.Grow(ref _nodes, _heads + largestCount + 1);
        _nodes.AsSpan(_heads, largestCount + 1).Fill((End, End));
    }

    public int First(int count) => _nodes[_heads + count].Next;

    public int Next(int item) => _nodes[item].Next;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Insert(int item, int count)
    {
        (int Previous, int Next)[] nodes = _nodes;
        int head = _heads + count, next = nodes[head].Next;
        nodes[item] = (head, next);
        nodes[next].Previous = item;
        nodes[head].Next = item;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(int item)
    {
        (int Previous, int Next)[] nodes = _nodes;
        (int previous, int next) = nodes[item];
        nodes[previous].Next = next;
        nodes[next].Previous = previous;
    }
}
