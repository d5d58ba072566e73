using Thalweg.Engines.Conic;
using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Search.Complex;

/// <summary>A valid bound, and the relaxation's columns if it has a point. Those that it leaves open are NaN.</summary>
internal sealed record Relaxed(ConicStatus Status, double Bound, double[]? Values, double Objective = double.NaN)
{
    /// <inheritdoc cref="ConicAssembly.CutDualsAt"/>
    public double[]? CutDuals { get; init; }
}

/// <summary>Solves the conic relaxation of a lifted model over a box.</summary>
internal sealed class LiftedRelaxation
{
    private const long EntryWork = 40;

    private readonly LiftedModel _model;
    private readonly MethodLog _log;
    private readonly LiftedWatch? _watch;
    private readonly ConicOptions _options;
    private readonly RelaxationWriter _writer;
    private readonly ConicSolver _solver = new(), _partSolver = new();
    private readonly ObjectiveSweep _sweep;
    private long _ownWork;

    public LiftedRelaxation(LiftedModel model, MethodLog log, LiftedWatch? watch, ConicOptions options)
    {
        (_model, _log, _watch, _options) = (model, log, watch, options with { Decomposition = ConicChoice.Never });
        (Cuts, _sweep) = (new(model, log, options.Deadline), new(_options));
        _writer = new(model, Cuts, watch, log[ComplexSwitches.Hull].Enabled);
    }

    private CliqueCuts Cuts { get; }

    /// <summary>
    /// Cliques of up to this <see cref="Clique.Dimension"/> are semidefinite, and the others get cuts. Null leaves only the
    /// minors of the model. It falls if memory is short.
    /// </summary>
    public int? LargestSemidefinite { get; set; }

    /// <summary>The hubs whose currents are bounded. Nobody writes to the array.</summary>
    public Hub[] Hubs { get; set; } = [];

    /// <summary>The prices of the last <see cref="Solve"/> that had a point, for parts of its box.</summary>
    public Lazy<PricedCutoff>? Prices { get; private set; }

    public long Work => _solver.Work + _partSolver.Work + _sweep.Work + _ownWork + Cuts.Work;

    /// <summary>One with the same options and its own solvers, for another thread.</summary>
    public LiftedRelaxation Fork(MethodLog log) => new(_model, log, _watch, _options);

    /// <summary>Takes over another's cliques and cuts.</summary>
    public void Follow(LiftedRelaxation leader)
    {
        (LargestSemidefinite, Hubs) = (leader.LargestSemidefinite, leader.Hubs);
        Cuts.CopyFrom(leader.Cuts);
    }

    /// <summary>Bounds the objective, and stops if that reaches the cut-off.</summary>
    public Relaxed Solve(PolarBox box, double cutoff)
    {
        while (true)
        {
            ConicAssembly assembly = _writer.Write(box, LargestSemidefinite, Hubs, null);
            (Relaxed relaxed, ConicSolution solution) =
                Run(_solver, assembly, _model.Objective, _options with { Cutoff = cutoff });
            if (solution.Status != ConicStatus.TooLarge || LargestSemidefinite is null)
            {
                _watch?.CheckBound(ComplexSwitches.Relaxation, box, relaxed.Bound);
                Prices = relaxed.Values is null || solution.ConeDuals.Length < assembly.Problem.Cones.Count
                    || solution.RowDuals.Length < assembly.Problem.Rows.Count
                    ? null
                    : new(() => new(_model, box, assembly.Problem, [.. assembly.Columns], solution));
                return relaxed with { CutDuals = assembly.CutDualsAt(solution.RowDuals) };
            }

            if (Hubs.Length > 0)
            {
                Hubs = [];
                continue;
            }

            int largest = _model.Cliques.Select(c => c.Dimension).Where(d => d <= LargestSemidefinite).DefaultIfEmpty().Max();
            LargestSemidefinite = largest > 0 ? largest / 2 : null;
            Cuts.Clear();
        }
    }

