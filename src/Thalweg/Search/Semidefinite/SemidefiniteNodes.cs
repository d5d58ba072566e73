using Thalweg.Numerics;
using Thalweg.Structure;

namespace Thalweg.Search.Semidefinite;

/// <summary>Solves the nodes of a quadratic problem with bounded variables by its semidefinite relaxation.</summary>
internal sealed class SemidefiniteNodes : INodeProcessor
{
    public const string Name = "semidefinite";

    private const int MostRounds = 200;

    /// <summary>A node is split once it would need more than so many further rounds. Continuous variables split poorly.</summary>
    private const int Horizon = 6, PatientHorizon = 30;

    private readonly QuadraticProblem _problem;
    private readonly SearchState _search;
    private readonly ActivePath _path;
    private readonly LowRankRelaxation _relaxation;
    private readonly MatrixSeparator _separator;
    private readonly MatrixRounding _rounding;
    private readonly MatrixBranching _branching;
    private long _charged;

    public SemidefiniteNodes(QuadraticProblem problem, SearchState search)
    {
        (_problem, _search, _path) = (problem, search, new(search.Domain));
        _relaxation = new(problem, search.Random, search.Deadline);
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

    /// <summary>Descent by coordinates can stop visibly short of the local optimum.</summary>
    public void Polish()
    {
        if (Incumbent.Best is { } best && _search.Problem.IsInteger.Contains(false) && Log[MatrixRounding.Switch].Enabled)
        {
            _search.ContinuousSolver.Polish(best.Point);
        }
    }

    /// <summary>
    /// Alternates between the factor, the multipliers and new cuts while the bound may still reach the cut-off.
    /// </summary>
    private void Raise(TreeNode node)
    {
        List<double> values = [];
        double violation = 1;
        for (int round = 0; ; round++)
        {
            double target = Math.Min(Incumbent.Cutoff, _relaxation.Ceiling);
            bool isLast, isClosing;
            using (new MeteredCall(_search, Name))
            {
                if (round > 0)
                {
                    _relaxation.Widen(violation);
                }

                _relaxation.Minimize(round == 0 && node.WarmStart is null ? 4 * _relaxation.Steps : _relaxation.Steps);
                values.Add(_relaxation.Value);
                isLast = round >= MostRounds || _search.Deadline.Expired || Work >= _search.Settings.WorkLimit
                    || IsHopeless(values, target, node.Depth == 0);
                if (isLast || _relaxation.Estimate >= target)
                {
                    Certify(node, target);
                }

                // Once the value is there, new cuts and a higher penalty would only delay its proof.
                isClosing = Math.Min(_relaxation.Value, _relaxation.Estimate) > target;
                _relaxation.Advance(adaptsPenalty: !isClosing);
                Charge();
            }

            if (node.Bound < Incumbent.Cutoff && (isLast || round % 4 == 0))
            {
                _rounding.Run(node.Depth == 0 ? 20 : 5);
            }

            if (isLast || node.Bound >= Incumbent.Cutoff)
            {
                return;
            }

            violation = isClosing ? 0.5 * violation
                : _separator.Separate(Math.Clamp(0.3 * violation, 1e-4, 0.02), withLargerCliques: round >= 3 || node.Depth > 0);
        }
    }

    /// <summary>Whether the value, rising as it has lately, would take too long to reach the target.</summary>
    private bool IsHopeless(List<double> values, double target, bool isRoot)
    {
        bool isPatient = isRoot || _search.Problem.IsInteger.Contains(false);
        int window = isRoot ? 8 : Math.Max(isPatient ? 4 : 2, values.Count / 3);
        return values.Count > window && !(values[^1] >= target)
            && !((values[^1] - values[^(window + 1)]) / window * (isPatient ? PatientHorizon : Horizon) > target - values[^1]);
    }

    /// <summary>
    /// Raises the node's bound. While only an inexact minimum keeps that from the target, it minimises further.
    /// </summary>
    private void Certify(TreeNode node, double target)
    {
        for (int attempt = 0; ; attempt++)
        {
            double bound = _relaxation.Bound();
            node.Bound = bound > _relaxation.Ceiling ? double.PositiveInfinity : Math.Max(node.Bound, bound);
            if (bound >= target || _relaxation.Estimate < target || attempt == 2)
            {
                return;
            }

            _relaxation.Minimize(_relaxation.Steps);
        }
    }

    private void Charge()
    {
        long work = _relaxation.Work + _separator.Work;
        _search.AddWork(work - _charged);
        _charged = work;
    }
}
