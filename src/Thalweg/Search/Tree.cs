using Thalweg.Numerics;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search;

/// <summary>
/// Branch-and-bound on one formulation. Workers go their own ways for a stretch of counted work, then meet to exchange solutions,
/// pseudo-costs, cuts and nodes; so the search is the same on every run.
/// </summary>
internal sealed class Tree(Formulation formulation, SearchSettings settings, IGate gate, MethodLog log)
{
    private const long LongestStretch = 20_000_000;

    /// <summary>Further workers start once the first has done this much work, since most small trees end sooner.</summary>
    private const long WorkAlone = 5_000_000;

    private const int NodesDealt = 16;

    /// <summary>Bases are dropped when memory passes this share of the limit, or of the machine's memory.</summary>
    private const double CrowdedShare = 0.6;

    private readonly List<Worker> _workers = [];
    private double _bound = double.NegativeInfinity;
    private long _nextMemoryCheck;

    private long Nodes => _workers.Sum(worker => worker.Search.Nodes);

    private long Work => _workers.Sum(worker => worker.Search.Work);

    private Worker First => _workers[0];

    public SearchResult Run()
    {
        _workers.Add(new(new(formulation, formulation.Bounds, settings, gate, log, 0)));
        First.Search.Incumbent.Limit(settings.Cutoff, settings.Cutoff);
        if (settings.Known is { } known)
        {
            First.Search.Incumbent.TryImprove(known);
        }

        First.Search.Propagation.WakeAll();
        First.Add(First.Search.Node);
        double rootBound = double.NegativeInfinity;
        SearchEnd? end;
        while ((end = CheckEnd()) is null)
        {
            if (_workers.Count > 1)
            {
                RunTogether();
            }
            else
            {
                RunAlone();
            }

            UpdateBound();
            rootBound = Nodes <= 1 && double.IsNegativeInfinity(rootBound) ? _bound : rootBound;
        }

        _workers.Skip(1).ToList().ForEach(worker => log.Absorb(worker.Search.Log));
        return new(end.Value, First.Search.Incumbent.Best, _bound, rootBound, Nodes, Work);
    }

    private void RunAlone()
    {
        SearchState search = First.Search;
        long until = search.Nodes == 0 ? 0 : Math.Min(settings.WorkLimit, search.Work + (WorkAlone / 10));
        Run(First, until, settings.NodeLimit);
        if (settings.Threads > 1 && search.Work >= WorkAlone && First.OpenCount > 2)
        {
            for (int index = 1; index < settings.Threads; index++)
            {
                var state = new SearchState(
                    formulation.ForAnotherWorker(), search.GlobalBounds, settings, gate.ForAnotherWorker(), log.Fork(), index);
                state.Incumbent.Limit(settings.Cutoff, settings.Cutoff);
                _workers.Add(new(state) { RootCosts = First.RootCosts });
            }

            Meet();
        }
    }

    private void RunTogether()
    {
        // Short stretches while there are few nodes, so that no worker waits long for its first.
        long stretch = Math.Min(LongestStretch, LongestStretch / 50 * _workers.Min(worker => worker.OpenCount + 1));
        long nodesLeft = settings.NodeLimit - Nodes;
        try
        {
            Parallel.For(0, _workers.Count, index =>
            {
                SearchState search = _workers[index].Search;
                long share = (nodesLeft / _workers.Count) + (index < nodesLeft % _workers.Count ? 1 : 0);
                Run(_workers[index], search.Work + stretch, search.Nodes + share);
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
        SearchState search = worker.Search;
        while (worker.OpenCount > 0 && search.Nodes < untilNodes)
        {
            worker.Step();
            if (search.Work >= untilWork || settings.Deadline.Expired || search.Incumbent.Cutoff < -Tolerances.Huge)
            {
                return;
            }
        }
    }

    private void Meet()
    {
        SearchState[] states = [.. _workers.Select(worker => worker.Search)];
        if (states.Select(state => state.Incumbent.Best).OfType<Solution>().MinBy(solution => solution.Objective) is { } best)
        {
            Array.ForEach(states, state => state.Incumbent.TryImprove(best));
        }

        Branching.Pseudocosts.Exchange([.. states.Select(state => state.Pseudocosts)]);
        Cuts.CutPool.Exchange([.. states.Select(state => state.CutPool)]);

        IEnumerable<TreeNode?> taken = _workers.SelectMany(worker => Enumerable.Range(0, NodesDealt).Select(_ => worker.TakeBest()));
        TreeNode[] nodes = [.. taken.OfType<TreeNode>().OrderBy(node => node.Bound)];
        Worker[] takers = [.. _workers.OrderBy(worker => worker.OpenCount)];
        for (int k = 0; k < nodes.Length; k++)
        {
            takers[k % takers.Length].Add(nodes[k]);
        }
    }

    private void UpdateBound()
    {
        double least = _workers.Min(worker => Math.Min(worker.OpenBound, worker.UnresolvedBound));
        Incumbent incumbent = First.Search.Incumbent;
        _bound = Math.Max(_bound, least >= incumbent.Cutoff ? incumbent.CutoffBound : least);
        _bound = Math.Min(_bound, incumbent.Best?.Objective ?? double.PositiveInfinity);
        settings.OnProgress?.Invoke(_bound, Nodes, _workers.Sum(worker => (long)worker.OpenCount));
    }

    private SearchEnd? CheckEnd() =>
        First.Search.Incumbent.Best?.Objective < -Tolerances.Huge ? SearchEnd.Unbounded
        : _workers.TrueForAll(worker => worker.OpenCount == 0) ? SearchEnd.Exhausted
        : settings.Deadline.Expired ? SearchEnd.Deadline
        : Nodes >= settings.NodeLimit ? SearchEnd.NodeLimit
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
