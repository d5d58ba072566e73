using Thalweg.Expressions;
using Thalweg.Expressions.Operators;
using Thalweg.Modeling;
using Thalweg.Numerics;

namespace Thalweg.Solving;

/// <summary>
/// Turns written expressions into forms on a graph. A linear step whose only use is in another linear step gets no form of its
/// own, so a sum built one term at a time costs its length.
/// </summary>
internal sealed class ExprTranslator
{
    private readonly ExprProgram _program;
    private readonly GraphBuilder _builder;
    private readonly LinearForm?[] _forms;
    private readonly FormAccumulator _sum = new();
    private readonly Stack<(int Step, double Factor)> _pending = new();

    public ExprTranslator(ExprProgram program, GraphBuilder builder, Deadline? deadline = null)
    {
        _program = program;
        _builder = builder;
        _forms = new LinearForm?[program.Count];

        // A use in a linear step counts 1 and any other use 2, so a total of 1 marks the steps that are absorbed.
        int[] uses = new int[program.Count];
        Array.ForEach(program.Roots, root => uses[root] += 2);
        for (int step = 0; step < program.Count; step++)
        {
            deadline?.Poll(step);
            int weight = IsLinear(step) ? 1 : 2;
            foreach (int operand in program.OperandsOf(step))
            {
                uses[operand] += weight;
            }
        }

        for (int step = 0; step < program.Count; step++)
        {
            deadline?.Poll(step);
            _forms[step] = !IsLinear(step) ? Operation(step) : uses[step] > 1 ? Collect(step) : null;
        }
    }

    public LinearForm FormOf(int root) => _forms[_program.Roots[root]]!;

    private bool IsLinear(int step) => _program[step].Opcode switch
    {
        Opcode.Constant or Opcode.Variable or Opcode.Term or Opcode.Linear => true,
        Opcode.Sum or Opcode.Subtract or Opcode.Negate or Opcode.Defined => true,
        Opcode.Multiply => ((OperationExpr)_program[step]).Operands is [ConstantExpr, _] or [_, ConstantExpr],
        Opcode.Divide => ((OperationExpr)_program[step]).Operands is [_, ConstantExpr { Value: not 0 }],
        _ => false,
    };

    private LinearForm Collect(int top)
    {
        _pending.Push((top, 1));
        while (_pending.TryPop(out (int Step, double Factor) next))
        {
            if (_forms[next.Step] is { } form)
            {
                _sum.Add(form, next.Factor);
            }
            else
            {
                Expand(next.Step, next.Factor);
            }
        }

        return _sum.Take();
    }

    private void Expand(int step, double factor)
    {
        ReadOnlySpan<int> operands = _program.OperandsOf(step);
        switch (_program[step])
        {
            case ConstantExpr constant:
                _sum.AddConstant(factor * constant.Value);
                break;
            case Variable variable:
                _sum.Add(variable.Index, factor);
                break;
            case TermExpr term:
                _sum.Add(term.Variable.Index, factor * term.Coefficient);
                break;
            case LinearExpr linear:
                for (int k = 0; k < linear.Variables.Length; k++)
                {
                    _sum.Add(linear.Variables[k], factor * linear.Coefficients[k]);
                }

                break;
            case OperationExpr { Opcode: Opcode.Multiply, Operands: [ConstantExpr left, _] }:
                _pending.Push((operands[1], factor * left.Value));
                break;
            case OperationExpr { Opcode: Opcode.Multiply or Opcode.Divide, Operands: [_, ConstantExpr right] } scaled:
                _pending.Push((operands[0], scaled.Opcode == Opcode.Multiply ? factor * right.Value : factor / right.Value));
                break;
            case { Opcode: var opcode }:
                for (int k = 0; k < operands.Length; k++)
                {
                    _pending.Push(
                        (operands[k], opcode == Opcode.Negate || (opcode == Opcode.Subtract && k == 1) ? -factor : factor));
                }

                break;
        }
    }

