using System.Numerics;
using Thalweg.Modeling;

namespace Thalweg;

/// <summary>One of the checked points in <see cref="SolveResult.Solutions"/>.</summary>
public sealed class RankedSolution
{
    private readonly Model _model;
    private readonly double[] _point;

    internal RankedSolution(Model model, double[] point, double objective, double maxViolation) =>
        (_model, _point, Objective, MaxViolation) = (model, point, objective, maxViolation);

    /// <summary>The objective at the point.</summary>
    public double Objective { get; }

    /// <summary>The point's largest constraint violation, scaled as the feasibility check scales it.</summary>
    public double MaxViolation { get; }

    /// <summary>The point, in the order of <see cref="Model.Variables"/>.</summary>
    public IReadOnlyList<double> Values => _point.AsReadOnly();

    /// <summary>The value of a variable or any expression at the point; NaN where the expression is undefined there.</summary>
    /// <exception cref="ArgumentException">A variable is of another model, or was added after the solve began.</exception>
    public double this[Expr expression] => ExprEvaluator.ValueAt(Require.OwnedBy(_model, expression), _point);

    /// <summary>The value of a complex variable or expression at the point.</summary>
    /// <inheritdoc cref="this[Expr]" path="/exception"/>
    public Complex this[ComplexExpr expression] => ComplexExpr.ValueOf(expression, part => this[part]);

    /// <summary>The value of a symmetric matrix at the point.</summary>
    /// <inheritdoc cref="this[Expr]" path="/exception"/>
    public double[,] this[SymmetricMatrix matrix] => SymmetricMatrix.ValueOf(matrix, element => this[element]);

    /// <summary>The value of a Hermitian matrix at the point.</summary>
    /// <inheritdoc cref="this[Expr]" path="/exception"/>
    public Complex[,] this[HermitianMatrix matrix] => HermitianMatrix.ValueOf(matrix, element => this[element]);

    /// <summary>The objective.</summary>
    public override string ToString() => FormattableString.Invariant($"objective {Objective}");
}
