using System.Runtime.InteropServices;
using Thalweg.Modeling;

namespace Thalweg.Formats.Nl;

/// <summary>
/// Reads the prefix expressions of an .nl file on a stack of its own, and keeps the defined variables they refer to.
/// </summary>
internal sealed class NlExpressionReader(NlScanner scanner, NlLayout layout, Model model)
{
    private readonly Expr?[] _defined = new Expr?[layout.DefinedVariables];
    private readonly Dictionary<int, string> _functionNames = [];
    private readonly SumBuilder _sum = new(model);

    /// <summary>Operators that wait for operands, which gather in the operand list from First up to End.</summary>
    private readonly Stack<(int Code, int First, int End)> _pending = new();

    private readonly List<Expr> _operands = [];

    /// <summary>Reads an F segment. Declaring a function is harmless; only a call is refused.</summary>
    public void ReadFunctionDeclaration()
    {
        int index = scanner.ReadInteger();
        _ = scanner.ReadInteger();
        _ = scanner.ReadInteger();
        _functionNames[index] = scanner.ReadName();
        scanner.EndLine();
    }

    /// <summary>Reads a V segment: linear terms, then an expression.</summary>
    public void ReadDefinedVariable()
    {
        int index = ReadVariableIndex();
        if (index < layout.Variables || _defined[index - layout.Variables] is not null)
        {
            throw scanner.Error($"variable {index} is defined twice");
        }

        int terms = scanner.ReadCount();
        _ = scanner.ReadInteger();
        scanner.EndLine();
        for (int k = 0; k < terms; k++)
        {
            Expr variable = ReadVariable();
            double coefficient = scanner.ReadFinite();
            scanner.EndLine();
            if (variable is Variable plain)
            {
                _sum.Add(coefficient, plain.Index);
            }
            else
            {
                _sum.Add(coefficient * variable);
            }
        }

        _sum.Add(Read());
        _defined[index - layout.Variables] = new OperationExpr(Opcode.Defined, _sum.Take());
    }

    public Expr Read()
    {
        do
        {
            ReadNode();
            while (_pending.TryPeek(out (int Code, int First, int End) top) && _operands.Count == top.End)
            {
                _pending.Pop();
                Reduce(top.Code, top.First);
            }

            scanner.EndLine();
        }
        while (_pending.Count > 0);

        Expr result = _operands[0];
        _operands.Clear();
        return result;
    }

    private void ReadNode()
    {
        switch (scanner.ReadKey())
        {
            case 'o':
                ReadOperator();
                break;
            case 'v':
                _operands.Add(ReadVariable());
                break;
            case ('n' or 'l' or 's') and var key:
                _operands.Add(scanner.ReadConstant(key));
                break;
            case 'f':
                string name = _functionNames.GetValueOrDefault(scanner.ReadInteger(), "undeclared");
                throw scanner.Error($"the external function {InputFile.Quote(name)} is not supported");
            case 'h':
                throw scanner.Error("strings in expressions are not supported");
            case var key:
                throw scanner.Unexpected(key, "an operator, a variable or a constant");
        }
    }

    private void ReadOperator()
    {
        int code = scanner.ReadInteger();
        long count = NlOperators.ArityOf(code);
        if (count == 0)
        {
            throw scanner.Error(NlOperators.UnsupportedName(code) is { } name
                ? $"the operator '{name}' (o{code}) is not supported"
                : $"unknown operator o{code}");
        }

        if (count == NlOperators.Counted)
        {
            scanner.EndLine();
            count = scanner.ReadCount() * (code == NlOperators.PiecewiseLinear ? 2L : 1L);
            if (count == 0 && code != NlOperators.Sum)
            {
                throw scanner.Error($"the operator o{code} has no operands");
            }
        }

        _pending.Push((code, _operands.Count, (int)Math.Min(_operands.Count + count, int.MaxValue)));
    }

    private void Reduce(int code, int first)
    {
        ReadOnlySpan<Expr> operands = CollectionsMarshal.AsSpan(_operands)[first..];
        if (code == NlOperators.PiecewiseLinear && !NlOperators.ArePieces(operands[..^1]))
        {
            throw scanner.Error("a piecewise-linear term needs constant slopes and ascending breakpoints");
        }

        Expr result = NlOperators.Build(code, operands);
        CollectionsMarshal.SetCount(_operands, first);
        _operands.Add(result);
    }

    private int ReadVariableIndex() => scanner.ReadIndex(layout.Variables + layout.DefinedVariables, "variable");

    private Expr ReadVariable()
    {
        int index = ReadVariableIndex();
        return index < layout.Variables
            ? model.Variables[index]
            : _defined[index - layout.Variables] ?? throw scanner.Error($"variable {index} is used before it is defined");
    }
}
