using Thalweg.Numerics;

namespace Thalweg.Search;

/// <summary>
/// Branch-and-bound. Workers go their own ways for a stretch of counted work, then meet to exchange solutions, nodes and what
/// they have learned; so the search is the same on every run.
/// </summary>
internal sealed class Tree(INodeProcessor processor, SearchSettings settings)
{
    private const long LongestStretch = 20_000_000;

    /// <summary>Further workers start once the first has done this much work, since most small trees end sooner.</summary>
    private const long WorkAlone = 5_000_000;

    private const int NodesDealt = 16;

    /// <summary>Warm starts are dropped when memory passes this share of the limit, or of the machine's memory.</summary>
    private const double CrowdedShare = 0.6;

    private readonly List<Worker> _workers = [];
    private double _bound = double.NegativeInfinity;
    private double _rootBound = double.NegativeInfinity;
    private long _rootWork;
    private long _nodeLimit;
    private long _nextMemoryCheck;

    /// <summary>Whether the search may end early, to be begun afresh on a smaller problem.</summary>
    public bool MayRestart { get; init; }

    /// <summary>Set if the search has ended for that reason.</summary>
    public Restart? Restart { get; private set; }

    private long Nodes => _workers.Sum(worker => worker.Nodes);

    private long Work => _workers.Sum(worker => worker.Processor.Work);

    /// <summary>The least bound of the nodes that are open or unresolved.</summary>
    private double LeastBound => _workers.Min(worker => Math.Min(worker.OpenBound, worker.UnresolvedBound));

    private Worker First => _workers[0];

    public SearchResult Run() => Run(null, settings.NodeLimit);

    /// <summary>Begins or goes on, with a further solution and a lower node limit. The result counts all runs.</summary>
    public SearchResult Run(Solution? known, long nodeLimit)
    {
        if (_workers.Count == 0)
        {
            AddWorker(processor, [.. settings.Ranked, .. Listed(settings.Known)]);
            First.Add(new(null, new([]), double.NegativeInfinity));
        }

        Listed(known).ForEach(solution => processor.Incumbent.TryImprove(solution));
        _nodeLimit = nodeLimit;
        SearchEnd? end;
        while ((end = CheckEnd()) is null)
        {
            if (MayRestart && Nodes > 0
                && (Restart = processor.ConsiderRestart((_rootWork, _rootBound), (Work, _bound))) is not null)
            {
                break;
            }

            if (_workers.Count > 1)
            {
                RunTogether();
            }
            else
            {
                RunAlone();
            }

            UpdateBound();
            _rootBound = Nodes <= 1 && double.IsNegativeInfinity(_rootBound) ? _bound : _rootBound;
            _rootWork = Nodes <= 1 ? Work : _rootWork;
        }

        Incumbent incumbent = processor.Incumbent;
        if (end == SearchEnd.Exhausted)
        {
            processor.Polish();
            _bound = Math.Min(_bound, incumbent.Best?.Objective ?? double.PositiveInfinity);
        }

        _workers.Skip(1).ToList().ForEach(worker => processor.Log.Absorb(worker.Processor.Log));
        return new(end ?? SearchEnd.Exhausted, incumbent.Best, _bound, _rootBound, Nodes, Work)
        {
            Ranked = incumbent.Pool?.Solutions ?? [],
            IsRankingProved = incumbent.Pool is null ? null : LeastBound >= incumbent.Cutoff,
        };
    }

    private static List<Solution> Listed(Solution? solution) => solution is null ? [] : [solution];

    private void AddWorker(INodeProcessor own, IEnumerable<Solution> known)
    {
        own.Incumbent.Limit(settings.Cutoff, settings.CutoffBound ?? settings.Cutoff);
        foreach (Solution solution in known)
        {
            own.Incumbent.TryImprove(solution);
        }

        _workers.Add(new(own));
    }

    private void RunAlone()
    {
        long until = First.Nodes == 0 ? 0 : Math.Min(settings.WorkLimit, processor.Work + (WorkAlone / 10));
        Run(First, until, _nodeLimit);
        if (settings.Threads > 1 && processor.Work >= WorkAlone && First.OpenCount > 2)
        {
            for (int index = 1; index < settings.Threads; index++)
            {
                AddWorker(processor.ForAnotherWorker(index), processor.Incumbent.Pool?.Solutions ?? []);
            }

            Meet();
        }
    }

