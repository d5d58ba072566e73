using Thalweg.Search;

namespace Thalweg.Solving.Algorithms;

/// <summary>
/// The loop that outer approximation, extended cutting planes and Benders decomposition share: a master gives a bound and
/// proposes points, and each point gives solutions and cuts that the next master has to meet.
/// </summary>
internal abstract class Decomposition
{
    private const int MostRootRounds = 100;

    /// <summary>The root's cuts end after a few rounds that each gain less than this share of the bound.</summary>
    private const double RootStall = 1e-5;

    private const int MostRootStalls = 4;

    /// <summary>
    /// A master whose best point is cut off cannot end the algorithm. It gets its nodes again, and this many more.
    /// </summary>
    private const int Patience = 200;

    private Master? _master;
    private double _bound = double.NegativeInfinity;
    private long _nodes;

    protected Decomposition(SearchState search, ISeparator separator)
    {
        Search = search;
        Planes = new(search, separator);
        Subproblem = new(search, Planes);
    }

    /// <summary>Whether it ended within its limits with the gap open, for want of a cut or of a bounded master.</summary>
    public bool HasStalled { get; private set; }

    protected SearchState Search { get; }

    protected CuttingPlanes Planes { get; }

    protected Subproblem Subproblem { get; }

    protected Master Master => _master ??= new(Search);

    private bool IsDone => _bound >= Search.Incumbent.Cutoff;

    private double Bound =>
        Math.Min(IsDone ? Search.Incumbent.CutoffBound : _bound, Search.Incumbent.Best?.Objective ?? double.PositiveInfinity);

    public SearchResult Run()
    {
        SearchSettings settings = Search.Settings;
        Search.Incumbent.Limit(settings.Cutoff, settings.CutoffBound ?? settings.Cutoff);
        if (settings.Known is { } known)
        {
            Search.Incumbent.TryImprove(known);
        }

        _bound = settings.NodeLimit > 0 ? SolveRoot() : _bound;
        double rootBound = Bound;
        SearchEnd end = SearchEnd.Exhausted;
        while (!IsDone && !HasStalled && end == SearchEnd.Exhausted)
        {
            end = Search.Deadline.Expired ? SearchEnd.Deadline : _nodes >= settings.NodeLimit ? SearchEnd.NodeLimit : Iterate();
        }

        HasStalled &= end == SearchEnd.Exhausted && !IsDone;
        return new(end, Search.Incumbent.Best, Bound, Math.Min(rootBound, Bound), _nodes, Search.Work);
    }

    /// <summary>
    /// Prepares for the first cuts. By default these are the tangents at the optimum of the continuous relaxation.
    /// </summary>
    protected virtual void Start()
    {
        double[] start = Search.Settings.Start ?? [.. Enumerable.Repeat(double.NaN, Search.Problem.VariableCount)];
        if (!Search.Problem.IsLinear && Search.ContinuousSolver.SolveRelaxation(start, isNear: false) is { } optimum)
        {
            Search.Offer(optimum, Subproblem.Name);
            Search.Estimators.Linearize(optimum);
        }
    }

    /// <summary>
    /// Looks for solutions near a point of the master, which is also the search's point, and gives the master cuts.
    /// </summary>
    protected abstract void Refine(double[] point);

    private double SolveRoot()
    {
        Search.Propagation.WakeAll();
        if (!Search.Propagation.Propagate())
        {
            return double.PositiveInfinity;
        }

        Search.Estimators.AddInitial();
        Start();
        Master.TakeCuts(onlyWithDuals: false);
        (double last, int stalls) = (double.NegativeInfinity, 0);
        double bound = Planes.Run((round, bound) =>
        {
            (last, stalls) = (bound, bound - last <= RootStall * Math.Abs(bound) ? stalls + 1 : 0);
            return round >= MostRootRounds || stalls >= MostRootStalls;
        });
        Master.TakeCuts(onlyWithDuals: false);
        HasStalled = double.IsNegativeInfinity(bound) && !Search.Deadline.Expired;
        return bound;
    }

    private SearchEnd Iterate()
    {
        (int rowsBefore, double cutoffBefore) = (Master.RowCount, Search.Incumbent.Cutoff);
        (long nodesSoFar, long lastNode) = (0, long.MaxValue);
        void OnPoint(double[] point)
        {
            double objective = Search.Formulation.Objective.At(point);
            if (objective < Search.Incumbent.Cutoff + Search.Settings.Gap.At(objective))
            {
                using var call = new MeteredCall(Search, Subproblem.Name);
                Search.Point.Set(point, Search.Domain);
                Refine(point);
            }

            if (objective < Search.Incumbent.Cutoff && Master.RowCount > rowsBefore)
            {
                lastNode = Math.Min(lastNode, (2 * nodesSoFar) + Patience);
            }
        }

        bool GoesOn(long nodes, double bound)
        {
            (nodesSoFar, _bound) = (nodes, Raised(bound, cutoffBefore));
            Search.Settings.OnProgress?.Invoke(Bound, _nodes + nodes, 0);
            return !IsDone && nodes < lastNode;
        }

        SearchResult result = Master.Solve(Search.Settings.NodeLimit - _nodes, OnPoint, GoesOn);
        _nodes += Math.Max(1, result.Nodes);
        _bound = Raised(result.Bound, cutoffBefore);
        Search.Settings.OnProgress?.Invoke(Bound, _nodes, 0);
        HasStalled = result.End == SearchEnd.Unbounded
            || (Master.RowCount == rowsBefore && Search.Incumbent.Cutoff >= cutoffBefore);
        return result.End == SearchEnd.Unbounded ? SearchEnd.Exhausted : result.End;
    }

    /// <summary>A master says nothing of the points beyond the cut-off that it was given.</summary>
    private double Raised(double bound, double cutoff) => Math.Max(_bound, Math.Min(bound, cutoff));
}
