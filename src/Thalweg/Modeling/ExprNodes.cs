namespace Thalweg.Modeling;

internal sealed class ConstantExpr(double value) : Expr(Opcode.Constant, null)
{
    public double Value { get; } = Require.Finite(value);
}

/// <summary>A coefficient times a variable.</summary>
internal sealed class TermExpr(double coefficient, Variable variable) : Expr(Opcode.Term, variable.Owner)
{
    public double Coefficient { get; } = Require.Finite(coefficient);

    public Variable Variable { get; } = variable;
}

/// <summary>
/// A sum of terms in the compact form that readers build. It keeps the arrays; variables may repeat, in any order.
/// </summary>
internal sealed class LinearExpr(Model owner, int[] variables, double[] coefficients) : Expr(Opcode.Linear, owner)
{
    public int[] Variables { get; } = variables;

    public double[] Coefficients { get; } = coefficients;
}

/// <summary>An operation on other expressions. It keeps the array.</summary>
internal sealed class OperationExpr(Opcode opcode, params Expr[] operands) : Expr(opcode, Adopt(operands))
{
    public Expr[] Operands { get; } = operands;

    private static Model? Adopt(Expr[] operands)
    {
        Model? owner = null;
        foreach (Expr operand in operands)
        {
            ArgumentNullException.ThrowIfNull(operand);
            if (owner is not null && operand.Owner is not null && operand.Owner != owner)
            {
                throw new ArgumentException("An expression cannot join variables of different models.");
            }

            owner ??= operand.Owner;
            operand.CountUse();
        }

        return owner;
    }
}
