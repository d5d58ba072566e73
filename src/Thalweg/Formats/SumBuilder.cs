using Thalweg.Modeling;

namespace Thalweg.Formats;

/// <summary>
/// Gathers the summands of one row or objective into a compact expression. Terms with a zero coefficient are left out.
/// </summary>
internal sealed class SumBuilder(Model model)
{
    private readonly List<int> _variables = [];
    private readonly List<double> _coefficients = [];
    private readonly List<Expr> _others = [];

    public void Add(double coefficient, int variable)
    {
        if (coefficient != 0)
        {
            _variables.Add(variable);
            _coefficients.Add(coefficient);
        }
    }

    public void Add(double coefficient, int first, int second)
    {
        if (coefficient != 0)
        {
            Expr product = model.Variables[first] * model.Variables[second];
            _others.Add(coefficient == 1 ? product : coefficient * product);
        }
    }

    public void Add(Expr summand)
    {
        if (summand is not ConstantExpr { Value: 0 })
        {
            _others.Add(summand);
        }
    }

    /// <summary>The sum so far. The builder starts again from nothing.</summary>
    public Expr Take()
    {
        if (_variables.Count > 0)
        {
            _others.Add(new LinearExpr(model, [.. _variables], [.. _coefficients]));
        }

        Expr sum = _others switch
        {
            [] => 0,
            [var only] => only,
            _ => new OperationExpr(Opcode.Sum, [.. _others]),
        };
        _variables.Clear();
        _coefficients.Clear();
        _others.Clear();
        return sum;
    }
}
