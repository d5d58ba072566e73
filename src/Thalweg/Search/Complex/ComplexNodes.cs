using Thalweg.Engines.Conic;
using Thalweg.Numerics;

namespace Thalweg.Search.Complex;

/// <summary>Spatial branch-and-cut on the entries of W = w w* (Chen 2015, chapter 2).</summary>
/// <remarks>
/// The root begins with second-order cones, then uses the cliques, then the hubs, then narrows its box by optimisation, and stops
/// at the first of these that closes the gap. Any other node is the root's box with the decisions of its ancestors, which include
/// what optimisation has found there.
/// </remarks>
internal sealed class ComplexNodes : INodeProcessor
{
    /// <summary>
    /// Cliques with more real numbers than this get cuts, since a Newton step costs the cube of it. A lone clique is solved in
    /// its dual form, which is far cheaper.
    /// </summary>
    private const int LargestSemidefinite = 1600;

    /// <summary>The rounds of cuts at most. After the third, each must close this share of the gap.</summary>
    private const int RootCutRounds = 20, NodeCutRounds = 2;

    private const double LeastCutGain = 0.01;

    /// <summary>The share of all work that local solves may take once there is a solution, and before.</summary>
    private const double LocalShare = 0.05, FirstLocalShare = 0.3;

    /// <summary>From this size on, a local solve delays the bound, so the root makes fewer once it has a solution.</summary>
    private const int ManyEntries = 500;

    /// <summary>The root is narrowed again once its gap has fallen to this share.</summary>
    private const double RepeatShare = 0.7;

    /// <summary>A node is narrowed by optimisation if its decision has closed less than this share of the gap.</summary>
    private const double SlowGain = 0.15;

    private readonly LiftedModel _model;
    private readonly SearchSettings _settings;
    private readonly IGate _gate;
    private readonly LiftedWatch? _watch;
    private readonly PolarPropagation _propagation;
    private readonly LiftedRelaxation _relaxation;
    private readonly RankOneRecovery _recovery;
    private readonly EntryBranching _branching;
    private Box _root;

    /// <summary>The root's bound, and the cut-off below which its box was narrowed.</summary>
    private double _rootBound = double.NaN, _rootCutoff;
    private long _tighteningWork;
    private bool _hasOtherWorkers;

    public ComplexNodes(LiftedModel model, SearchSettings settings, IGate gate, MethodLog log)
    {
        (_model, _settings, _gate, Log, _root) = (model, settings, gate, log, model.Bounds);
        Incumbent = new(settings.Gap, 0);
        _watch = settings.Debug is { } debug ? new(model, debug, Incumbent) : null;
        _propagation = new(model, log, _watch, settings.Deadline);
        _relaxation = new(model, log, _watch, new()
        {
            Deadline = settings.Deadline,
            MemoryLimit =
                Math.Min(settings.MemoryLimitBytes, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes) / (2 + settings.Threads),
            Tolerance = Math.Clamp(settings.Gap.Relative / 1000, 1e-9, 1e-7),
        });
        _recovery = new(model, gate, Incumbent, settings, log);
        _branching = new(model, log, Bound);
    }

    public Incumbent Incumbent { get; }

    public MethodLog Log { get; }

    public long Work => _propagation.Work + _relaxation.Work + _recovery.Work + _tighteningWork;

    private double Cutoff => Incumbent.Cutoff;

    public NodeFate Solve(TreeNode node, out Split? split)
    {
        split = null;
        if (node.Bound >= Cutoff)
        {
            return NodeFate.Pruned;
        }

        PolarBox box = BoxOf(node);
        Relaxed relaxed = node.Parent is null ? SolveRoot(node, box) : SolveBelow(node, box);
        if (IsOver(node))
        {
            return node.Bound >= Cutoff ? NodeFate.Pruned : NodeFate.Stopped;
        }

        if (relaxed.Values is { } values && double.IsFinite(node.Bound) && Log[ComplexSwitches.Hull].Enabled)
        {
            split = _branching.Choose(box, values, ViolationsOf(values, box), node.Bound, Cutoff);
            if (split is null)
            {
                _recovery.Descend(_recovery.Recover(values, box));
            }
        }

        return split is not null ? NodeFate.Branched : node.Bound >= Cutoff ? NodeFate.Pruned : NodeFate.Unresolved;
    }

    public INodeProcessor ForAnotherWorker(int index)
    {
        var other = new ComplexNodes(_model, _settings, _gate.ForAnotherWorker(), Log.Fork());
        (other._root, other._rootBound, other._rootCutoff) = (_root, _rootBound, _rootCutoff);
        _hasOtherWorkers = other._hasOtherWorkers = true;
        other._relaxation.Follow(_relaxation);
        other._branching.CopyFrom(_branching);
        return other;
    }

    private bool IsOver(TreeNode node) => node.Bound >= Cutoff || _settings.Deadline.Expired;

    private PolarBox BoxOf(TreeNode node)
    {
        var box = new PolarBox(_model, _root);
        Stack<TreeNode> path = [];
        for (TreeNode? ancestor = node; ancestor is not null; ancestor = ancestor.Parent)
        {
            path.Push(ancestor);
        }

        foreach ((int column, double lower, double upper) in path.SelectMany(ancestor => ancestor.Decisions))
        {
            box.Set(column, new(lower, upper));
        }

        // The root may have been narrowed since the decisions were made.
        box.Narrow(new PolarBox(_model, _root));
        return box;
    }

