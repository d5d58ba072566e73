namespace Thalweg.Search;

/// <summary>Works through its share of the open nodes: the one with the least bound, then a plunge from there.</summary>
internal sealed class Worker(INodeProcessor processor)
{
    /// <summary>A plunge goes on while its bound is within this share of the gap from the least bound.</summary>
    private const double PlungeShare = 0.3;

    private readonly PriorityQueue<TreeNode, (double Bound, long Order)> _queue = new();
    private long _order;
    private TreeNode? _next;
    private TreeNode? _sibling;

    public INodeProcessor Processor { get; } = processor;

    /// <summary>The nodes that this worker has begun.</summary>
    public long Nodes { get; private set; }

    public int OpenCount => _queue.Count + (_next is null ? 0 : 1) + (_sibling is null ? 0 : 1);

    /// <summary>The least bound of the nodes that could not be resolved.</summary>
    public double UnresolvedBound { get; private set; } = double.PositiveInfinity;

    /// <summary>The least bound of the open nodes.</summary>
    public double OpenBound => Math.Min(
        _queue.TryPeek(out TreeNode? best, out _) ? best.Bound : double.PositiveInfinity,
        Math.Min(_next?.Bound ?? double.PositiveInfinity, _sibling?.Bound ?? double.PositiveInfinity));

    public void Add(TreeNode node) => _queue.Enqueue(node, (node.Bound, --_order));

    /// <summary>Hands over the waiting node with the least bound.</summary>
    public TreeNode? TakeBest() => _queue.TryDequeue(out TreeNode? node, out _) ? node : null;

    /// <summary>Frees the memory of the waiting nodes' warm starts.</summary>
    public void DropWarmStarts()
    {
        foreach ((TreeNode node, _) in _queue.UnorderedItems)
        {
            node.WarmStart = null;
        }
    }

    /// <summary>Solves one node, if any is open.</summary>
    public void Step()
    {
        if (!Processor.TightenGlobally() || OpenBound >= Processor.Incumbent.Cutoff)
        {
            _queue.Clear();
            _next = _sibling = null;
            return;
        }

        TreeNode node = Select();
        Nodes++;
        NodeFate fate = Processor.Solve(node, out Split? split);
        node.WarmStart = null;
        switch (fate)
        {
            case NodeFate.Branched:
                AddChildren(node, split!);
                break;
            case NodeFate.Stopped:
                Add(node);
                break;
            case NodeFate.Unresolved:
                UnresolvedBound = Math.Min(UnresolvedBound, node.Bound);
                break;
            default:
                break;
        }
    }

    private TreeNode Select()
    {
        double least = OpenBound, cutoff = Processor.Incumbent.Cutoff;
        double limit = double.IsFinite(cutoff - least) ? least + (PlungeShare * (cutoff - least)) : cutoff;
        if (double.IsNegativeInfinity(least) && _next?.Depth % 8 == 0)
        {
            // Without bounds to go by, a plunge could follow one unbounded direction for ever.
            limit = double.NaN;
        }

        while (_next is not null || _sibling is not null)
        {
            TreeNode node = _next ?? _sibling!;
            (_next, _sibling) = (null, _next is null ? null : _sibling);
            if (node.Bound <= limit && node.Bound < cutoff)
            {
                return node;
            }

            Add(node);
        }

        return _queue.Dequeue();
    }

    private void AddChildren(TreeNode node, Split split)
    {
        if (_sibling is not null)
        {
            Add(_sibling);
        }

        _next = _sibling = null;
        foreach (Branch branch in split.Branches)
        {
            var child = new TreeNode(node, branch, node.Bound) { WarmStart = split.WarmStart };
            if (_sibling is not null)
            {
                Add(child);
            }
            else
            {
                (_next, _sibling) = _next is null ? (child, null) : (_next, child);
            }
        }
    }
}
