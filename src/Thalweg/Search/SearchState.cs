using Thalweg.Engines.Simplex;
using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search.Branching;
using Thalweg.Search.Cuts;
using Thalweg.Search.Heuristics;
using Thalweg.Search.Propagation;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search;

/// <summary>What one worker knows and holds, which is all that the methods of the search see.</summary>
internal sealed class SearchState
{
    private long _otherWork;

    public SearchState(Formulation formulation, Box bounds, SearchSettings settings, IGate gate, MethodLog log, int worker)
    {
        Formulation = formulation;
        Settings = settings;
        Gate = gate;
        Log = log;
        Random = new(unchecked((settings.Seed * 1009) + worker));
        Incumbent = new(settings.Gap, ObjectiveStep.Of(formulation), formulation.Objective.Constant, settings.Ranking);
        Debug = settings.Debug is { } known ? new(known with { Point = formulation.Lifted(known.Point) }, Incumbent) : null;
        GlobalBounds = bounds.Copy();
        Domain = new(bounds, formulation.IsIntegral, Debug);
        Propagation = new(formulation, Domain, Incumbent, log, settings.Deadline);
        Relaxation = new(formulation, Domain, Debug, settings.Deadline);
        Point = new(formulation);
        Pseudocosts = new(formulation.ColumnCount);
        Estimators = new(this);
        ContinuousSolver = new(this);
    }

    public Formulation Formulation { get; }

    public Problem Problem => Formulation.Problem;

    public SearchSettings Settings { get; }

    public Deadline Deadline => Settings.Deadline;

    public IGate Gate { get; }

    public MethodLog Log { get; }

    public Random Random { get; }

    public DebugWatch? Debug { get; }

    public Incumbent Incumbent { get; }

    /// <summary>Bounds that every solution below the cut-off meets.</summary>
    public Box GlobalBounds { get; }

    public Domain Domain { get; }

    public ConstraintPropagation Propagation { get; }

    public Relaxation Relaxation { get; }

    public EstimatorCuts Estimators { get; }

    public CutPool CutPool { get; } = new();

    public Pseudocosts Pseudocosts { get; }

    public ContinuousSolver ContinuousSolver { get; }

    public TreeNode Node { get; set; } = new(null, new([]), double.NegativeInfinity);

    public bool IsRoot => Node.Depth == 0;

    /// <summary>How often the current node has been through its cuts, heuristics and tightening before.</summary>
    public int Pass { get; set; }

    /// <summary>How the node's relaxation ended; null before the root's is solved.</summary>
    public LpStatus? Status { get; set; }

    /// <summary>
    /// The relaxation's point. Unless that is optimal, this is merely a point in the domain that shows what to enforce.
    /// </summary>
    public RelaxedPoint Point { get; }

    /// <summary>The nodes that this worker has begun.</summary>
    public long Nodes { get; set; }

    /// <summary>All work so far, in units of about a nanosecond or two.</summary>
    public long Work => _otherWork + Relaxation.Work + Propagation.Work + Point.Work;

    /// <summary>A state that starts from this one's global bounds, and shares nothing mutable with it.</summary>
    public SearchState ForAnotherWorker(int index) =>
        new(Formulation.ForAnotherWorker(), GlobalBounds, Settings, Gate.ForAnotherWorker(), Log.Fork(), index);

    public void AddWork(long work) => _otherWork += work;

    /// <summary>Whether a method has so far used less than an allowance plus its share of all work.</summary>
    public bool CanAfford(ISearchMethod method, double share, long allowance) =>
        Log[method.Name].Work < allowance + (share * Work);

    /// <summary>Checks a point of the problem, and says whether it is a solution. A better one becomes the incumbent.</summary>
    public bool Offer(ReadOnlySpan<double> point, string source)
    {
        AddWork(200 + (30L * (Formulation.ColumnCount + Formulation.Rows.Length)));
        Solution? solution = Gate.Check(point[..Formulation.VariableCount], source);
        if (solution is not null && Accept(solution))
        {
            Log[source].Successes++;
        }

        return solution is not null;
    }

    /// <summary>Takes in a checked solution, and says whether it is kept as one of the best so far.</summary>
    public bool Accept(Solution solution)
    {
        if (!Incumbent.TryImprove(solution))
        {
            return false;
        }

        Propagation.WakeObjective();
        Settings.OnSolution?.Invoke(solution);
        return true;
    }
}