    private LinearForm Operation(int step)
    {
        int[] operands = _program.OperandsOf(step).ToArray();
        LinearForm[] arguments = Array.ConvertAll(operands, operand => _forms[operand]!);
        LinearForm x = arguments[0], y = arguments[^1], one = LinearForm.Of(1);
        return _program[step].Opcode switch
        {
            Opcode.Multiply => _builder.Multiply(x, y),
            Opcode.Divide => _builder.Multiply(x, _builder.Power(y, -1)),
            Opcode.Power when _program[operands[1]].Owner is null && y.IsConstant => _builder.Power(x, y.Constant),
            Opcode.Power => _builder.Apply(new Exp(), _builder.Multiply(y, _builder.Apply(new Log(), x))),
            Opcode.SignedPower => y.Constant == 1 ? x : _builder.Apply(new SignedPower(y.Constant), x),
            Opcode.Sqrt => _builder.Power(x, 0.5),
            Opcode.Log10 => _builder.Apply(new Log(), x).Times(1 / Math.Log(10)),
            Opcode.Max => _builder.Maximum(arguments),
            Opcode.Min => _builder.Maximum(Array.ConvertAll(arguments, argument => argument.Times(-1))).Times(-1),
            Opcode.Atan2 => Angle(x, y),
            Opcode.Less => Test(StepKind.Positive, _builder.Add(y, x, -1)),
            Opcode.LessOrEqual => Test(StepKind.NonNegative, _builder.Add(y, x, -1)),
            Opcode.Equal => Test(StepKind.Zero, _builder.Add(y, x, -1)),
            Opcode.Not => Test(StepKind.Zero, x),
            Opcode.And => _builder.Conditional(x, _builder.Conditional(y, one, LinearForm.Zero), LinearForm.Zero),
            Opcode.Or => _builder.Conditional(x, one, _builder.Conditional(y, one, LinearForm.Zero)),
            Opcode.IfThenElse => _builder.Conditional(x, arguments[1], y),
            var opcode => _builder.Apply(OperatorOf(opcode), x),
        };
    }

    private LinearForm Test(StepKind kind, LinearForm x) => _builder.Apply(new Step(kind), x);

    /// <summary>
    /// atan2(y, x): atan(y / x) right of the y axis, and elsewhere +-pi/2 - atan(x / y), or pi on the negative x axis.
    /// </summary>
    private LinearForm Angle(LinearForm y, LinearForm x)
    {
        LinearForm Slope(LinearForm rise, LinearForm run) =>
            _builder.Apply(new Atan(), _builder.Multiply(rise, _builder.Power(run, -1)));
        LinearForm rightAngle = _builder.Add(LinearForm.Of(-Math.PI / 2), Test(StepKind.Positive, y), Math.PI);
        LinearForm onAxis = Test(StepKind.Positive, x.Times(-1)).Times(Math.PI);
        return _builder.Conditional(
            Test(StepKind.Positive, x), Slope(y, x), _builder.Conditional(y, _builder.Add(rightAngle, Slope(x, y), -1), onAxis));
    }

    private static UnaryOperator OperatorOf(Opcode opcode) => opcode switch
    {
        Opcode.Exp => new Exp(),
        Opcode.Log => new Log(),
        Opcode.XLogX => new XLogX(),
        Opcode.Abs => new Abs(),
        Opcode.Sin => new Sin(),
        Opcode.Cos => new Cos(),
        Opcode.Tan => new Tan(),
        Opcode.Asin => new Asin(),
        Opcode.Acos => new Acos(),
        Opcode.Atan => new Atan(),
        Opcode.Sinh => new Sinh(),
        Opcode.Cosh => new Cosh(),
        Opcode.Tanh => new Tanh(),
        Opcode.Asinh => new Asinh(),
        Opcode.Acosh => new Acosh(),
        Opcode.Atanh => new Atanh(),
        Opcode.Erf => new Erf(),
        Opcode.Floor => new Floor(),
        Opcode.Ceiling => new Ceiling(),
        _ => throw new ArgumentOutOfRangeException(nameof(opcode)),
    };
}
