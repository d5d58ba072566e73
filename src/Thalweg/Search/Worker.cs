using Thalweg.Search.Propagation;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search;

/// <summary>Works through its share of the open nodes: the one with the least bound, then a plunge from there.</summary>
internal sealed class Worker
{
    /// <summary>A plunge goes on while its bound is within this share of the gap from the least bound.</summary>
    private const double PlungeShare = 0.3;

    private readonly NodeSolver _solver;
    private readonly ActivePath _path;
    private readonly PriorityQueue<TreeNode, (double Bound, long Order)> _queue = new();
    private long _order;
    private TreeNode? _next;
    private TreeNode? _sibling;
    private TreeNode? _lastSolved;
    private double _tightenedAt = double.PositiveInfinity;

    public Worker(SearchState search)
    {
        Search = search;
        _solver = new(search, search.Settings.CreateStrategy(search.Formulation, search.Log));
        _path = new(search.Domain);
    }

    public SearchState Search { get; }

    /// <summary>The root's reduced costs, which tighten the global bounds whenever the cut-off falls.</summary>
    public ReducedCosts? RootCosts { get; set; }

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

    /// <summary>Frees the memory of the waiting nodes' bases.</summary>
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
        if (!TightenGlobally() || OpenBound >= Search.Incumbent.Cutoff)
        {
            _queue.Clear();
            _next = _sibling = null;
            return;
        }

        TreeNode node = Search.Node = Select();
        Search.Nodes++;
        Search.AddWork(500);
        if (!_path.MoveTo(node))
        {
            return;
        }

        if (node.Parent != _lastSolved && node.WarmStart is { } start)
        {
            Search.Relaxation.Load(start);
            Search.Propagation.WakeObjective();
        }

        (node.WarmStart, _lastSolved) = (null, node);
        Search.Relaxation.Purge();
        switch (_solver.Solve(out Split? split))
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
        double least = OpenBound, cutoff = Search.Incumbent.Cutoff;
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
        if (node.Depth == 0)
        {
            FinishRoot();
        }

        if (_sibling is not null)
        {
            Add(_sibling);
        }

        WarmStart start = Search.Relaxation.Save();
        _next = _sibling = null;
        foreach (Branch branch in split.Branches)
        {
            var child = new TreeNode(node, branch, node.Bound) { WarmStart = start };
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

    /// <summary>What holds at the root holds everywhere.</summary>
    private void FinishRoot()
    {
        RootCosts = ReducedCosts.Of(Search);
        Search.Relaxation.Purge(allSlack: true);
        Search.Domain.Lower.CopyTo(Search.GlobalBounds.Lower, 0);
        Search.Domain.Upper.CopyTo(Search.GlobalBounds.Upper, 0);
        _path.Leave();
        for (int column = 0; column < Search.Domain.Count; column++)
        {
            Search.Domain.Decide(new(column, Search.GlobalBounds.Lower[column], Search.GlobalBounds.Upper[column]));
        }

        Search.Domain.Propagated = Search.Domain.Mark;
        _tightenedAt = Search.Incumbent.Cutoff;
    }

    /// <summary>Draws the consequences of a fallen cut-off for all nodes; false if no better solution is left.</summary>
    private bool TightenGlobally()
    {
        if (Search.Incumbent.Cutoff >= _tightenedAt || _lastSolved is null)
        {
            return true;
        }

        _tightenedAt = Search.Incumbent.Cutoff;
        _path.Leave();
        Search.Propagation.WakeObjective();
        if (RootCosts?.Tighten(Search) == false || !Search.Propagation.Propagate())
        {
            _tightenedAt = double.PositiveInfinity;
            return false;
        }

        Search.Domain.Lower.CopyTo(Search.GlobalBounds.Lower, 0);
        Search.Domain.Upper.CopyTo(Search.GlobalBounds.Upper, 0);
        return true;
    }
}
