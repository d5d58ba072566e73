using Thalweg.Engines.Conic;
using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Search.Complex;

/// <summary>A valid bound, and the relaxation's columns if it has a point. Those that it leaves open are NaN.</summary>
internal sealed record Relaxed(ConicStatus Status, double Bound, double[]? Values, double Objective = double.NaN);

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
    private long _ownWork;

    public LiftedRelaxation(LiftedModel model, MethodLog log, LiftedWatch? watch, ConicOptions options)
    {
        (_model, _log, _watch, _options) = (model, log, watch, options with { Decomposition = ConicChoice.Never });
        Cuts = new(model, log, options.Deadline);
        _writer = new(model, Cuts, watch, log[ComplexSwitches.Hull].Enabled);
    }

    private CliqueCuts Cuts { get; }

    /// <summary>
    /// Cliques of up to this <see cref="Clique.Dimension"/> are semidefinite, and the others get cuts. Null leaves only the
    /// minors of the model. It falls if memory is short.
    /// </summary>
    public int? LargestSemidefinite { get; set; }

    /// <summary>The prices of the last <see cref="Solve"/> that had a point, for parts of its box.</summary>
    public Lazy<PricedCutoff>? Prices { get; private set; }

    public long Work => _solver.Work + _partSolver.Work + _ownWork + Cuts.Work;

    /// <summary>One with the same options and its own solvers, for another thread.</summary>
    public LiftedRelaxation Fork(MethodLog log) => new(_model, log, _watch, _options);

    /// <summary>Takes over another's cliques and cuts.</summary>
    public void Follow(LiftedRelaxation leader)
    {
        LargestSemidefinite = leader.LargestSemidefinite;
        Cuts.CopyFrom(leader.Cuts);
    }

    /// <summary>Bounds the objective, and stops if that reaches the cut-off.</summary>
    public Relaxed Solve(PolarBox box, double cutoff)
    {
        while (true)
        {
            ConicAssembly assembly = _writer.Write(box, LargestSemidefinite, null);
            (Relaxed relaxed, ConicSolution solution) =
                Run(_solver, assembly, _model.Objective, _options with { Cutoff = cutoff });
            if (solution.Status != ConicStatus.TooLarge || LargestSemidefinite is null)
            {
                _watch?.CheckBound(ComplexSwitches.Relaxation, box, relaxed.Bound);
                Prices = relaxed.Values is null || solution.ConeDuals.Length < assembly.Problem.Cones.Count
                    || solution.RowDuals.Length < assembly.Problem.Rows.Count
                    ? null
                    : new(() => new(_model, box, assembly.Problem, [.. assembly.Columns], solution));
                return relaxed;
            }

            int largest = _model.Cliques.Select(c => c.Dimension).Where(d => d <= LargestSemidefinite).DefaultIfEmpty().Max();
            LargestSemidefinite = largest > 0 ? largest / 2 : null;
            Cuts.Clear();
        }
    }

    /// <summary>
    /// Bounds a form over the points below the cut-off, by the whole relaxation or a part with prices for the rest.
    /// </summary>
    public Relaxed Minimize(
        PolarBox box, LinearForm form, double cutoff, double tolerance, Neighbourhood? part, PricedCutoff? prices)
    {
        ConicAssembly assembly = _writer.Write(box, LargestSemidefinite, part);
        LinearForm? excess = !double.IsFinite(cutoff) ? null
            : part is null ? _model.Objective.WithConstant(_model.Objective.Constant - cutoff)
            : prices?.RowOver(assembly.IsUsed, box, cutoff);
        _ownWork += part is null ? 0 : (prices?.Work ?? 0) + (10L * _model.ColumnCount);
        if (excess is { IsConstant: false })
        {
            assembly.AddRow(
                ComplexSwitches.Optimization, excess.Times(1 / excess.Coefficients.Max(Math.Abs)), double.NegativeInfinity, 0);
        }

        return Run(part is null ? _solver : _partSolver, assembly, form, _options with { Tolerance = tolerance }).Item1;
    }

    /// <summary>Cuts the values off from the cliques that are not semidefinite, and returns the number of cuts.</summary>
    public int Separate(double[] values) => Enumerable.Range(0, _model.Cliques.Length)
        .Where(k => _model.Cliques[k].Dimension > LargestSemidefinite && !_options.Deadline.Expired)
        .Sum(k => Cuts.Separate(k, values));

    private (Relaxed, ConicSolution) Run(ConicSolver solver, ConicAssembly assembly, LinearForm objective, ConicOptions options)
    {
        Method method = _log[ComplexSwitches.Relaxation];
        using Method.Call call = method.Begin();
        assembly.SetObjective(objective);
        ConicProblem problem = assembly.Problem;
        ConicSolution solution = assembly.IsInfeasible
            ? new(ConicStatus.Infeasible) { Bound = double.PositiveInfinity }
            : solver.Solve(problem, options);
        _ownWork += EntryWork * ((5L * problem.Rows.Count) + problem.Cones.Sum(cone => (long)cone.Entries.Length));
        method.Work += solution.Work;
        method.Successes += solution.Status is ConicStatus.Optimal or ConicStatus.Cutoff or ConicStatus.Infeasible ? 1 : 0;
        bool hasPoint = solution.Point.Length == problem.VariableCount && Array.TrueForAll(solution.Point, double.IsFinite);
        return (new(solution.Status, solution.Bound, hasPoint ? assembly.ValuesAt(solution.Point) : null, solution.Objective),
            solution);
    }
}