    private void RunTogether()
    {
        // Short stretches while there are few nodes, so that no worker waits long for its first.
        long stretch = Math.Min(LongestStretch, LongestStretch / 50 * _workers.Min(worker => worker.OpenCount + 1));
        long nodesLeft = _nodeLimit - Nodes;
        try
        {
            Parallel.For(0, _workers.Count, index =>
            {
                Worker worker = _workers[index];
                long share = (nodesLeft / _workers.Count) + (index < nodesLeft % _workers.Count ? 1 : 0);
                Run(worker, worker.Processor.Work + stretch, worker.Nodes + share);
            });
        }
        catch (AggregateException failures)
        {
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }

        Meet();
    }

    private void Run(Worker worker, long untilWork, long untilNodes)
    {
        INodeProcessor own = worker.Processor;
        while (worker.OpenCount > 0 && worker.Nodes < untilNodes)
        {
            worker.Step();
            if (own.Work >= untilWork || settings.Deadline.Expired || own.Incumbent.Cutoff < -Tolerances.Huge)
            {
                return;
            }
        }
    }

    private void Meet()
    {
        processor.Log["workers"].Calls++;
        Incumbent[] incumbents = [.. _workers.Select(worker => worker.Processor.Incumbent)];
        Solution[] news = [.. incumbents.SelectMany(incumbent => incumbent.Pool?.TakeFresh() ?? Listed(incumbent.Best))];
        foreach (Solution solution in news)
        {
            Array.ForEach(incumbents, incumbent => incumbent.TryImprove(solution));
        }

        processor.Exchange([.. _workers.Select(worker => worker.Processor)]);

        IEnumerable<TreeNode?> taken =
            _workers.SelectMany(worker => Enumerable.Range(0, NodesDealt).Select(_ => worker.TakeBest()));
        TreeNode[] nodes = [.. taken.OfType<TreeNode>().OrderBy(node => node.Bound)];
        Worker[] takers = [.. _workers.OrderBy(worker => worker.OpenCount)];
        for (int k = 0; k < nodes.Length; k++)
        {
            takers[k % takers.Length].Add(nodes[k]);
        }
    }

    private void UpdateBound()
    {
        Incumbent incumbent = processor.Incumbent;
        double least = LeastBound, closed = _workers.Min(worker => worker.Processor.Incumbent.ClosedBound);
        _bound = Math.Max(_bound, Math.Min(closed, least >= incumbent.Cutoff ? incumbent.CutoffBound : least));
        _bound = Math.Min(_bound, incumbent.Best?.Objective ?? double.PositiveInfinity);
        settings.OnProgress?.Invoke(_bound, Nodes, _workers.Sum(worker => (long)worker.OpenCount));
    }

    private SearchEnd? CheckEnd() =>
        processor.Incumbent.Best?.Objective < -Tolerances.Huge ? SearchEnd.Unbounded
        : _workers.TrueForAll(worker => worker.OpenCount == 0) ? SearchEnd.Exhausted
        : settings.Deadline.Expired ? SearchEnd.Deadline
        : Nodes >= _nodeLimit ? SearchEnd.NodeLimit
        : Work >= settings.WorkLimit ? SearchEnd.WorkLimit
        : IsOutOfMemory() ? SearchEnd.MemoryLimit
        : null;

    private bool IsOutOfMemory()
    {
        if (Work < _nextMemoryCheck || (Nodes == 0 && settings.MemoryLimitBytes == long.MaxValue))
        {
            return false;
        }

        _nextMemoryCheck = Work + LongestStretch;
        long limit = Math.Min(settings.MemoryLimitBytes, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);
        if (GC.GetTotalMemory(forceFullCollection: false) > CrowdedShare * limit)
        {
            _workers.ForEach(worker => worker.DropWarmStarts());
        }

        return Environment.WorkingSet > limit;
    }
}
