using Thalweg.Engines.Simplex;
using Thalweg.Numerics;
using Thalweg.Search.Branching;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search;

/// <summary>Solves one node: bound it, look for solutions, tighten it, and split it.</summary>
internal sealed class NodeSolver(SearchState search, Strategy strategy)
{
    /// <summary>After this many passes a node is split as it is, however much more could be deduced.</summary>
    private const int MostPasses = 12;

    private const int MostRootPasses = 60;

    /// <summary>Cuts that enforce constraints may repeat a node far more often, since no split need get past them.</summary>
    private const int MostEnforcingPasses = 1000;

    private const int MostBoxRounds = 10;

    private const double TightTolerance = 1e-9;

    private readonly BoundingLoop _bounding = new(search, strategy);
    private readonly List<BoundChange> _deductions = [];

    /// <summary>Solves the node to which the domain has been moved.</summary>
    public NodeFate Solve(out Split? split)
    {
        split = null;
        _deductions.Clear();
        double tolerance = search.Relaxation.Lp.PrimalTolerance;
        NodeFate? fate = _bounding.Propagate() && TightenBox() ? null : NodeFate.Pruned;
        if (search.IsRoot && fate is null)
        {
            _bounding.RunHeuristics();
            search.Estimators.AddInitial();
        }

        for (search.Pass = 0; fate is null; search.Pass++)
        {
            fate = RunPass(out split);
        }

        search.Relaxation.Lp.PrimalTolerance = tolerance;
        if (fate == NodeFate.Branched && _deductions.Count > 0)
        {
            search.Node.Decisions = [.. search.Node.Decisions, .. _deductions];
        }

        return fate.Value;
    }

    /// <summary>Returns the node's fate, or null if it has changed and needs another pass.</summary>
    private NodeFate? RunPass(out Split? split)
    {
        split = null;
        bool isOpen = _bounding.Run();
        if (search.Pass == 0)
        {
            search.Pseudocosts.Learn(search.Node, isOpen ? search.Node.Objective : search.Incumbent.Cutoff);
        }

        if (!isOpen)
        {
            return NodeFate.Pruned;
        }

        _bounding.RunHeuristics();
        if (search.Deadline.Expired || search.Incumbent.Cutoff < -Tolerances.Huge)
        {
            return NodeFate.Stopped;
        }

        bool mayRepeat = search.Pass < (search.IsRoot ? MostRootPasses : MostPasses) && search.Work < search.Settings.WorkLimit;
        if (search.Node.Bound >= search.Incumbent.Cutoff || (mayRepeat && !Tighten()))
        {
            return NodeFate.Pruned;
        }

        if ((mayRepeat && (search.Relaxation.Sync(search.Point.Values) || search.Estimators.TakeHasNewCuts()))
            || (search.Pass < MostEnforcingPasses && Enforce()))
        {
            return null;
        }

        int mark = search.Domain.Mark;
        split = Choose();
        Remember(mark);
        return split is not null ? (split.Branches.Length == 0 ? NodeFate.Pruned : NodeFate.Branched)
            : search.Domain.Mark > mark ? null
            : Insist(out split);
    }

    private bool Tighten()
    {
        int mark = search.Domain.Mark;
        foreach (IPropagator propagator in strategy.Propagators)
        {
            if (search.Status == LpStatus.Optimal && !Apply(propagator))
            {
                return false;
            }
        }

        return search.Propagation.Propagate() && (search.Domain.Mark == mark || TightenBox());
    }

    /// <summary>
    /// Takes turns between the propagators that need no relaxation and the constraints, until they find no more.
    /// </summary>
    private bool TightenBox()
    {
        int rounds = strategy.BoxPropagators.Count > 0 ? MostBoxRounds : 0;
        for (int round = 0, mark = -1; round < rounds && mark < search.Domain.Mark; round++)
        {
            mark = search.Domain.Mark;
            if (!strategy.BoxPropagators.All(Apply) || !search.Propagation.Propagate())
            {
                return false;
            }
        }

        return true;
    }

    private bool Apply(IPropagator propagator)
    {
        if (!propagator.IsDue(search))
        {
            return true;
        }

        using var call = new MeteredCall(search, propagator);
        int mark = search.Domain.Mark;
        if (!propagator.Tighten(search))
        {
            return false;
        }

        call.Method.Successes += search.Domain.Mark - mark;
        Remember(mark);
        return true;
    }

    private bool Enforce()
    {
        int added = 0;
        foreach (ISeparator enforcer in strategy.Enforcers)
        {
            if (enforcer.IsDue(search, 0))
            {
                using var call = new MeteredCall(search, enforcer);
                int count = enforcer.Separate(search);
                call.Method.Successes += count;
                added += count;
            }
        }

        return added > 0;
    }

    private Split? Choose()
    {
        int mark = search.Domain.Mark;
        foreach (IBranchingRule rule in strategy.BranchingRules)
        {
            using var call = new MeteredCall(search, rule);
            if (rule.Choose(search) is var split && (split is not null || search.Domain.Mark > mark))
            {
                call.Method.Successes++;
                return split;
            }
        }

        return null;
    }

    /// <summary>
    /// No rule sees anything to branch on, yet the point is no solution or the gap is open: try ever blunter means.
    /// </summary>
    private NodeFate? Insist(out Split? split)
    {
        split = null;
        SimplexSolver lp = search.Relaxation.Lp;
        if (search.Status == LpStatus.Optimal && lp.PrimalTolerance > TightTolerance)
        {
            search.ContinuousSolver.Polish(search.Point.Values);
            lp.PrimalTolerance = TightTolerance;
            return null;
        }

        // Propagation forgives a near miss of an open domain, but a single point at which something is undefined is no solution.
        if (Enumerable.Range(0, search.Formulation.VariableCount).All(search.Domain.IsFixed)
            && search.Formulation.Terms.Any(term => term is UnaryTerm unary
                && !double.IsFinite(unary.Value(search.Point.TrueValues))
                && Math.Abs(unary.Argument.At(search.Point.TrueValues)) <= 1))
        {
            search.Offer(search.Point.Values, "relaxation");
            return NodeFate.Pruned;
        }

        split = LastResortBranching.Choose(search);
        return split is null ? NodeFate.Unresolved : NodeFate.Branched;
    }

    /// <summary>Notes the changes since a mark, for the node's descendants to impose again.</summary>
    private void Remember(int mark)
    {
        foreach (BoundChange change in search.IsRoot ? [] : search.Domain.Trail[mark..])
        {
            Interval range = search.Domain[change.Column];
            _deductions.Add(new(change.Column, range.Lower, range.Upper));
        }
    }
}
