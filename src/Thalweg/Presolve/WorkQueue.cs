namespace Thalweg.Presolve;

/// <summary>A first-in, first-out queue of the numbers below a limit, which holds each at most once.</summary>
internal sealed class WorkQueue(int limit)
{
    private readonly Queue<int> _items = new(limit);
    private readonly bool[] _isQueued = new bool[limit];

    public void Add(int item)
    {
        if (!_isQueued[item])
        {
            _isQueued[item] = true;
            _items.Enqueue(item);
        }
    }

    public void AddAll()
    {
        for (int item = 0; item < _isQueued.Length; item++)
        {
            Add(item);
        }
    }

    public bool TryTake(out int item)
    {
        if (!_items.TryDequeue(out item))
        {
            return false;
        }

        _isQueued[item] = false;
        return true;
    }

    public void Clear()
    {
        while (_items.TryDequeue(out int item))
        {
            _isQueued[item] = false;
        }
    }
}
