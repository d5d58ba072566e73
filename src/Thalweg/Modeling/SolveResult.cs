using System.Numerics;
using Thalweg.Modeling;
using Thalweg.Numerics;

namespace Thalweg;

/// <summary>
/// What a solve found: a status, the best checked point if there is one, and a bound on the best possible objective.
/// </summary>
public sealed class SolveResult
{
    private readonly Model _model;
    private readonly double[]? _point;

    internal SolveResult(Model model, double[]? point)
    {
        _model = model;
        _point = point;
    }

    /// <summary>How the solve ended.</summary>
    public SolveStatus Status { get; internal init; }

    /// <summary>The objective at the point; null if there is no point.</summary>
    public double? Objective { get; internal init; }

    /// <summary>
    /// No point is better than this: a lower bound when minimising, an upper one when maximising. It may be infinite.
    /// </summary>
    public double Bound { get; internal init; }

    /// <summary>The bound before any branching.</summary>
    public double RootBound { get; internal init; }

    /// <summary>|objective - bound| / max(|objective|, 0.01); infinite without a point or a finite bound.</summary>
    public double Gap => GapOf(Objective, Bound);

    /// <summary>The tree nodes solved.</summary>
    public long Nodes { get; internal init; }

    /// <summary>The wall-clock time of the solve.</summary>
    public TimeSpan Elapsed { get; internal init; }

    /// <summary>
    /// The point's largest constraint violation, scaled as the feasibility check scales it; null if there is no point.
    /// </summary>
    public double? MaxViolation { get; internal init; }

    /// <summary>The error in the first-order optimality conditions where a local solve ended; null for other methods.</summary>
    public double? KktError { get; internal init; }

    /// <summary>Why the solve proved nothing, or a caveat on its answer; otherwise null.</summary>
    public string? Message { get; internal init; }

    /// <summary>Whether there is a checked point.</summary>
    public bool HasSolution => _point is not null;

    /// <summary>The point, in the order of <see cref="Model.Variables"/>; empty if there is none.</summary>
    public IReadOnlyList<double> Values => (_point ?? []).AsReadOnly();

    /// <summary>
    /// The best checked points, best first: at most <see cref="SolveOptions.SolutionCount"/>, no two with the same values of the
    /// integer variables. When the status is optimal, each is within the gap of the best for its integer values, and any integer
    /// values that are missing are infeasible or, if the list is full, no better than the last within the gap.
    /// </summary>
    public IReadOnlyList<RankedSolution> Solutions
    {
        get => field ??= _point is null ? [] : [new(_model, _point, Objective!.Value, MaxViolation!.Value)];
        internal init;
    }

    /// <summary>
    /// For each constraint, the rate at which the objective changes as its active side rises. Null where duals do not exist: they
    /// need a point of a continuous model at which the first-order conditions hold, and no lazy constraints.
    /// </summary>
    public IReadOnlyDictionary<Constraint, double>? Duals => LazyDuals?.Value;

    internal Lazy<IReadOnlyDictionary<Constraint, double>?>? LazyDuals { get; init; }

    /// <summary>What each method that ran did and cost.</summary>
    internal IReadOnlyList<Method> Statistics { get; init; } = [];

    /// <summary>The value of a variable or any expression at the point; NaN where the expression is undefined there.</summary>
    /// <exception cref="InvalidOperationException">There is no point.</exception>
    /// <exception cref="ArgumentException">A variable is of another model, or was added after the solve began.</exception>
    public double this[Expr expression]
    {
        get
        {
            Require.OwnedBy(_model, expression);
            double[] point = _point ?? throw new InvalidOperationException($"The solve found no point; its status is {Status}.");
            return ExprEvaluator.ValueAt(expression, point);
        }
    }

    /// <summary>The value of a complex variable or expression at the point.</summary>
    /// <inheritdoc cref="this[Expr]" path="/exception"/>
    public Complex this[ComplexExpr expression] => ComplexExpr.ValueOf(expression, part => this[part]);

    /// <summary>The value of a symmetric matrix at the point.</summary>
    /// <inheritdoc cref="this[Expr]" path="/exception"/>
    public double[,] this[SymmetricMatrix matrix] => SymmetricMatrix.ValueOf(matrix, element => this[element]);

    /// <summary>The value of a Hermitian matrix at the point.</summary>
    /// <inheritdoc cref="this[Expr]" path="/exception"/>
    public Complex[,] this[HermitianMatrix matrix] => HermitianMatrix.ValueOf(matrix, element => this[element]);

    /// <summary>The status, objective and bound.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"{Status}: objective {(object?)Objective ?? "none"}, bound {Bound}");

    // The floor of 0.01 is the ratio of the default gaps, so that a default solve is optimal just when this is at most 1e-4.
    internal static double GapOf(double? objective, double bound) =>
        objective is { } value ? Math.Abs(value - bound) / Math.Max(Math.Abs(value), 0.01) : double.PositiveInfinity;
}
