using System.Diagnostics.CodeAnalysis;
using Thalweg.Modeling;

namespace Thalweg;

/// <summary>
/// Adds cone constraints to a model. The expressions may be any; with affine ones the constraint is convex. Each method throws
/// <see cref="ArgumentException"/> for a variable of another model.
/// </summary>
public static class ConeConstraints
{
    private const string Overloads = "No argument converts to the matrix parameter of both overloads.";

    /// <summary>Demands that radius &gt;= |vector|, in the Euclidean norm.</summary>
    public static ConeConstraint AddSecondOrderCone(
        this Model model, Expr radius, IEnumerable<Expr> vector, string? name = null) =>
        model.AddCone(ConeShape.SecondOrder, [radius, .. vector], name);

    /// <summary>Demands that 2 x y &gt;= |vector|^2, with x and y nonnegative.</summary>
    public static ConeConstraint AddRotatedCone(
        this Model model, Expr x, Expr y, IEnumerable<Expr> vector, string? name = null) =>
        model.AddCone(ConeShape.Rotated, [x, y, .. vector], name);

    /// <summary>Demands that x &gt;= y exp(z / y) with y positive, or else that y = 0, x &gt;= 0 and z &lt;= 0.</summary>
    public static ConeConstraint AddExponentialCone(this Model model, Expr x, Expr y, Expr z, string? name = null) =>
        model.AddCone(ConeShape.Exponential, [x, y, z], name);

    /// <summary>Demands that x^exponent y^(1 - exponent) &gt;= |z|, with x and y nonnegative.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The exponent is not strictly between 0 and 1.</exception>
    public static ConeConstraint AddPowerCone(this Model model, Expr x, Expr y, Expr z, double exponent, string? name = null) =>
        exponent is > 0 and < 1
            ? model.AddCone(ConeShape.Power(exponent, 1 - exponent), [x, y, z], name)
            : throw new ArgumentOutOfRangeException(nameof(exponent), exponent, "The exponent must lie between 0 and 1.");

    /// <summary>Demands that a matrix is positive semidefinite.</summary>
    [SuppressMessage("ApiDesign", "RS0026", Justification = Overloads)]
    public static ConeConstraint AddSemidefinite(this Model model, SymmetricMatrix matrix, string? name = null)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        return model.AddCone(ConeShape.Semidefinite(matrix.Order, matrix.Places), matrix.Values, name);
    }

    /// <summary>Demands that a Hermitian matrix is positive semidefinite.</summary>
    [SuppressMessage("ApiDesign", "RS0026", Justification = Overloads)]
    public static ConeConstraint AddSemidefinite(this Model model, HermitianMatrix matrix, string? name = null)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        return model.AddSemidefinite(matrix.ToReal(), name);
    }
}
