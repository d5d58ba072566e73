using Thalweg.Numerics;
using Thalweg.Numerics.Dense;
using Thalweg.Search.Relaxations;
using Thalweg.Structure;

namespace Thalweg.Search.Semidefinite;

/// <summary>Solves the nodes of a quadratic problem with bounded variables by its semidefinite relaxation.</summary>
internal sealed class SemidefiniteNodes : INodeProcessor
{
    public const string Name = "semidefinite";

    private const int MostRounds = 400;

    private readonly QuadraticProblem _problem;
    private readonly SearchState _search;
    private readonly ActivePath _path;
    private readonly LowRankRelaxation _relaxation;
    private readonly MatrixSeparator _separator;
    private readonly MatrixRounding _rounding;
    private readonly MatrixBranching _branching;
    private long _charged;
    private double _gap;

    public SemidefiniteNodes(QuadraticProblem problem, SearchState search)
    {
        (_problem, _search, _path) = (problem, search, new(search.Domain));
        _relaxation = new(problem, new DenseAlgebra(1, Deadline.None), search.Random);
        _separator = new(problem, _relaxation, search.Log, search.Random);
        _rounding = new(search, _relaxation);
        _branching = new(problem, _relaxation);
        search.Propagation.WakeAll();
    }

    public Incumbent Incumbent => _search.Incumbent;

    public MethodLog Log => _search.Log;

    public long Work => _search.Work;

    public INodeProcessor ForAnotherWorker(int index) => new SemidefiniteNodes(_problem, _search.ForAnotherWorker(index));

    public NodeFate Solve(TreeNode node, out Split? split)
    {
        split = null;
        _search.Node = node;
        _search.Nodes++;
        if (!_path.MoveTo(node) || !_search.Propagation.Propagate())
        {
            return NodeFate.Pruned;
        }

        var frame = new Frame(_search.Domain, _search.Problem.IsInteger);
        if (frame.Order == 1)
        {
            _search.Offer(_search.Domain.Lower, Name);
            return NodeFate.Pruned;
        }

        _relaxation.Load(frame, node.WarmStart as MatrixStart);
        Raise(node);
        _search.Debug?.CheckObjectiveBound(Name, _search.Domain, node.Bound);
        if (node.Bound >= Incumbent.Cutoff)
        {
            return NodeFate.Pruned;
        }

        if (_search.Deadline.Expired)
        {
            return NodeFate.Stopped;
        }

        split = _branching.Choose() is { } parts ? parts with { WarmStart = _relaxation.Save() } : null;
        return split is null ? NodeFate.Unresolved : NodeFate.Branched;
    }

    /// <summary>Alternates between the factor, the multipliers and new cuts while the bound may still reach the cut-off.</summary>
    private void Raise(TreeNode node)
    {
        List<double> estimates = [];
        long before = _relaxation.Evaluations;
        double violation = 1;
        int steps = (int)Tune.Inner;
        for (int round = 0; ; round++)
        {
            double target = Math.Min(Incumbent.Cutoff, _relaxation.Ceiling);
            bool isLast, isClosing;
            using (new MeteredCall(_search, Name))
            {
                if (round > 0)
                {
                    _relaxation.Widen(Math.Clamp(Tune.E * Math.Pow(Math.Max(violation, _relaxation.Residual), Tune.G2), 1e-8, Tune.F));
                }

                _relaxation.Minimize(round == 0 && node.Depth == 0 ? 4 * steps : steps);
                estimates.Add(_relaxation.Value);
                isLast = round >= Tune.Most || _search.Deadline.Expired || IsHopeless(estimates, target, node);
                if (isLast || _relaxation.Estimate >= target)
                {
                    Certify(node, target);
                }

                isClosing = Math.Min(_relaxation.Value, _relaxation.Estimate) - target > Tune.K * _gap;
                double rho = _relaxation.Cuts.Penalty;
                _relaxation.Advance();
                _relaxation.Cuts.Penalty = isClosing ? Math.Max(0.05, rho * Tune.L) : _relaxation.Cuts.Penalty;
                Charge();
            }

            if (Tune.Log > 1)
            {
                Console.Error.WriteLine($"  {round} est {_relaxation.Estimate:F4} bound {_relaxation.Bound():F4} val {_relaxation.Value:F4} rank {_relaxation.Rank} rho {_relaxation.Cuts.Penalty:G3} res {_relaxation.Residual:G3} grad {_relaxation.Gradient:G3} target {target:F4} cuts {_relaxation.Cuts.Count} entries {_relaxation.Cuts.EntryCount} viol {violation:F4} evals {_relaxation.Evaluations - before}");
            }

            if (node.Bound < Incumbent.Cutoff && (isLast || round % 4 == 0))
            {
                _rounding.Run(node.Depth == 0 ? 20 : 5);
            }

            if (isLast || node.Bound >= Incumbent.Cutoff)
            {
                if (Tune.Log > 0)
                {
                    Console.Error.WriteLine($"depth {node.Depth} rounds {round} est {_relaxation.Estimate:F4} bound {node.Bound:F4} target {target:F4} cuts {_relaxation.Cuts.Count} entries {_relaxation.Cuts.EntryCount} evals {_relaxation.Evaluations - before} work {Work / 1000000}");
                }

                return;
            }

            violation = isClosing && Tune.M > 0 ? 0.5 * violation : _separator.Separate(Math.Clamp(0.3 * violation, 1e-4, Tune.Viol), withLargerCliques: round >= 3 || node.Depth > 0);
        }
    }

    /// <summary>Whether the estimate, rising as it has lately, would take too long to reach the target.</summary>
    private static bool IsHopeless(List<double> estimates, double target, TreeNode node)
    {
        int window = node.Depth == 0 ? 8 : Math.Max(2, estimates.Count / 3);
        return estimates.Count > window && estimates[^1] < target
            && !((estimates[^1] - estimates[^(window + 1)]) / window * Tune.Horizon * (node.Depth == 0 ? 3 : 1) > target - estimates[^1]);
    }

    /// <summary>Raises the node's bound. While only an inexact minimum keeps that from the target, it minimises further.</summary>
    private void Certify(TreeNode node, double target)
    {
        for (int attempt = 0; ; attempt++)
        {
            double bound = _relaxation.Bound(), estimate = _relaxation.Estimate;
            _gap = estimate - bound;
            node.Bound = bound > _relaxation.Ceiling ? double.PositiveInfinity : Math.Max(node.Bound, bound);
            if (bound >= target || estimate < target || attempt >= 2 || estimate - target < Tune.D * (estimate - bound))
            {
                return;
            }

            _relaxation.Minimize((int)Tune.Inner);
        }
    }

    private void Charge()
    {
        long work = _relaxation.Work + _separator.Work;
        _search.AddWork(work - _charged);
        _charged = work;
    }
}
