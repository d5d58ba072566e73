using Thalweg.Numerics;

namespace Thalweg.Search.ConvexQuadratic;

/// <summary>
/// Solves nodes by the relaxation of a convex reformulation, narrows domains by its dual, and dives for solutions.
/// The columns of decisions are the program's unknowns, and the count of those that are on.
/// </summary>
internal sealed class QuadraticNodes : INodeProcessor
{
    public const string Name = "quadratic.nodes", Diving = "quadratic.diving", Counting = "quadratic.count";

    private const int CountColumn = -1;

    /// <summary>The share of the work that goes into dives.</summary>
    private const double DivingShare = 0.05;

    private readonly ConvexReformulation _model;
    private readonly SearchSettings _settings;
    private readonly IGate _gate;
    private readonly Method _method, _diving;
    private readonly EnvelopeSolver _solver;
    private readonly List<BoundChange> _proved = [];
    private readonly List<(int Index, double Value)> _entries = [];
    private readonly double[] _candidate;
    private readonly EnvelopeBranching _branching;
    private readonly CountLimit _count;
    private long _work;

    public QuadraticNodes(ConvexReformulation model, SearchSettings settings, IGate gate, MethodLog log)
    {
        (_model, _settings, _gate, Log, _method, _solver) = (model, settings, gate, log, log[Name], new(model));
        _count = new(model, _solver);
        (Incumbent, _diving) = (new(settings.Gap, model.Program.Step, model.Program.Constant), log[Diving]);
        (_candidate, _branching) = (new double[model.Program.VariableCount], new(_solver, 1e-12 * model.Norm));
    }

    public Incumbent Incumbent { get; }

    public MethodLog Log { get; }

    public long Work => _work + _solver.Work;

    private SeparableTerm[] Terms => _solver.Terms;

    public INodeProcessor ForAnotherWorker(int index)
    {
        var other = new QuadraticNodes(_model, _settings, _gate.ForAnotherWorker(), Log.Fork());
        _branching.CopyTo(other._branching);
        return other;
    }

    public NodeFate Solve(TreeNode node, out Split? split)
    {
        using Method.Call call = _method.Begin();
        split = null;
        MoveTo(node);
        double bound = node.Objective = _count.Solve(Incumbent.Cutoff, _settings.Deadline);
        node.Bound = Math.Max(node.Bound, bound);
        _method.Work = Work;
        if (node is { Parent.Objective: var before, Decisions: [var decision, ..] })
        {
            int side = double.IsFinite(decision.Lower) ? 1 : 0;
            _branching.Learn(decision.Column, side, node.Distance, Math.Min(bound, Incumbent.Cutoff) - before);
        }

        if (node.Bound >= Incumbent.Cutoff)
        {
            return NodeFate.Pruned;
        }

        if (_settings.Deadline.Expired)
        {
            return NodeFate.Stopped;
        }

        if (_count.IsFractional && Log.TryUse(Counting))
        {
            Branch fewer = new([BoundChange.AtMost(CountColumn, Math.Floor(_count.Value))]);
            Branch more = new([BoundChange.AtLeast(CountColumn, Math.Ceiling(_count.Value))]);
            split = new(_count.Value % 1 < 0.5 ? [fewer, more] : [more, fewer]) { WarmStart = Save() };
            return NodeFate.Branched;
        }

        (int chosen, double down, double up) = _branching.Choose(bound, Incumbent.Cutoff, _settings.Deadline);
        if (chosen < 0)
        {
            bool isSolution = Offer(_method);
            if (node.Bound >= Incumbent.Cutoff || (isSolution && IsOnePoint()))
            {
                return NodeFate.Pruned;
            }

            chosen = Array.FindIndex(Terms, term => term.IsOpen);
            if (chosen < 0)
            {
                return NodeFate.Unresolved;
            }
        }

        split = SplitOn(chosen, bound, down, up);
        Narrow(node, bound, chosen);
        if (_diving.Enabled && _diving.Work <= DivingShare * Work)
        {
            Dive();
        }

        return NodeFate.Branched;
    }

    /// <summary>
    /// Rounds the unknown that leans most to its upper part, or if that fails to its lower, until a solution is left.
    /// </summary>
    private void Dive()
    {
        using Method.Call call = _diving.Begin();
        long started = Work;
        for (int step = 0; step < 2 * Terms.Length && !_settings.Deadline.Expired; step++)
        {
            int j = _branching.MostLeaning();
            if (j < 0)
            {
                Offer(_diving);
                break;
            }

            (SeparableTerm term, (double below, double above)) = (Terms[j], Terms[j].SplitAt(_solver.Point[j]));
            if (!Tries(term with { Lower = above }) && !Tries(term with { Upper = below }))
            {
                break;
            }

            bool Tries(SeparableTerm part)
            {
                Terms[j] = part;
                Array.Clear(_solver.Multipliers);
                return _solver.Solve(Incumbent.Cutoff, _settings.Deadline) < Incumbent.Cutoff;
            }
        }

        _diving.Work += Work - started;
    }

