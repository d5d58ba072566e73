using Thalweg.Numerics;

namespace Thalweg.Modeling;

/// <summary>
/// Evaluates expressions exactly as written, sharing nothing with the solver's own operators. Undefined values are NaN.
/// </summary>
internal sealed class ExprEvaluator(ExprProgram program)
{
    private readonly double[] _values = new double[program.Count];
    private readonly double[] _summands = new double[program.Count];

    /// <summary>The value of one expression at a solve's point.</summary>
    /// <exception cref="ArgumentException">The point has no value for one of its variables.</exception>
    public static double ValueAt(Expr expression, double[] point)
    {
        if (expression is Variable variable && variable.Index < point.Length)
        {
            return point[variable.Index];
        }

        var steps = new ExprProgram([expression]);
        for (int step = 0; step < steps.Count; step++)
        {
            if (((steps[step] as TermExpr)?.Variable ?? steps[step] as Variable) is { } used && used.Index >= point.Length)
            {
                throw new ArgumentException($"The variable '{used.Name}' was added after the solve.", nameof(expression));
            }
        }

        var evaluator = new ExprEvaluator(steps);
        evaluator.Evaluate(point);
        return evaluator.ValueOf(0);
    }

    public double ValueOf(int root) => _values[program.Roots[root]];

    /// <summary>The largest magnitude among the parts that +, - and sum join at the top of the expression.</summary>
    public double LargestSummandOf(int root) => _summands[program.Roots[root]];

    public void Evaluate(ReadOnlySpan<double> point)
    {
        for (int step = 0; step < program.Count; step++)
        {
            Expr expr = program[step];
            (double value, double summand) = expr.Opcode switch
            {
                Opcode.Constant => Single(((ConstantExpr)expr).Value),
                Opcode.Variable => Single(point[((Variable)expr).Index]),
                Opcode.Term => Single(((TermExpr)expr).Coefficient * point[((TermExpr)expr).Variable.Index]),
                Opcode.Linear => Linear((LinearExpr)expr, point),
                Opcode.Sum or Opcode.Subtract or Opcode.Negate => Sum(expr.Opcode, program.OperandsOf(step)),
                _ => Single(Apply(expr.Opcode, program.OperandsOf(step))),
            };
            _values[step] = double.IsFinite(value) ? value : double.NaN;
            _summands[step] = summand;
        }
    }

    private static (double Value, double Summand) Single(double value) => (value, Math.Abs(value));

    private static (double Value, double Summand) Linear(LinearExpr expr, ReadOnlySpan<double> point)
    {
        var sum = default(CompensatedSum);
        for (int k = 0; k < expr.Variables.Length; k++)
        {
            sum.Add(expr.Coefficients[k] * point[expr.Variables[k]]);
        }

        return (sum.Value, sum.LargestTerm);
    }

    private (double Value, double Summand) Sum(Opcode opcode, ReadOnlySpan<int> operands)
    {
        var sum = default(CompensatedSum);
        double summand = 0;
        for (int k = 0; k < operands.Length; k++)
        {
            bool negated = opcode == Opcode.Negate || (opcode == Opcode.Subtract && k == 1);
            sum.Add(negated ? -_values[operands[k]] : _values[operands[k]]);
            summand = Math.Max(summand, _summands[operands[k]]);
        }

        return (sum.Value, summand);
    }

    private double Apply(Opcode opcode, ReadOnlySpan<int> operands)
    {
        double x = _values[operands[0]];
        if (double.IsNaN(x))
        {
            return double.NaN;
        }

        switch (opcode)
        {
            case Opcode.IfThenElse:
                return _values[operands[x != 0 ? 1 : 2]];
            case Opcode.Power when x <= 0 && program[operands[1]].Owner is not null:
                return double.NaN;
            case Opcode.Min or Opcode.Max:
                break;
            default:
                if (operands.Length == 1)
                {
                    return Unary(opcode, x);
                }

                break;
        }

        foreach (int operand in operands[1..])
        {
            x = Binary(opcode, x, _values[operand]);
        }

        return x;
    }

    private static double Unary(Opcode opcode, double x) => opcode switch
    {
        Opcode.Sqrt => Math.Sqrt(x),
        Opcode.Exp => Math.Exp(x),
        Opcode.Log => Math.Log(x),
        Opcode.Log10 => Math.Log10(x),
        Opcode.XLogX => x == 0 ? 0 : x * Math.Log(x),
        Opcode.Abs => Math.Abs(x),
        Opcode.Sin => Math.Sin(x),
        Opcode.Cos => Math.Cos(x),
        Opcode.Tan => Math.Tan(x),
        Opcode.Asin => Math.Asin(x),
        Opcode.Acos => Math.Acos(x),
        Opcode.Atan => Math.Atan(x),
        Opcode.Sinh => Math.Sinh(x),
        Opcode.Cosh => Math.Cosh(x),
        Opcode.Tanh => Math.Tanh(x),
        Opcode.Asinh => Math.Asinh(x),
        Opcode.Acosh => Math.Acosh(x),
        Opcode.Atanh => Math.Atanh(x),
        Opcode.Erf => SpecialFunctions.Erf(x),
        Opcode.Floor => Math.Floor(x),
        Opcode.Ceiling => Math.Ceiling(x),
        Opcode.Not => Truth(x == 0),
        Opcode.Defined => x,
        _ => throw new ArgumentOutOfRangeException(nameof(opcode)),
    };

    private static double Binary(Opcode opcode, double x, double y) => opcode switch
    {
        Opcode.And when x == 0 => 0,
        Opcode.Or when x != 0 => 1,
        _ when double.IsNaN(x) || double.IsNaN(y) => double.NaN,
        Opcode.Multiply => x * y,
        Opcode.Divide => x / y,
        Opcode.Power => Math.Pow(x, y),
        Opcode.SignedPower => Math.CopySign(Math.Pow(Math.Abs(x), y), x),
        Opcode.Min => Math.Min(x, y),
        Opcode.Max => Math.Max(x, y),
        Opcode.Atan2 => Math.Atan2(x, y),
        Opcode.Less => Truth(x < y),
        Opcode.LessOrEqual => Truth(x <= y),
        Opcode.Equal => Truth(x == y),
        Opcode.And or Opcode.Or => Truth(y != 0),
        _ => throw new ArgumentOutOfRangeException(nameof(opcode)),
    };

    private static double Truth(bool value) => value ? 1 : 0;
}