    private Relaxed SolveRoot(TreeNode node, PolarBox box)
    {
        if (_settings.Start is { } start && (Incumbent.Best is null || _model.Unit < ManyEntries))
        {
            _recovery.Descend(start);
        }

        Relaxed relaxed = Take(node, box, Bound(box), 0, isNewRelaxation: true);
        if (!IsOver(node) && _model.Cliques.Length > 0)
        {
            _relaxation.LargestSemidefinite =
                !Log[ComplexSwitches.Semidefinite].Enabled ? 0 : _model.Cliques.Length == 1 ? int.MaxValue : LargestSemidefinite;
            relaxed = Take(node, box, Bound(box), RootCutRounds, isNewRelaxation: true);
        }

        if (!IsOver(node) && Log.TryUse(ComplexSwitches.Hubs, _model.Hubs.Length > 0))
        {
            _relaxation.Hubs = _model.Hubs;
            relaxed = Take(node, box, Bound(box), NodeCutRounds, isNewRelaxation: true);
        }

        relaxed = Tighten(node, box, relaxed, isRoot: true);
        (_root, _rootBound, _rootCutoff) = (box, node.Bound, Cutoff);
        return relaxed;
    }

    /// <summary>Narrows the root's box again, if a better solution has taken away much of its gap.</summary>
    public bool TightenGlobally()
    {
        if (Cutoff - _rootBound < RepeatShare * (_rootCutoff - _rootBound) && Log[ComplexSwitches.Optimization].Enabled)
        {
            (var root, var box) = (new TreeNode(null, new([]), _rootBound), new PolarBox(_model, _root));
            Tighten(root, box, Take(root, box, Bound(box), NodeCutRounds, isNewRelaxation: false), isRoot: true);
            (_root, _rootBound, _rootCutoff) = (box, root.Bound, Cutoff);
        }

        return !(_rootBound >= Cutoff);
    }

    private Relaxed Tighten(TreeNode node, PolarBox box, Relaxed relaxed, bool isRoot)
    {
        if (IsOver(node) || !Log[ComplexSwitches.Optimization].Enabled)
        {
            return relaxed;
        }

        int threads = isRoot && !_hasOtherWorkers ? _settings.Threads : 1;
        var tightening = new ParallelTightening(_model, _relaxation, Log, _watch, _settings with { Threads = threads });
        var schedule = new TighteningSchedule(_model, Log, tightening.Threads, isRoot);
        long earlier = _tighteningWork;
        while (!IsOver(node) && Work < _settings.WorkLimit && relaxed.Values is { } values
            && schedule.Next(box, Violations.Weigh(_model, ViolationsOf(values, box), relaxed.CutDuals), node.Bound, Cutoff, Work)
                is { Length: > 0 } minors)
        {
            tightening.Tighten(box, values, minors, Cutoff, schedule.NeighbourhoodSize);
            _tighteningWork = earlier + tightening.Work;
            relaxed = Take(node, box, Bound(box), NodeCutRounds, isNewRelaxation: false);
        }

        tightening.AddStatisticsTo(Log);
        return relaxed;
    }

    private Relaxed SolveBelow(TreeNode node, PolarBox box)
    {
        Relaxed? known = (node.WarmStart as Dictionary<BoundChange, Relaxed>)?.GetValueOrDefault(node.Decisions[0]);
        Relaxed relaxed = known is not null && _propagation.Propagate(box, Cutoff) ? known : Bound(box);
        _branching.Learn(node.Decisions[0], node.Distance, Math.Min(relaxed.Bound, Cutoff) - node.Parent!.Bound);
        relaxed = Take(node, box, relaxed, NodeCutRounds, isNewRelaxation: false);
        if (IsOver(node) || node.Bound - node.Parent.Bound >= SlowGain * (Cutoff - node.Parent.Bound)
            || !Log.TryUse(ComplexSwitches.NodeOptimization, Log[ComplexSwitches.Optimization].Enabled))
        {
            return relaxed;
        }

        var before = new PolarBox(_model, box);
        relaxed = Tighten(node, box, relaxed, isRoot: false);
        node.Decisions = [.. node.Decisions, .. box.ChangesSince(before)];
        return relaxed;
    }

    private Relaxed Bound(PolarBox box) => _propagation.Propagate(box, Cutoff)
        ? _relaxation.Solve(box, Cutoff)
        : new(ConicStatus.Infeasible, double.PositiveInfinity, null);

    /// <summary>
    /// Raises the node's bound by a relaxation and rounds of cuts, and looks for solutions near the last point.
    /// </summary>
    private Relaxed Take(TreeNode node, PolarBox box, Relaxed relaxed, int cutRounds, bool isNewRelaxation)
    {
        for (int round = 0; ; round++)
        {
            double before = node.Bound;
            node.Bound = Math.Max(before, relaxed.Bound);
            bool isStalled = round > 2 && double.IsFinite(Cutoff) && node.Bound - before < LeastCutGain * (Cutoff - before);
            if (round == cutRounds || isStalled || IsOver(node) || relaxed.Values is null
                || _relaxation.Separate(relaxed.Values) == 0)
            {
                break;
            }

            relaxed = _relaxation.Solve(box, Cutoff);
        }

        if (node.Parent is null && node.Bound < Cutoff)
        {
            _settings.OnProgress?.Invoke(node.Bound, 0, 1);
        }

        if (!IsOver(node) && relaxed.Values is { } values)
        {
            double[] recovered = _recovery.Recover(values, box);
            double share = Incumbent.Best is null || isNewRelaxation ? FirstLocalShare : LocalShare;
            bool mustDescend = isNewRelaxation && (Incumbent.Best is null || _model.Unit < ManyEntries);
            if (_recovery.Offer(recovered) || mustDescend || Log[ComplexSwitches.Recovery].Work < share * Work)
            {
                _recovery.Descend(recovered);
            }
        }

        return relaxed;
    }

    private double[] ViolationsOf(double[] values, PolarBox box) =>
        Violations.Of(_model, box, values, _recovery.Recover(values, box));
}
