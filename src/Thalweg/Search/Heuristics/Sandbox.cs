using Thalweg.Engines.Simplex;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Heuristics;

/// <summary>
/// A second domain and relaxation that a worker's heuristics share. They may fix, cut and pivot here at will, while the node's
/// own LP keeps its rows, factors and solution.
/// </summary>
internal sealed class Sandbox
{
    private const int PivotsBetweenChecks = 300;

    private SearchState? _state;
    private long _charged;

    public SearchState State => _state ?? throw new InvalidOperationException("The sandbox has not been entered.");

    /// <summary>The work done here since it was last charged.</summary>
    public long Work => State.Work - _charged;

    /// <summary>Takes on a box, and the worker's cut-off and basis.</summary>
    public SearchState Enter(SearchState search, Box box)
    {
        Formulation formulation = search.Formulation;
        if (_state is null)
        {
            SearchSettings settings = search.Settings with { Debug = null, OnSolution = null };
            _state = new(formulation, formulation.Bounds, settings, search.Gate, search.Log.Fork(), 0);
            search.AddWork(100 * Effort.SizeOf(search.Problem));
        }

        _state.Domain.Undo(0);
        for (int column = 0; column < box.Count; column++)
        {
            _state.Domain.Decide(new(column, box.Lower[column], box.Upper[column]));
        }

        _state.Domain.Propagated = _state.Domain.Mark;
        _state.Incumbent.Limit(search.Incumbent.Cutoff, search.Incumbent.Cutoff);
        _state.AddWork(20L * box.Count);
        if (search.Status is not null)
        {
            _state.Relaxation.Load(search.Relaxation.Save());
            _state.Relaxation.Age();
        }

        return _state;
    }

    /// <summary>Puts the work done here on the worker's account.</summary>
    public void Charge(SearchState search)
    {
        search.AddWork(Work);
        _charged = State.Work;
    }

    /// <summary>Solves the relaxation until <see cref="Work"/> reaches a limit, and takes its point if it is optimal.</summary>
    public LpStatus Solve(long workLimit)
    {
        Relaxation relaxation = State.Relaxation;
        LpStatus status;
        do
        {
            status = relaxation.Solve(State.Incumbent.Cutoff, PivotsBetweenChecks);
        }
        while (status == LpStatus.IterationLimit && Work < workLimit);

        if (status != LpStatus.Optimal)
        {
            return status;
        }

        relaxation.Age();
        State.Point.Set(relaxation.Lp.Primal, State.Domain);
        return relaxation.Objective < State.Incumbent.Cutoff ? status : LpStatus.Cutoff;
    }

    /// <summary>Adds the estimators that cut off the point, and says whether there were any.</summary>
    public bool Separate()
    {
        bool hasAdded = false;
        foreach (TermViolation violation in State.Point.ViolatedTerms)
        {
            hasAdded |= State.Estimators.TrySeparate(violation);
        }

        State.Relaxation.Purge();
        return hasAdded;
    }
}
