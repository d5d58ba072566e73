using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Presolve.Reductions;

namespace Thalweg.Presolve;

/// <summary>
/// Runs the reductions in rounds, the cheap ones first (Achterberg, Bixby, Gu, Rothberg and Weninger 2020). Implied bounds of
/// continuous variables come late, since they hide the free variables that the earlier reductions remove.
/// </summary>
internal sealed class Presolver
{
    private const int MostRounds = 25;

    /// <summary>Another round needs a change for every so many variables and rows.</summary>
    private const int SizePerChange = 1000;

    /// <summary>Past this much work, only a reduction that has not had a turn yet gets one.</summary>
    private const long WorkLimit = 20_000_000;

    private static readonly Reduction Rows = new RowBounds(), Parallel = new ParallelRows(), Probing = new Probing();
    private static readonly Reduction Empty = new EmptyColumns(), Sets = new OrderedSets(), Cones = new DegenerateCones();
    private static readonly Reduction Propagation = new BoundPropagation(keepsContinuous: false);
    private static readonly Reduction BigM = new ImpliedCoefficients();
    private static readonly Reduction[] QuickRound = [Rows, Sets, Cones, Parallel, Empty];

    private static readonly Reduction[] StructuralRound =
    [
        Rows, Sets, Cones, new BinaryFunctions(), Empty, new DualBounds(), Parallel, new SingletonColumns(),
        new DoubletonEquations(), new FreeColumns(), new ConeRotation(),
    ];

    private static readonly Reduction[] TighteningRound =
    [
        new ConcaveVariables(), new ImpliedIntegers(), new ConeBounds(), new BoundPropagation(keepsContinuous: true), Rows,
        new ConeDualBounds(), new CoefficientTightening(), new Reflection(),
    ];

    private readonly Workspace _workspace;

    /// <summary>The count of changes when each reduction last began. If it is still the same, there is nothing to find.</summary>
    private readonly Dictionary<Reduction, long> _changesSeen = [];

    private readonly DebugSolution? _originalDebug;
    private DebugSolution? _debug;
    private string _last = "presolve";

    private Presolver(Problem problem, PresolveOptions options, Deadline deadline)
    {
        _workspace = new(problem, options, deadline);
        _debug = _originalDebug = options.Debug is { } debug && debug.Objective < options.Cutoff ? debug : null;
    }

    public static MethodSwitch FixedVariables { get; } = new("presolve.fixed", "Remove fixed variables");

    public static IEnumerable<MethodSwitch> Switches =>
        StructuralRound.Union(TighteningRound).Concat([Propagation, Probing, BigM]).Select(reduction => reduction.Switch)
            .Prepend(FixedVariables);

    public static PresolveResult Run(Problem problem, PresolveOptions options, Deadline deadline)
    {
        PresolveResult Unchanged(long work) => new(problem, options.Debug, work, new(problem.VariableCount));

        // Under a conditional an operation may be undefined at a solution, which no reduction allows for.
        ExpressionGraph graph = problem.Graph;
        if (Enumerable.Range(graph.VariableCount, graph.Count - graph.VariableCount)
            .Any(id => graph[id].Kind == NodeKind.Conditional))
        {
            return Unchanged(0);
        }

        var presolver = new Presolver(problem, options, deadline);
        presolver.Reduce();
        Workspace workspace = presolver._workspace;
        if (!workspace.HasConflict)
        {
            return new(workspace.ToProblem(), presolver._debug, workspace.Work, workspace.History);
        }

        if (workspace.Conflict < Conflicts.Certain && !Conflicts.Confirm(problem, options, deadline))
        {
            return Unchanged(workspace.Work);
        }

        return presolver._originalDebug is null ? new(null, null, workspace.Work, workspace.History)
            : throw DebugSolution.Failure(presolver._last, $"the problem is called infeasible, by {workspace.Conflict}");
    }

    private void Reduce()
    {
        // Rows go first, so that one rebuilding removes both the variables that arrive fixed and those that follow from them.
        Apply(Rows);
        Repeat(_workspace.Options.Quick ? QuickRound : [.. StructuralRound, Propagation]);
        bool isConicProgram = _workspace.Graph.Count == _workspace.VariableCount && _workspace.Sets.Count == 0
            && !_workspace.IsInteger.Contains(true);
        if (!_workspace.Options.Quick && !isConicProgram)
        {
            Repeat([.. TighteningRound, .. StructuralRound]);
            if (Apply(Probing) | Apply(BigM))
            {
                Repeat([.. StructuralRound, .. TighteningRound]);
            }
        }

        _workspace.Commit(isFinal: true);
        CheckDebugSolution();
    }

    private void Repeat(Reduction[] round)
    {
        for (int count = 0; count < MostRounds; count++)
        {
            long before = _workspace.Changes;
            foreach (Reduction reduction in round)
            {
                if (_workspace.Work <= WorkLimit || !_changesSeen.ContainsKey(reduction))
                {
                    Apply(reduction);
                }
            }

            long needed = _workspace.Options.Quick ? 0 : (_workspace.VariableCount + _workspace.Rows.Count) / SizePerChange;
            if (_workspace.Changes - before <= needed)
            {
                return;
            }
        }
    }

    private bool Apply(Reduction reduction)
    {
        Method method = _workspace.Options.Log[reduction.Switch.Name];
        (long changes, long work) = (_workspace.Changes, _workspace.Work);
        if (!method.Enabled || _workspace.HasConflict || _changesSeen.GetValueOrDefault(reduction, -1) == changes
            || _workspace.Deadline.Expired || !reduction.Applies(_workspace))
        {
            return false;
        }

        _last = method.Name;
        using (method.Begin())
        {
            _workspace.Work += _workspace.Size;
            reduction.Apply(_workspace);
            _workspace.Commit(isFinal: false);
        }

        method.Successes += _workspace.Changes - changes;
        method.Work += _workspace.Work - work;
        _changesSeen[reduction] = changes;
        CheckDebugSolution();
        return _workspace.Changes > changes;
    }

    private void CheckDebugSolution()
    {
        if (_debug is not null && !_workspace.HasConflict)
        {
            _debug = _debug with { Point = _workspace.History.Project(_originalDebug!.Point) };
            try
            {
                _debug.CheckProblem(_last, _workspace.ToProblem());
            }
            catch (DebugSolutionException) when (_workspace.DroppedPoints)
            {
                _debug = null;
            }
        }

        _workspace.DroppedPoints = false;
    }
}
