namespace Thalweg.Modeling;

/// <summary>
/// Arithmetic that folds constants, for expressions that the library writes on the user's behalf. A zero factor removes the other
/// factor; a complex product uses each part twice, so only a product with the number 0 itself loses a domain.
/// </summary>
internal static class Folded
{
    public static Expr Plus(Expr left, Expr right) => (left, right) switch
    {
        (ConstantExpr first, ConstantExpr second) => first.Value + second.Value,
        (ConstantExpr { Value: 0 }, _) => right,
        (_, ConstantExpr { Value: 0 }) => left,
        _ => left + right,
    };

    public static Expr Times(Expr left, Expr right) => (left, right) switch
    {
        (ConstantExpr first, ConstantExpr second) => (first.Value * second.Value) + 0.0,
        (ConstantExpr { Value: 0 }, _) => left,
        (ConstantExpr { Value: 1 }, _) => right,
        (ConstantExpr factor, TermExpr term) => new TermExpr(factor.Value * term.Coefficient, term.Variable),
        (ConstantExpr { Value: -1 }, OperationExpr) => -right,
        (_, ConstantExpr) => Times(right, left),
        _ => left * right,
    };

    public static Expr Square(Expr x) => x is ConstantExpr ? Times(x, x) : Expr.Pow(x, 2);

    public static Expr Sum(IEnumerable<Expr> terms) => terms.Where(term => term is not ConstantExpr { Value: 0 }).ToArray() switch
    {
        [] => 0,
        [var only] => only,
        var several => new OperationExpr(Opcode.Sum, several),
    };
}
