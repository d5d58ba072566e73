using System.Numerics;
using System.Runtime.CompilerServices;
using Thalweg.Modeling;

namespace Thalweg;

/// <summary>
/// An immutable complex expression, held as its real and imaginary parts. Numbers, <see cref="Complex"/> constants and real
/// expressions convert to one, so they mix freely with it in arithmetic.
/// </summary>
public class ComplexExpr
{
    /// <summary>The expression real + i imaginary.</summary>
    public ComplexExpr(Expr real, Expr imaginary)
    {
        ArgumentNullException.ThrowIfNull(real);
        ArgumentNullException.ThrowIfNull(imaginary);
        (Real, Imaginary) = (real, imaginary);
    }

    /// <summary>The real part.</summary>
    public Expr Real { get; }

    /// <summary>The imaginary part.</summary>
    public Expr Imaginary { get; }

    /// <summary>The complex conjugate.</summary>
    public ComplexExpr Conjugate => new(Real, Folded.Times(-1, Imaginary));

    /// <summary>The square of the modulus.</summary>
    public Expr SquaredModulus => Folded.Plus(Folded.Square(Real), Folded.Square(Imaginary));

    /// <summary>The modulus, or absolute value.</summary>
    public Expr Modulus => Expr.Sqrt(SquaredModulus);

    /// <summary>A real expression.</summary>
    public static implicit operator ComplexExpr(Expr value) => new(value, 0);

    /// <summary>A real constant, which must be finite.</summary>
    public static implicit operator ComplexExpr(double value) => new(value, 0);

    /// <summary>A complex constant, which must be finite.</summary>
    public static implicit operator ComplexExpr(Complex value) => new(value.Real, value.Imaginary);

    /// <summary>The sum of two expressions.</summary>
    public static ComplexExpr operator +(ComplexExpr left, ComplexExpr right) =>
        new(Folded.Plus(left.Real, right.Real), Folded.Plus(left.Imaginary, right.Imaginary));

    /// <summary>The difference of two expressions.</summary>
    public static ComplexExpr operator -(ComplexExpr left, ComplexExpr right) => left + -right;

    /// <summary>The negative of an expression.</summary>
    public static ComplexExpr operator -(ComplexExpr value) =>
        new(Folded.Times(-1, value.Real), Folded.Times(-1, value.Imaginary));

    /// <summary>The product of two expressions.</summary>
    public static ComplexExpr operator *(ComplexExpr left, ComplexExpr right) => AffineProduct.Of(left, right) ?? new(
        Folded.Plus(Folded.Times(left.Real, right.Real), Folded.Times(-1, Folded.Times(left.Imaginary, right.Imaginary))),
        Folded.Plus(Folded.Times(left.Real, right.Imaginary), Folded.Times(left.Imaginary, right.Real)));

    /// <summary>The quotient by a constant.</summary>
    /// <exception cref="DivideByZeroException">The constant is zero.</exception>
    public static ComplexExpr operator /(ComplexExpr left, Complex right) =>
        right == Complex.Zero ? throw new DivideByZeroException() : left * (ComplexExpr)Complex.Reciprocal(right);

    /// <summary>
    /// The equation between the two sides. To compare references, use <see cref="Equals"/> or <c>is null</c>.
    /// </summary>
    public static ComplexEquation operator ==(ComplexExpr left, ComplexExpr right) =>
        new(left.Real == right.Real, left.Imaginary == right.Imaginary);

    /// <summary>Not supported: the language demands this operator beside ==, but a model cannot state it.</summary>
    [Obsolete("A model cannot state that two expressions differ.", error: true)]
    public static ComplexEquation operator !=(ComplexExpr left, ComplexExpr right) => throw new NotSupportedException();

    /// <summary>The sum of any number of expressions; 0 if there are none.</summary>
    public static ComplexExpr Sum(params IEnumerable<ComplexExpr> terms)
    {
        ComplexExpr[] all = [.. terms];
        return new(Folded.Sum(all.Select(term => term.Real)), Folded.Sum(all.Select(term => term.Imaginary)));
    }

    /// <summary>The sum of one expression for each item.</summary>
    public static ComplexExpr Sum<T>(IEnumerable<T> items, Func<T, ComplexExpr> term) => Sum(items.Select(term));

    /// <summary>Whether the other object is this very expression.</summary>
    public sealed override bool Equals(object? obj) => ReferenceEquals(this, obj);

    /// <inheritdoc/>
    public sealed override int GetHashCode() => RuntimeHelpers.GetHashCode(this);

    internal static Complex ValueOf(ComplexExpr expression, Func<Expr, double> valueOf)
    {
        ArgumentNullException.ThrowIfNull(expression);
        return new(valueOf(expression.Real), valueOf(expression.Imaginary));
    }
}
