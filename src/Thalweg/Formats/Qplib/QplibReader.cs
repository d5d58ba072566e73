namespace Thalweg.Formats.Qplib;

/// <summary>
/// Reads the format of QPLIB (Furini and others 2019). Three letters give the kinds of the objective, the variables and the
/// constraints, and decide which sections follow. A line starts with its values, and the rest of it is free text. A quadratic
/// entry i j v stands for v x_i x_j / 2, also where i and j differ.
/// </summary>
internal sealed class QplibReader(InputFile file)
{
    private readonly LineScanner _lines = new(file, "#!%");
    private readonly WarningLog _warnings = new(file);
    private readonly Model _model = new();

    /// <summary>The entries of the objective (row -1) and the constraints. Second is -1 in a linear one.</summary>
    private readonly List<(int Row, int First, int Second, double Value)> _entries = [];

    private int _variables;
    private int _rows;
    private double _infinity;

    public static LoadedModel Read(InputFile file) => new QplibReader(file).Read();

    private LoadedModel Read()
    {
        _lines.NextLine("the name of the problem");
        (char objectiveKind, char variableKind, char rowKind) = ReadKinds();
        bool isMaximum = ReadSense(), hasRows = rowKind is not ('N' or 'B');
        _variables = ReadSize("variables");
        _rows = hasRows ? ReadSize("constraints") : 0;

        if (objectiveKind != 'L')
        {
            ReadEntries("the number of quadratic terms in the objective", inRows: false, isQuadratic: true);
        }

        double[] costs = ReadVector("objective coefficient", _variables, _lines.Finite);
        _entries.AddRange(costs.Select((cost, j) => (-1, j, -1, cost)));
        double constant = _lines.NextLine("the objective's constant").Finite("the objective's constant");
        if (hasRows && rowKind != 'L')
        {
            ReadEntries("the number of quadratic terms in the constraints", inRows: true, isQuadratic: true);
        }

        if (hasRows)
        {
            ReadEntries("the number of linear terms in the constraints", inRows: true, isQuadratic: false);
        }

        _infinity = _lines.NextLine("the value of infinity").Number("the value of infinity");
        _infinity = _infinity > 0 ? _infinity : throw _lines.Unexpected("a positive value of infinity");
        (double[] left, double[] right) = hasRows ? ReadLimits("side", _rows) : ([], []);
        AddVariables(variableKind, hasRows);
        string?[] rowNames = ReadNames("constraint", _rows);
        if (_lines.TryNextLine())
        {
            _warnings.Add(_lines.Position, "the text after the constraint names is ignored");
        }

        AddFunctions(isMaximum, constant, left, right, rowNames);
        Limits.WarnOfCrossedBounds(_model, _warnings);
        return new(_model, "qplib", _warnings.ToList(), null);
    }

    private (char Objective, char Variables, char Rows) ReadKinds()
    {
        const string Expected = "three letters for the kind of problem, such as QCL";
        return file.Text(_lines.NextLine(Expected).Word(Expected)).ToUpperInvariant() is
            [('L' or 'D' or 'C' or 'Q') and var objective, ('C' or 'B' or 'M' or 'I' or 'G') and var variables,
            ('N' or 'B' or 'L' or 'D' or 'C' or 'Q') and var rows]
            ? (objective, variables, rows)
            : throw _lines.Unexpected(Expected);
    }

    private bool ReadSense()
    {
        const string Expected = "minimize or maximize";
        return file.Text(_lines.NextLine(Expected).Word(Expected)).ToUpperInvariant() switch
        {
            "MINIMIZE" or "MINIMISE" => false,
            "MAXIMIZE" or "MAXIMISE" => true,
            _ => throw _lines.Unexpected(Expected),
        };
    }

    private int ReadSize(string items)
    {
        string expected = $"the number of {items}";
        return Limits.Declared(_lines.NextLine(expected).Integer(expected, 0, int.MaxValue), items, _lines);
    }

