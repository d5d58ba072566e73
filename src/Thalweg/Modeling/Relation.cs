using Thalweg.Modeling;

namespace Thalweg;

/// <summary>
/// A comparison of expressions, such as <c>x + y &lt;= 1</c>. It takes effect when passed to
/// <see cref="Model.Add(Relation, string)"/>.
/// </summary>
public sealed class Relation
{
    internal Relation(Expr body, double lower, double upper)
    {
        Body = body;
        Lower = lower;
        Upper = upper;
    }

    internal Expr Body { get; }

    internal double Lower { get; }

    internal double Upper { get; }

    internal static Relation Compare(Expr left, Expr right, bool atLeast, bool atMost)
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        if (left is ConstantExpr && right is not ConstantExpr)
        {
            return Compare(right, left, atLeast: atMost, atMost: atLeast);
        }

        (Expr body, double side) = right is ConstantExpr constant ? (left, constant.Value) : (left - right, 0);
        return new(body, atLeast ? side : double.NegativeInfinity, atMost ? side : double.PositiveInfinity);
    }
}
