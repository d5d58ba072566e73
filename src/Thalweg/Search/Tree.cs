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

    /// <summary>Whether the search may end early, to be begun afresh on a smaller problem.</summary>
    public bool MayRestart { get; init; }

    /// <summary>Set if the search has ended for that reason.</summary>
    public Restart? Restart { get; private set; }

    private long Nodes => _workers.Sum(worker => worker.Search.Nodes);

    private long Work => _workers.Sum(worker => worker.Search.Work);

    /// <summary>The least bound of the nodes that are open or unresolved.</summary>
    private double LeastBound => _workers.Min(worker => Math.Min(worker.OpenBound, worker.UnresolvedBound));

    private Worker First => _workers[0];

    public SearchResult Run()
    {
        AddWorker(new(formulation, formulation.Bounds, settings, gate, log, 0), [.. settings.Ranked, .. Listed(settings.Known)]);
        First.Search.Propagation.WakeAll();
        First.Add(First.Search.Node);
        double rootBound = double.NegativeInfinity;
        long rootWork = 0;
        SearchEnd? end;
        while ((end = CheckEnd()) is null)
        {
            if (MayRestart && Nodes > 0
                && (Restart = Restart.Consider(First.Search, (rootWork, rootBound), (Work, _bound))) is not null)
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
            rootBound = Nodes <= 1 && double.IsNegativeInfinity(rootBound) ? _bound : rootBound;
            rootWork = Nodes <= 1 ? Work : rootWork;
        }

        PolishBest(end);
        _workers.Skip(1).ToList().ForEach(worker => log.Absorb(worker.Search.Log));
        Incumbent incumbent = First.Search.Incumbent;
        return new(end ?? SearchEnd.Exhausted, incumbent.Best, _bound, rootBound, Nodes, Work)
        {
            Ranked = incumbent.Pool?.Solutions ?? [],
            IsRankingProved = incumbent.Pool is null ? null : LeastBound >= incumbent.Cutoff,
        };
    }

    /// <summary>
    /// A point within the gap can still be visibly off the optimum in its values, so the user gets the local optimum by it.
    /// </summary>
    private void PolishBest(SearchEnd? end)
    {
        SearchState search = First.Search;
        if (end == SearchEnd.Exhausted && settings.SubSolver is not null && !search.Problem.IsLinear
            && log["heuristics.fix-and-solve"].Enabled
            && search.Incumbent.Best
                is { Source: not ("heuristics.fix-and-solve" or "heuristics.start" or "heuristics.multistart") } best)
        {
            search.ContinuousSolver.Polish(best.Point);
            _bound = Math.Min(_bound, search.Incumbent.Best.Objective);
        }
    }

    private static List<Solution> Listed(Solution? solution) => solution is null ? [] : [solution];

    private Worker AddWorker(SearchState state, IEnumerable<Solution> known)
    {
        state.Incumbent.Limit(settings.Cutoff, settings.CutoffBound ?? settings.Cutoff);
        foreach (Solution solution in known)
        {
            state.Incumbent.TryImprove(solution);
        }

        _workers.Add(new(state));
        return _workers[^1];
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
                AddWorker(state, search.Incumbent.Pool?.Solutions ?? []).RootCosts = First.RootCosts;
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
        log["workers"].Calls++;
        SearchState[] states = [.. _workers.Select(worker => worker.Search)];
        Solution[] news = [.. states.SelectMany(state => state.Incumbent.Pool?.TakeFresh() ?? Listed(state.Incumbent.Best))];
        foreach (Solution solution in news)
        {
            Array.ForEach(states, state => state.Incumbent.TryImprove(solution));
        }

        Branching.Pseudocosts.Exchange([.. states.Select(state => state.Pseudocosts)]);
        Cuts.CutPool.Exchange([.. states.Select(state => state.CutPool)]);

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
        Incumbent incumbent = First.Search.Incumbent;
        double least = LeastBound, closed = _workers.Min(worker => worker.Search.Incumbent.ClosedBound);
        _bound = Math.Max(_bound, Math.Min(closed, least >= incumbent.Cutoff ? incumbent.CutoffBound : least));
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
