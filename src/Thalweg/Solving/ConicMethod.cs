using Thalweg.Engines.Conic;
using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search;

namespace Thalweg.Solving;

/// <summary>
/// Solves a continuous problem with cones, linear rows and a linear or convex quadratic objective by the conic solver.
/// </summary>
internal sealed class ConicMethod
{
    private const string Name = "conic", Dual = "conic.dual", Cliques = "conic.cliques";

    /// <summary>
    /// Iterates are checked from the first error on. A solve that has met the gap goes on to the second error for the sake of the
    /// values, unless it has taken more than the cheap work.
    /// </summary>
    private const double InspectedError = 1e-5, PolishedError = 1e-9, CheapWork = 1e8;

    private readonly ConicProblem _problem;
    private readonly IGate _gate;
    private readonly SearchSettings _settings;
    private readonly MethodLog _log;
    private readonly ConicSolver _solver = new();

    /// <summary>
    /// The checked point from the most accurate iterate, since a lower objective may only have used up the tolerance.
    /// </summary>
    private Solution? _best;
    private double _bestError = double.PositiveInfinity, _bound = double.NegativeInfinity;

    private ConicMethod(ConicProblem problem, IGate gate, SearchSettings settings, MethodLog log) =>
        (_problem, _gate, _settings, _log) = (problem, gate, settings, log);

    public static IReadOnlyList<MethodSwitch> Switches { get; } =
    [
        new(Name, "Solve continuous conic problems by the conic interior-point method"),
        new(Dual, "Solve the dual of a semidefinite program whose matrices consist of variables"),
        new(Cliques, "Split a sparse semidefinite constraint into the cliques of a chordal extension"),
    ];

    /// <summary>The method for a continuous problem with cones, else null. It skips functions that do not suit.</summary>
    public static SolveMethod? For(Problem problem, MethodLog log) =>
        !problem.IsContinuous || problem.Cones.Length == 0 || !log[Name].Enabled ? null : (_, gate, settings, methods) =>
            ConicPrograms.TryLoad(problem, settings.Deadline) is { } conic
                ? new ConicMethod(conic, gate, settings, methods).Run()
                : SearchResult.Nothing;

    /// <summary>Whether the tree should try what this method leaves. Its cuts cannot do better on a large matrix.</summary>
    public static bool LeavesToTree(Problem problem) =>
        !problem.HasLinearFunctions || Array.TrueForAll(problem.Cones, cone => cone.Shape.Order <= 2);

    private SearchResult Run()
    {
        using Method.Call call = _log[Name].Begin();
        ConicSolution solution = Solve(IsSettled);
        Inspect(solution);
        bool hasRay = solution.Status == ConicStatus.Unbounded;
        if (hasRay && _best is null)
        {
            // The ray proves nothing without a feasible point, and there may be none.
            _problem.Quadratic.Clear();
            _problem.Cost.Clear();
            _problem.Cost.AddRange(new double[_problem.Lower.Count]);
            solution = Solve(iterate => (_best = _gate.Check(iterate.Point, Name)) is not null);
            _best ??= solution.Point.Length > 0 ? _gate.Check(solution.Point, Name) : null;
            _bound = solution.Status == ConicStatus.Infeasible ? solution.Bound : _bound;
        }

        if (_best is not null)
        {
            _settings.OnSolution?.Invoke(_best);
        }

        _log[Name].Work += _solver.Work;
        SearchEnd end = hasRay && _best is not null ? SearchEnd.Unbounded : solution.Status switch
        {
            ConicStatus.Interrupted => SearchEnd.Deadline,
            ConicStatus.TooLarge when _settings.MemoryLimitBytes < solution.Bytes => SearchEnd.MemoryLimit,
            ConicStatus.WorkLimit when _solver.Work >= _settings.WorkLimit => SearchEnd.WorkLimit,
            _ => SearchEnd.Exhausted,
        };
        return new(end, _best, _bound, _bound, 0, _solver.Work) { Message = end == SearchEnd.Deadline ? null : Reason(solution) };
    }

    private ConicSolution Solve(Func<ConicSolution, bool> accept)
    {
        ConicSolution solution = _solver.Solve(_problem, new()
        {
            Accept = accept,
            InspectionTolerance = InspectedError,

            // Whoever asks for the model's status widens the rows and cones before believing it.
            InfeasibilityMargin = 0,
            Deadline = _settings.Deadline,
            WorkLimit = _settings.WorkLimit - _solver.Work,
            Threads = _settings.Threads,
            MemoryLimit = Math.Min(_settings.MemoryLimitBytes, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes),
            Dualization = _log[Dual].Enabled ? ConicChoice.Automatic : ConicChoice.Never,
            Decomposition = _log[Cliques].Enabled ? ConicChoice.Automatic : ConicChoice.Never,
        });
        _log[Name].Successes += solution.Iterations;
        _log.TryUse(Dual, solution.IsDualized);
        _log.TryUse(Cliques, solution.IsDecomposed);
        return solution;
    }

    private bool IsSettled(ConicSolution iterate)
    {
        Inspect(iterate);
        return _best is not null && _settings.Gap.IsMet(_best.Objective, _bound)
            && (iterate.Error <= PolishedError || iterate.Work > CheapWork);
    }

    private void Inspect(ConicSolution iterate)
    {
        _bound = Math.Max(_bound, iterate.Bound);
        if (iterate.Point.Length > 0 && iterate.Error < _bestError && _gate.Check(iterate.Point, Name) is { } solution)
        {
            (_best, _bestError) = (solution, iterate.Error);
        }
    }

    private string Reason(ConicSolution solution) =>
        solution.Status == ConicStatus.TooLarge
            ? FormattableString.Invariant($"The conic solver would need {solution.Bytes >> 20} MB for this problem.")
            : _best is null ? "The conic solver found neither a point that passes the check nor a proof that there is none."
            : "The conic solver's duals do not close the gap. The problem may be ill-posed; try bounding its variables.";
}
