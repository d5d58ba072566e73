using System.Runtime.CompilerServices;
using Thalweg.Modeling;

namespace Thalweg;

/// <summary>
/// An immutable expression in the variables of one model. Build one with the arithmetic operators and the static functions;
/// compare two with &lt;=, &gt;= or == to get a <see cref="Relation"/>. A point at which an expression is undefined is
/// infeasible.
/// </summary>
public abstract class Expr
{
    private byte _uses;

    private protected Expr(Opcode opcode, Model? owner)
    {
        Opcode = opcode;
        Owner = owner;
    }

    internal Opcode Opcode { get; }

    /// <summary>The model whose variables appear here; null if none does.</summary>
    internal Model? Owner { get; }

    /// <summary>Whether this is an operand more than once. Only such expressions need remembering during a walk.</summary>
    internal bool IsShared => _uses > 1;

    /// <summary>A constant, which must be finite.</summary>
    public static implicit operator Expr(double value) => new ConstantExpr(value);

    /// <summary>The sum of two expressions.</summary>
    public static Expr operator +(Expr left, Expr right) => new OperationExpr(Opcode.Sum, left, right);

    /// <summary>The difference of two expressions.</summary>
    public static Expr operator -(Expr left, Expr right) => new OperationExpr(Opcode.Subtract, left, right);

    /// <summary>The negative of an expression.</summary>
    public static Expr operator -(Expr value) => new OperationExpr(Opcode.Negate, value);

    /// <summary>The product of two expressions.</summary>
    public static Expr operator *(Expr left, Expr right) => (left, right) switch
    {
        (ConstantExpr constant, Variable variable) => new TermExpr(constant.Value, variable),
        (Variable variable, ConstantExpr constant) => new TermExpr(constant.Value, variable),
        _ => new OperationExpr(Opcode.Multiply, left, right),
    };

    /// <summary>The quotient of two expressions, defined where the divisor is not zero.</summary>
    public static Expr operator /(Expr left, Expr right) => new OperationExpr(Opcode.Divide, left, right);

    /// <summary>The relation that the left side is at most the right.</summary>
    public static Relation operator <=(Expr left, Expr right) => Relation.Compare(left, right, atLeast: false, atMost: true);

    /// <summary>The relation that the left side is at least the right.</summary>
    public static Relation operator >=(Expr left, Expr right) => Relation.Compare(left, right, atLeast: true, atMost: false);

    /// <summary>
    /// The relation that the two sides are equal. To compare references, use <see cref="Equals"/> or <c>is null</c>.
    /// </summary>
    public static Relation operator ==(Expr left, Expr right) => Relation.Compare(left, right, atLeast: true, atMost: true);

    /// <summary>Not supported: the language demands this operator beside ==, but a model cannot state it.</summary>
    [Obsolete("A model cannot state that two expressions differ. Use indicator constraints for the two sides.", error: true)]
    public static Relation operator !=(Expr left, Expr right) => throw new NotSupportedException();

    /// <summary>The sum of any number of expressions; 0 if there are none.</summary>
    public static Expr Sum(params IEnumerable<Expr> terms) => new OperationExpr(Opcode.Sum, [.. terms]);

    /// <summary>The sum of one expression for each item.</summary>
    public static Expr Sum<T>(IEnumerable<T> items, Func<T, Expr> term) => Sum(items.Select(term));

    /// <summary>The smallest of one or more expressions.</summary>
    public static Expr Min(params IEnumerable<Expr> values) => Extreme(Opcode.Min, values);

    /// <summary>The largest of one or more expressions.</summary>
    public static Expr Max(params IEnumerable<Expr> values) => Extreme(Opcode.Max, values);

    /// <summary>
    /// A power. With a constant exponent it is defined where <see cref="Math.Pow"/> is finite; with an exponent that holds a
    /// variable, where the base is positive.
    /// </summary>
    public static Expr Pow(Expr x, Expr exponent) => new OperationExpr(Opcode.Power, x, exponent);