    private bool IsOnePoint() => Terms.Take(_model.Program.Size).All(term => term.Lower == term.Upper);

    private void MoveTo(TreeNode node)
    {
        _model.Terms.CopyTo(Terms, 0);
        (_count.Lower, _count.Upper, _count.Price) = (0, _model.Program.MostOn, 0);
        for (TreeNode? step = node; step is not null; step = step.Parent)
        {
            foreach ((int j, double lower, double upper) in step.Decisions)
            {
                if (j == CountColumn)
                {
                    (_count.Lower, _count.Upper) = (Math.Max(_count.Lower, lower), Math.Min(_count.Upper, upper));
                    continue;
                }

                (Terms[j].Lower, Terms[j].Upper) = (Math.Max(Terms[j].Lower, lower), Math.Min(Terms[j].Upper, upper));
            }
        }

        _work += 500 + (20 * Terms.Length) + (20 * node.Depth);
        Array.Clear(_solver.Multipliers);
        if (node.WarmStart is Start(var entries, var price))
        {
            _count.Price = price;
            Array.Clear(_solver.Point);
            foreach ((int index, double value) in entries)
            {
                (index < 0 ? _solver.Multipliers : _solver.Point)[index < 0 ? ~index : index] = value;
            }
        }
    }

    private bool Offer(Method source)
    {
        _work += 1000 + (10L * _candidate.Length * _model.Program.Size);
        _model.Program.Expand(_solver.Point, _candidate);
        Solution? solution = _gate.Check(_candidate, source.Name);
        if (solution is not null && Incumbent.TryImprove(solution))
        {
            source.Successes++;
            _settings.OnSolution?.Invoke(solution);
        }

        return solution is not null;
    }

    /// <summary>The bound with one unknown confined to a part of its domain, by the same dual.</summary>
    private double BoundOn(int j, double lower, double upper, double bound)
    {
        double whole = Terms[j].Least(_solver.Slopes[j]), part = Terms[j].Least(_solver.Slopes[j], lower, upper);
        return bound + (part - whole) - (1e-14 * (Math.Abs(bound) + Math.Abs(part) + Math.Abs(whole)));
    }

    private Split SplitOn(int j, double bound, double downBound, double upBound)
    {
        (double below, double above) = Terms[j].SplitAt(_solver.Point[j]);
        double share = Terms[j].ShareAt(_solver.Point[j]);
        Branch down = new([BoundChange.AtMost(j, below)], Math.Max(downBound, BoundOn(j, Terms[j].Lower, below, bound)), share);
        Branch up = new([BoundChange.AtLeast(j, above)], Math.Max(upBound, BoundOn(j, above, Terms[j].Upper, bound)), 1 - share);
        return new(share >= 0.5 ? [up, down] : [down, up]) { WarmStart = Save() };
    }

    private Start Save()
    {
        _entries.Clear();
        for (int index = -_solver.Multipliers.Length; index < Terms.Length; index++)
        {
            double value = index < 0 ? _solver.Multipliers[~index] : _solver.Point[index];
            if (value != 0 && double.IsFinite(value))
            {
                _entries.Add((index, value));
            }
        }

        return new([.. _entries], _count.Price);
    }

    /// <summary>Drops the end of each domain on which the bound reaches the cut-off.</summary>
    private void Narrow(TreeNode node, double bound, int branched)
    {
        _proved.Clear();
        for (int j = 0; j < Terms.Length && double.IsFinite(Incumbent.Cutoff); j++)
        {
            if (Terms[j].IsOpen && j != branched)
            {
                (double below, double above) = Terms[j].SplitAt(_solver.Point[j]);
                if (BoundOn(j, above, Terms[j].Upper, bound) >= Incumbent.Cutoff)
                {
                    _proved.Add(BoundChange.AtMost(j, below));
                }
                else if (BoundOn(j, Terms[j].Lower, below, bound) >= Incumbent.Cutoff)
                {
                    _proved.Add(BoundChange.AtLeast(j, above));
                }
            }
        }

        if (_proved.Count > 0)
        {
            node.Decisions = [.. node.Decisions, .. _proved];
        }
    }

    /// <summary>The nonzeros of a point and, at complemented indices, of its multipliers; and the price of the count.</summary>
    private sealed record Start((int Index, double Value)[] Entries, double Price);
}
