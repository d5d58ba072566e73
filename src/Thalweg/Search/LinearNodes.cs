using Thalweg.Numerics;
using Thalweg.Search.Propagation;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search;

/// <summary>Solves nodes by the linear relaxation of a formulation, which it carries from one node to the next.</summary>
internal sealed class LinearNodes : INodeProcessor
{
    private readonly SearchState _search;
    private readonly NodeSolver _solver;
    private readonly ActivePath _path;
    private TreeNode? _lastSolved;
    private double _tightenedAt = double.PositiveInfinity;

    /// <summary>The root's reduced costs, which tighten the global bounds whenever the cut-off falls.</summary>
    private ReducedCosts? _rootCosts;

    public LinearNodes(Formulation formulation, SearchSettings settings, IGate gate, MethodLog log)
        : this(new(formulation, formulation.Bounds, settings, gate, log, 0)) => _search.Propagation.WakeAll();

    private LinearNodes(SearchState search)
    {
        _search = search;
        _solver = new(search, search.Settings.CreateStrategy(search.Formulation, search.Log));
        _path = new(search.Domain);
    }

    public Incumbent Incumbent => _search.Incumbent;

    public MethodLog Log => _search.Log;

    public long Work => _search.Work;

    public NodeFate Solve(TreeNode node, out Split? split)
    {
        split = null;
        _search.Node = node;
        _search.Nodes++;
        _search.AddWork(500);
        if (!_path.MoveTo(node))
        {
            return NodeFate.Pruned;
        }

        if (node.Parent != _lastSolved && node.WarmStart is WarmStart start)
        {
            _search.Relaxation.Load(start);
            _search.Propagation.WakeObjective();
        }

        _lastSolved = node;
        _search.Relaxation.Purge();
        NodeFate fate = _solver.Solve(out split);
        if (fate == NodeFate.Branched)
        {
            if (node.Depth == 0)
            {
                FinishRoot();
            }

            split = split! with { WarmStart = _search.Relaxation.Save() };
        }

        return fate;
    }

    public INodeProcessor ForAnotherWorker(int index) =>
        new LinearNodes(_search.ForAnotherWorker(index)) { _rootCosts = _rootCosts };

    public bool TightenGlobally()
    {
        if (Incumbent.Cutoff >= _tightenedAt || _lastSolved is null)
        {
            return true;
        }

        _tightenedAt = Incumbent.Cutoff;
        _path.Leave();
        _search.Propagation.WakeObjective();
        if (_rootCosts?.Tighten(_search) == false || !_search.Propagation.Propagate())
        {
            _tightenedAt = double.PositiveInfinity;
            return false;
        }

        KeepBounds();
        return true;
    }

    public void Exchange(IReadOnlyList<INodeProcessor> all)
    {
        SearchState[] states = [.. all.Select(processor => ((LinearNodes)processor)._search)];
        Branching.Pseudocosts.Exchange([.. states.Select(state => state.Pseudocosts)]);
        Cuts.CutPool.Exchange([.. states.Select(state => state.CutPool)]);
    }

    public Restart? ConsiderRestart((long Work, double Bound) root, (long Work, double Bound) now) =>
        Restart.Consider(_search, root, now);

    /// <summary>
    /// A point within the gap can still be visibly off the optimum in its values, so the user gets the local optimum by it.
    /// </summary>
    public void Polish()
    {
        if (_search.Settings.SubSolver is not null && !_search.Problem.IsLinear && Log["heuristics.fix-and-solve"].Enabled
            && Incumbent.Best
                is { Source: not ("heuristics.fix-and-solve" or "heuristics.start" or "heuristics.multistart") } best)
        {
            _search.ContinuousSolver.Polish(best.Point);
        }
    }

    /// <summary>What holds at the root holds everywhere.</summary>
    private void FinishRoot()
    {
        _rootCosts = ReducedCosts.Of(_search);
        _search.Relaxation.Purge(allSlack: true);
        KeepBounds();
        _path.Leave();
        for (int column = 0; column < _search.Domain.Count; column++)
        {
            _search.Domain.Decide(new(column, _search.GlobalBounds.Lower[column], _search.GlobalBounds.Upper[column]));
        }

        _search.Domain.Propagated = _search.Domain.Mark;
        _tightenedAt = Incumbent.Cutoff;
    }

    private void KeepBounds()
    {
        _search.Domain.Lower.CopyTo(_search.GlobalBounds.Lower, 0);
        _search.Domain.Upper.CopyTo(_search.GlobalBounds.Upper, 0);
    }
}
