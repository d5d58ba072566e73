using Thalweg.Formats;

namespace Thalweg.Energy.PowerFlow.Matlab;

/// <summary>A variable, or a field of one, and the position of the statement that last gave it a whole value.</summary>
internal readonly record struct MatlabVariable(MatlabArray Value, int Position);

/// <summary>
/// Runs a file of assignments, with or without a function line. Any other statement is refused, since skipping it could give
/// other data than MATLAB would.
/// </summary>
internal sealed class MatlabScript
{
    private readonly MatlabScanner _scanner;
    private readonly ArrayBudget _budget;
    private readonly MatlabEvaluator _evaluator;
    private readonly HashSet<string> _structures = [];

    private MatlabScript(InputFile file)
    {
        _scanner = new(file);
        _budget = new(file.Bytes.Length);
        _evaluator = new(_scanner, _budget, name => Variables.GetValueOrDefault(name).Value);
    }

    public string? FunctionName { get; private set; }

    public List<string> Outputs { get; private set; } = [];

    /// <summary>By their full names, such as mpc.bus. Every row of each has an origin.</summary>
    public OrderedDictionary<string, MatlabVariable> Variables { get; } = [];

    public static MatlabScript Run(InputFile file)
    {
        var script = new MatlabScript(file);
        script.RunStatements();
        return script;
    }

    private void RunStatements()
    {
        bool hasEnded = false;
        for (bool isFirst = true; SkipToStatement(); isFirst = false)
        {
            int start = _scanner.Start;
            try
            {
                if (isFirst && _scanner.IsName("function"u8))
                {
                    ReadFunctionLine();
                }
                else if (_scanner.IsName("return"u8) || _scanner.IsName("end"u8) || _scanner.IsName("endfunction"u8))
                {
                    hasEnded = true;
                    _scanner.Advance();
                }
                else if (hasEnded)
                {
                    throw new MatlabException("this statement comes after the end of the function");
                }
                else
                {
                    RunStatement(start);
                }
            }
            catch (MatlabException error)
            {
                throw _scanner.File.Error(start, error.Message);
            }

            if (!_scanner.AtEndOfStatement)
            {
                throw _scanner.Unexpected("the end of the statement");
            }
        }
    }

    private bool SkipToStatement()
    {
        while (_scanner.AtEndOfStatement && _scanner.Kind != TokenKind.EndOfFile)
        {
            _scanner.Advance();
        }

        return _scanner.Kind != TokenKind.EndOfFile;
    }

    private void ReadFunctionLine()
    {
        _scanner.Advance();
        Outputs = _scanner.Symbol == "[" ? ReadNames() : [_scanner.TakeName()];
        _scanner.Expect("=");
        FunctionName = _scanner.TakeName();
        if (_scanner.Take("(") && !_scanner.Take(")"))
        {
            throw new MatlabException("a case that takes arguments is not supported");
        }
    }

    private List<string> ReadNames()
    {
        int start = _scanner.Start;
        List<string> names = [];
        _scanner.Advance();
        while (!_scanner.Take("]"))
        {
            names.Add(_scanner.Take("~") ? "~"
                : _scanner.Kind == TokenKind.Name ? _scanner.TakeName()
                : throw Unsupported(start));
            _scanner.Take(",");
        }

        return names;
    }

    private void RunStatement(int start)
    {
        if (_scanner.Symbol == "[")
        {
            NameColumns(start);
            return;
        }

        string name = _scanner.Kind == TokenKind.Name ? _scanner.TakeName() : throw Unsupported(start);
        if (name == "define_constants")
        {
            foreach ((string constant, int value) in ColumnNames.All)
            {
                Set(constant, MatlabArray.Scalar(value), start);
            }
        }
        else if (_scanner.Take("="))
        {
            Set(name, _budget.Copy(_evaluator.Expression()), start);
        }
        else if (_scanner.Symbol == "(" && Variables.TryGetValue(name, out MatlabVariable variable))
        {
            Variables[name] = variable with { Value = AssignPart(variable.Value, start) };
        }
        else
        {
            throw Unsupported(start);
        }
    }

    /// <summary>As in MATLAB, the names take the function's values by their places, whatever they are called.</summary>
    private void NameColumns(int start)
    {
        List<string> names = ReadNames();
        if (!_scanner.Take("=") || _scanner.Kind != TokenKind.Name || ColumnNames.Of(_scanner.TakeName()) is not { } columns)
        {
            throw Unsupported(start);
        }

        if (names.Count > columns.Length)
        {
            throw new MatlabException($"{names.Count} names are given for {columns.Length} values");
        }

        if (_scanner.Take("("))
        {
            _scanner.Expect(")");
        }

        foreach ((string name, (_, int value)) in names.Zip(columns).Where(pair => pair.First != "~"))
        {
            Set(name, MatlabArray.Scalar(value), start);
        }
    }

    private MatlabArray AssignPart(MatlabArray array, int start)
    {
        List<MatlabArray?> subscripts = _evaluator.Subscripts(array);
        bool isBracketed = _scanner.Take("=") ? _scanner.Symbol == "[" : throw Unsupported(start);
        MatlabArray value = _evaluator.Expression();
        var indexing = new MatlabIndexing(_budget);
        return isBracketed && (value.Rows, value.Columns) == (0, 0)
            ? indexing.Delete(array, subscripts)
            : indexing.Write(array, subscripts, _budget.Copy(value), start);
    }

    private void Set(string name, MatlabArray value, int start)
    {
        bool clashes = _structures.Contains(name);
        for (int dot = name.IndexOf('.'); dot >= 0; dot = name.IndexOf('.', dot + 1))
        {
            _structures.Add(name[..dot]);
            clashes |= Variables.ContainsKey(name[..dot]);
        }

        value.Origins ??= [.. Enumerable.Repeat(new RowOrigin(start), value.Rows)];
        Variables[name] = clashes
            ? throw new MatlabException($"'{name}' uses one name both for a structure and for a value")
            : new(value, start);
    }

    private MatlabException Unsupported(int start)
    {
        InputFile file = _scanner.File;
        return new($"the statement {file.Quote(file.Trim(start, file.EndOfLine(start)))} is not supported; a case may hold only "
            + "assignments, so run it in MATPOWER and save the result with savecase");
    }
}
