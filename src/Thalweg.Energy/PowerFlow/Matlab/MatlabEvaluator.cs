namespace Thalweg.Energy.PowerFlow.Matlab;

/// <summary>
/// Evaluates an expression while reading it, by precedence climbing. Only brackets and signs recurse, to a fixed depth. Directly
/// between brackets a blank separates entries, so [1 -2] has two and [1 - 2] has one.
/// </summary>
internal sealed class MatlabEvaluator(MatlabScanner scanner, ArrayBudget budget, Func<string, MatlabArray?> lookUp)
{
    private const int DeepestNesting = 40;
    private const int RangePrecedence = 4;

    private readonly MatlabArithmetic _arithmetic = new(budget);
    private readonly MatlabIndexing _indexing = new(budget);
    private bool _inTable;
    private int _depth;

    /// <summary>What 'end' stands for in the subscript that is being read.</summary>
    private int? _end;

    public MatlabArray Expression() => Binary(1);

    /// <summary>Reads from an opening to a closing parenthesis. A lone colon gives null.</summary>
    public List<MatlabArray?> Subscripts(MatlabArray? indexed)
    {
        (bool inTable, int? end) = (_inTable, _end);
        _inTable = false;
        List<MatlabArray?> subscripts = [];
        bool isOnly = indexed is { Columns: not 1 } && !HasSecondSubscript();
        scanner.Expect("(");
        while (scanner.Symbol != ")" && (subscripts.Count == 0 || scanner.Take(",")))
        {
            _end = indexed is null ? end : isOnly ? indexed.Count : subscripts.Count == 0 ? indexed.Rows : indexed.Columns;
            subscripts.Add(indexed is not null && scanner.Take(":") ? null : Expression());
        }

        scanner.Expect(")");
        (_inTable, _end) = (inTable, end);
        return subscripts;
    }

    private static int Precedence(string symbol) => symbol switch
    {
        "|" => 1,
        "&" => 2,
        "<" or "<=" or ">" or ">=" or "==" or "~=" => 3,
        ":" => RangePrecedence,
        "+" or "-" => 5,
        "*" or "/" or ".*" or "./" => 6,
        _ => 0,
    };

    private bool HasSecondSubscript()
    {
        MatlabScanner ahead = scanner.Fork();
        int depth = 0;
        do
        {
            depth += ahead.Symbol is "(" or "[" or "{" ? 1 : ahead.Symbol is ")" or "]" or "}" ? -1 : 0;
            ahead.Advance();
        }
        while (depth > 0 && ahead.Kind != TokenKind.EndOfFile && (depth, ahead.Symbol) != (1, ","));

        return depth == 1 && ahead.Symbol == ",";
    }

    private MatlabArray Binary(int least)
    {
        MatlabArray left = Signed(withPowers: true);
        while (Precedence(scanner.Symbol) is var precedence && precedence >= least
            && !(_inTable && scanner.Symbol is "+" or "-" && scanner.BlankBefore && !scanner.BlankAfter))
        {
            string symbol = scanner.Symbol;
            scanner.Advance();
            MatlabArray right = Binary(precedence + 1);
            left = precedence != RangePrecedence ? _arithmetic.Binary(symbol, left, right)
                : scanner.Take(":") ? _arithmetic.Range(left.AsScalar(), right.AsScalar(), Binary(precedence + 1).AsScalar())
                : _arithmetic.Range(left.AsScalar(), 1, right.AsScalar());
        }

        return left;
    }

    /// <summary>A power binds more tightly than a sign before it, and powers group from the left.</summary>
    private MatlabArray Signed(bool withPowers)
    {
        if (++_depth > DeepestNesting)
        {
            throw new MatlabException($"an expression is nested more than {DeepestNesting} deep");
        }

        MatlabArray value;
        if (scanner.Symbol is ("-" or "+" or "~" or "!") and var sign)
        {
            scanner.Advance();
            value = _arithmetic.Unary(sign, Signed(withPowers));
        }
        else
        {
            value = Primary();
            while (withPowers && scanner.Symbol is ("^" or ".^" or "'") and var symbol)
            {
                scanner.Advance();
                value = symbol == "'"
                    ? _arithmetic.Transpose(value)
                    : _arithmetic.Binary(symbol, value, Signed(withPowers: false));
            }
        }

        _depth--;
        return value;
    }

    private MatlabArray Primary()
    {
        if (scanner.Kind is TokenKind.Number or TokenKind.Text || (_end is not null && scanner.IsName("end"u8)))
        {
            MatlabArray value = scanner.Kind == TokenKind.Text
                ? MatlabArray.Text(scanner.Text())
                : MatlabArray.Scalar(scanner.Kind == TokenKind.Number ? scanner.File.Number(scanner.Word) : _end!.Value);
            scanner.Advance();
            return value;
        }

        return scanner.Symbol switch
        {
            "(" => Subscripts(null) is [{ } inner] ? inner : throw new MatlabException("parentheses must hold one value"),
            "[" => Table("]"),
            "{" => Table("}"),
            _ => scanner.Kind == TokenKind.Name ? Named() : throw scanner.Unexpected("a value"),
        };
    }

    private MatlabArray Named()
    {
        string name = scanner.TakeName();
        bool hasArguments = scanner.Symbol == "(" && !(_inTable && scanner.BlankBefore);
        return lookUp(name) is { } variable
            ? hasArguments ? _indexing.Read(variable, Subscripts(variable)) : variable
            : _arithmetic.Call(name, hasArguments ? Subscripts(null).ConvertAll(argument => argument!) : []);
    }

    private MatlabArray Table(string closing)
    {
        (bool inTable, int opened) = (_inTable, scanner.Start);
        _inTable = true;
        var table = new TableBuilder(scanner.File, budget, isCell: closing == "}");
        scanner.Advance();
        while (scanner.Symbol != closing)
        {
            if (scanner.Kind == TokenKind.EndOfLine || scanner.Symbol == ";")
            {
                table.EndRow();
                scanner.Advance();
                continue;
            }

            int start = scanner.Start;
            if (scanner.Kind == TokenKind.EndOfFile || (scanner.Kind == TokenKind.Name && StartsStatement()))
            {
                throw scanner.File.Error(opened, $"this table is never closed by '{closing}'");
            }

            try
            {
                table.Add(Expression(), start);
            }
            catch (MatlabException error)
            {
                throw scanner.File.Error(start, error.Message);
            }

            if (!scanner.Take(",") && !scanner.BlankBefore && !scanner.AtEndOfStatement && scanner.Symbol != closing)
            {
                throw scanner.Unexpected($"a blank, ',', ';' or '{closing}' after an entry");
            }
        }

        scanner.Advance();
        _inTable = inTable;
        return table.Finish();
    }

    private bool StartsStatement()
    {
        MatlabScanner ahead = scanner.Fork();
        ahead.Advance();
        return ahead.Symbol == "=";
    }
}