    /// <summary>The function sign(x) |x|^exponent for a positive exponent, as in the head loss of a pipe.</summary>
    public static Expr SignedPow(Expr x, double exponent) => exponent > 0
        ? new OperationExpr(Opcode.SignedPower, x, exponent)
        : throw new ArgumentOutOfRangeException(nameof(exponent), exponent, "The exponent must be positive.");

    /// <summary>The square root, defined for x &gt;= 0.</summary>
    public static Expr Sqrt(Expr x) => new OperationExpr(Opcode.Sqrt, x);

    /// <summary>The exponential function.</summary>
    public static Expr Exp(Expr x) => new OperationExpr(Opcode.Exp, x);

    /// <summary>The natural logarithm, defined for x &gt; 0.</summary>
    public static Expr Log(Expr x) => new OperationExpr(Opcode.Log, x);

    /// <summary>The logarithm to base 10, defined for x &gt; 0.</summary>
    public static Expr Log10(Expr x) => new OperationExpr(Opcode.Log10, x);

    /// <summary>The function x log x, defined for x &gt;= 0 and equal to 0 at 0.</summary>
    public static Expr XLogX(Expr x) => new OperationExpr(Opcode.XLogX, x);

    /// <summary>The absolute value.</summary>
    public static Expr Abs(Expr x) => new OperationExpr(Opcode.Abs, x);

    /// <summary>The sine of an angle in radians.</summary>
    public static Expr Sin(Expr x) => new OperationExpr(Opcode.Sin, x);

    /// <summary>The cosine of an angle in radians.</summary>
    public static Expr Cos(Expr x) => new OperationExpr(Opcode.Cos, x);

    /// <summary>The tangent of an angle in radians.</summary>
    public static Expr Tan(Expr x) => new OperationExpr(Opcode.Tan, x);

    /// <summary>The inverse sine, defined on [-1, 1].</summary>
    public static Expr Asin(Expr x) => new OperationExpr(Opcode.Asin, x);

    /// <summary>The inverse cosine, defined on [-1, 1].</summary>
    public static Expr Acos(Expr x) => new OperationExpr(Opcode.Acos, x);

    /// <summary>The inverse tangent.</summary>
    public static Expr Atan(Expr x) => new OperationExpr(Opcode.Atan, x);

    /// <summary>The hyperbolic sine.</summary>
    public static Expr Sinh(Expr x) => new OperationExpr(Opcode.Sinh, x);

    /// <summary>The hyperbolic cosine.</summary>
    public static Expr Cosh(Expr x) => new OperationExpr(Opcode.Cosh, x);

    /// <summary>The hyperbolic tangent.</summary>
    public static Expr Tanh(Expr x) => new OperationExpr(Opcode.Tanh, x);

    /// <summary>The inverse hyperbolic sine.</summary>
    public static Expr Asinh(Expr x) => new OperationExpr(Opcode.Asinh, x);

    /// <summary>The inverse hyperbolic cosine, defined for x &gt;= 1.</summary>
    public static Expr Acosh(Expr x) => new OperationExpr(Opcode.Acosh, x);

    /// <summary>The inverse hyperbolic tangent, defined strictly between -1 and 1.</summary>
    public static Expr Atanh(Expr x) => new OperationExpr(Opcode.Atanh, x);

    /// <summary>The error function.</summary>
    public static Expr Erf(Expr x) => new OperationExpr(Opcode.Erf, x);

    /// <summary>The relation that this expression lies between two numbers, either of which may be infinite.</summary>
    public Relation Between(double lower, double upper) => new(this, Require.LowerBound(lower), Require.UpperBound(upper));

    /// <summary>Whether the other object is this very expression.</summary>
    public sealed override bool Equals(object? obj) => ReferenceEquals(this, obj);

    /// <inheritdoc/>
    public sealed override int GetHashCode() => RuntimeHelpers.GetHashCode(this);

    internal void CountUse() => _uses = (byte)Math.Min(_uses + 1, 2);

    private static OperationExpr Extreme(Opcode opcode, IEnumerable<Expr> values)
    {
        Expr[] operands = [.. values];
        return operands.Length > 0 ? new(opcode, operands) : throw new ArgumentException("There are no values.", nameof(values));
    }
}