    private void ReadEntries(string count, bool inRows, bool isQuadratic)
    {
        for (int left = _lines.NextLine(count).Count(count); left > 0; left--)
        {
            _lines.NextLine("a further term");
            int row = inRows ? _lines.Integer("a constraint", 1, _rows) - 1 : -1;
            int first = _lines.Integer("a variable", 1, _variables) - 1;
            int second = isQuadratic ? _lines.Integer("a variable", 1, _variables) - 1 : -1;
            _entries.Add((row, first, second, _lines.Finite("a coefficient")));
        }
    }

    /// <summary>A default, the number of exceptions, and those as an index and a value.</summary>
    private double[] ReadVector(string item, int length, Func<string, double> read)
    {
        string fallback = $"the default {item}", count = $"the number of exceptions to the default {item}", one = $"the {item}";
        _lines.NextLine(fallback);
        double[] values = new double[length];
        Array.Fill(values, read(fallback));
        for (int left = _lines.NextLine(count).Count(count); left > 0; left--)
        {
            values[_lines.NextLine(one).Integer("an index", 1, length) - 1] = read(one);
        }

        return values;
    }

    private (double[] Lower, double[] Upper) ReadLimits(string limit, int length)
    {
        double Widened(string expected) =>
            _lines.Number(expected) is var value && Math.Abs(value) >= _infinity ? value * double.PositiveInfinity : value;
        return (ReadVector($"lower {limit}", length, expected => Limits.Lower(Widened(expected), file, _lines.Position)),
            ReadVector($"upper {limit}", length, expected => Limits.Upper(Widened(expected), file, _lines.Position)));
    }

    /// <summary>A variable's type is 0 (continuous), 1 (integer) or 2 (binary).</summary>
    private void AddVariables(char kind, bool hasRows)
    {
        double[] All(double value) => [.. Enumerable.Repeat(value, _variables)];
        (double[] lower, double[] upper) = kind == 'B' ? (All(0), All(1)) : ReadLimits("bound", _variables);
        double[] types = kind is 'M' or 'G'
            ? ReadVector("variable type", _variables, expected => _lines.Integer(expected, 0, 2))
            : All(kind == 'C' ? 0 : 1);
        double[] start = ReadVector("start value", _variables, _lines.Finite);
        bool hasStart = start.Any(value => value != 0);
        if (hasRows)
        {
            ReadVector("dual of a constraint", _rows, _lines.Number);
        }

        ReadVector("dual of a bound", _variables, _lines.Number);
        string?[] names = ReadNames("variable", _variables);
        for (int j = 0; j < _variables; j++)
        {
            string name = names[j] ?? $"x{j + 1}";
            Variable variable = _model.FindVariable(name) is null
                ? _model.Continuous(name, lower[j], upper[j])
                : throw file.Error($"two variables are named {InputFile.Quote(name)}");
            (variable.IsInteger, variable.Start) = (types[j] > 0, hasStart ? start[j] : null);
            if (types[j] == 2)
            {
                (variable.Lower, variable.Upper) = (Math.Max(lower[j], 0), Math.Min(upper[j], 1));
            }
        }
    }

    private string?[] ReadNames(string item, int length)
    {
        string count = $"the number of {item} names";
        string?[] names = new string?[length];
        for (int left = _lines.NextLine(count).Count(count); left > 0; left--)
        {
            names[_lines.NextLine("a name").Integer("an index", 1, length) - 1] = file.Text(_lines.Word("a name"));
        }

        return names;
    }

    private void AddFunctions(bool isMaximum, double constant, double[] left, double[] right, string?[] names)
    {
        var sum = new SumBuilder(_model);
        var entriesOf = _entries.ToLookup(entry => entry.Row);
        Expr Function(int row)
        {
            file.ThrowIfCancelled();
            foreach ((_, int first, int second, double value) in entriesOf[row])
            {
                if (second < 0)
                {
                    sum.Add(value, first);
                }
                else
                {
                    sum.Add(value / 2, first, second);
                }
            }

            return sum.Take();
        }

        sum.Add(constant);
        (isMaximum ? _model.Maximize : (Action<Expr>)_model.Minimize)(Function(-1));
        for (int i = 0; i < _rows; i++)
        {
            _model.Add(Function(i).Between(left[i], right[i]), names[i]);
        }
    }
}