    /// <summary>
    /// The constraints on the points below the cut-off: the whole relaxation, or a part with prices for the rest.
    /// </summary>
    public ConicAssembly WriteBelow(PolarBox box, double cutoff, Neighbourhood? part, PricedCutoff? prices)
    {
        ConicAssembly assembly = _writer.Write(box, LargestSemidefinite, Hubs, part);
        LinearForm? excess = !double.IsFinite(cutoff) ? null
            : part is null ? _model.Objective.WithConstant(_model.Objective.Constant - cutoff)
            : prices?.RowOver(assembly.IsUsed, box, cutoff);
        _ownWork += part is null ? 0 : (prices?.Work ?? 0) + (10L * _model.ColumnCount);
        if (excess is { IsConstant: false })
        {
            assembly.AddRow(
                ComplexSwitches.Optimization, excess.Times(1 / excess.Coefficients.Max(Math.Abs)), double.NegativeInfinity, 0);
        }

        return assembly;
    }

    /// <summary>Bounds a form over the constraints, from a cold start.</summary>
    public Relaxed Minimize(ConicAssembly assembly, LinearForm form, double tolerance) =>
        Run(_partSolver, assembly, form, _options with { Tolerance = tolerance }).Item1;

    /// <summary>Finds the centre of constraints that have no objective yet. False if that fails, or is switched off.</summary>
    public bool TryCentre(ConicAssembly assembly)
    {
        Method method = _log[ComplexSwitches.Centre];
        if (!method.Enabled || assembly.IsInfeasible)
        {
            return false;
        }

        using Method.Call call = method.Begin();
        long work = _sweep.Work;
        _ownWork += WorkToWrite(assembly.Problem);
        bool isFound = _sweep.TryCentre(assembly.Problem);
        method.Work += _sweep.Work - work;
        return isFound;
    }

    /// <summary>
    /// Bounds a form whose values span about 1, from the last centre. Gives up on finding a value that is futile or lower.
    /// </summary>
    public Relaxed MinimizeFromCentre(ConicAssembly assembly, LinearForm form, double futile)
    {
        assembly.SetObjective(form);
        ConicSolution solution = _sweep.Minimize(futile);
        _log[ComplexSwitches.Centre].Successes += solution.Status == ConicStatus.Optimal ? 1 : 0;
        return ResultOf(assembly, solution);
    }

    /// <summary>Cuts the values off from the cliques that are not semidefinite, and returns the number of cuts.</summary>
    public int Separate(double[] values) => Enumerable.Range(0, _model.Cliques.Length)
        .Where(k => _model.Cliques[k].Dimension > LargestSemidefinite && !_options.Deadline.Expired)
        .Sum(k => Cuts.Separate(k, values));

    private static long WorkToWrite(ConicProblem problem) =>
        EntryWork * ((5L * problem.Rows.Count) + problem.Cones.Sum(cone => (long)cone.Entries.Length));

    private static Relaxed ResultOf(ConicAssembly assembly, ConicSolution solution)
    {
        double[] point = solution.Point;
        bool hasPoint = point.Length == assembly.Problem.VariableCount && Array.TrueForAll(point, double.IsFinite);
        return new(solution.Status, solution.Bound, hasPoint ? assembly.ValuesAt(point) : null, solution.Objective);
    }

    private (Relaxed, ConicSolution) Run(ConicSolver solver, ConicAssembly assembly, LinearForm objective, ConicOptions options)
    {
        Method method = _log[ComplexSwitches.Relaxation];
        using Method.Call call = method.Begin();
        assembly.SetObjective(objective);
        ConicProblem problem = assembly.Problem;
        ConicSolution solution = assembly.IsInfeasible
            ? new(ConicStatus.Infeasible) { Bound = double.PositiveInfinity }
            : solver.Solve(problem, options);
        _ownWork += WorkToWrite(problem);
        method.Work += solution.Work;
        method.Successes += solution.Status is ConicStatus.Optimal or ConicStatus.Cutoff or ConicStatus.Infeasible ? 1 : 0;
        return (ResultOf(assembly, solution), solution);
    }
}
