namespace Thalweg.Formats.Nl;

/// <summary>
/// Reads AMPL's .nl format (Gay 2005). Segments come in any order and nothing marks the end, so a file counts as whole once
/// it has given all that its header declares.
/// </summary>
internal sealed class NlReader
{
    private readonly NlScanner _scanner;
    private readonly NlLayout _layout;
    private readonly Model _model;
    private readonly NlExpressionReader _expressions;
    private readonly NlSuffixes _suffixes;
    private readonly SumBuilder _sum;

    /// <summary>The two parts of each constraint, then of each objective.</summary>
    private readonly Expr?[] _nonlinear, _linear;

    private (double Lower, double Upper)[]? _sides;
    private bool _hasBounds;
    private bool _maximize;
    private long _linearTerms;

    private NlReader(NlScanner scanner, NlLayout layout, string[]? variableNames)
    {
        _scanner = scanner;
        _layout = layout;
        _model = new Model();
        _expressions = new(scanner, layout, _model);
        _suffixes = new(scanner, layout);
        _sum = new(_model);
        _nonlinear = new Expr?[layout.Constraints + layout.Objectives];
        _linear = new Expr?[_nonlinear.Length];
        for (int j = 0; j < layout.Variables; j++)
        {
            scanner.File.ThrowIfCancelled();
            _model.Continuous(variableNames?[j] ?? $"x{j + 1}");
        }
    }

    /// <summary>Reads the file at the path, with names from stub.col and stub.row where those exist.</summary>
    public static LoadedModel Read(string path, string stub, CancellationToken cancellationToken)
    {
        byte[] bytes = FileBytes.Read(path, cancellationToken);
        InputFile file = bytes is [(byte)'b', ..]
            ? InputFile.FromBinary(path, bytes, cancellationToken)
            : InputFile.FromText(path, bytes, cancellationToken);
        var text = new TextNlScanner(file);
        var layout = new NlLayout(text);
        text.SkipLine();
        NlScanner scanner = file.IsText ? text : new BinaryNlScanner(file, text.Position, layout.IsBigEndian);
        text.SkipEmptyLines();

        var warnings = new WarningLog(file);
        string[]? columns = NlNames.Read(stub + ".col", layout.Variables, layout.DefinedVariables, warnings, cancellationToken);
        string[]? rows = NlNames.Read(stub + ".row", layout.Constraints, layout.Objectives, warnings, cancellationToken);
        var reader = new NlReader(scanner, layout, columns);
        while (!scanner.AtEnd)
        {
            reader.ReadSegment();
        }

        reader.RequireWhole();
        Model model = reader.Finish(rows, warnings);
        if (file.IsText && file.Bytes[^1] > ' ')
        {
            warnings.Add(file.Bytes.Length, "the last line has no line end, so its number may be cut short");
        }

        return new(model, "nl", warnings.ToList(), layout.Header);
    }

    private void ReadSegment()
    {
        switch (_scanner.ReadKey())
        {
            case 'C':
                ReadNonlinearPart(ReadConstraintIndex());
                break;
            case 'O':
                int objective = ReadObjectiveIndex();
                bool maximize = _scanner.ReadInteger() != 0;
                _maximize = objective == _layout.Constraints ? maximize : _maximize;
                ReadNonlinearPart(objective);
                break;
            case 'J':
                ReadLinearPart(ReadConstraintIndex());
                break;
            case 'G':
                ReadLinearPart(ReadObjectiveIndex());
                break;
            case 'V':
                _expressions.ReadDefinedVariable();
                break;
            case 'F':
                _expressions.ReadFunctionDeclaration();
                break;
            case 'S':
                _suffixes.Read();
                break;
            case 'r':
                ReadSides();
                break;
            case 'b':
                ReadBounds();
                break;
            case 'x':
                ReadList(() => _model.Variables[_scanner.ReadIndex(_layout.Variables, "variable")].Start = _scanner.ReadFinite());
                break;
            case 'd':
                ReadList(() => _ = (ReadConstraintIndex(), _scanner.ReadNumber()));
                break;
            case 'k' or 'K':
                ReadList(() => _scanner.ReadInteger());
                break;
            case 'L':
                throw _scanner.Error("logical constraints are not supported");
            case var key:
                throw _scanner.Unexpected(key, "the letter of a segment");
        }
    }

    private int ReadConstraintIndex() => _scanner.ReadIndex(_layout.Constraints, "constraint");

    private int ReadObjectiveIndex() => _layout.Constraints + _scanner.ReadIndex(_layout.Objectives, "objective");

    private void ReadList(Action readItem)
    {
        int count = _scanner.ReadCount();
        _scanner.EndLine();
        for (int k = 0; k < count; k++)
        {
            readItem();
            _scanner.EndLine();
        }
    }

    private void ReadNonlinearPart(int row)
    {
        RequireFirst(_nonlinear[row] is null);
        _scanner.EndLine();
        _nonlinear[row] = _expressions.Read();
    }

    private void ReadLinearPart(int row)
    {
        RequireFirst(_linear[row] is null);
        int count = _scanner.ReadCount();
        _scanner.EndLine();
        for (int k = 0; k < count; k++)
        {
            int variable = _scanner.ReadIndex(_layout.Variables, "variable");
            _sum.Add(_scanner.ReadFinite(), variable);
            _scanner.EndLine();
        }

        _linearTerms += count;
        _linear[row] = _sum.Take();
    }

    private void ReadSides()
    {
        RequireFirst(_sides is null);
        _scanner.EndLine();
        _sides = new (double, double)[_layout.Constraints];
        for (int i = 0; i < _sides.Length; i++)
        {
            _sides[i] = ReadRange();
        }
    }

    private void ReadBounds()
    {
        RequireFirst(!_hasBounds);
        _scanner.EndLine();
        _hasBounds = true;
        foreach (Variable variable in _model.Variables)
        {
            (variable.Lower, variable.Upper) = ReadRange();
        }
    }

    private (double Lower, double Upper) ReadRange()
    {
        char type = _scanner.ReadKey();
        if (type is < '0' or > '4')
        {
            throw type == '5'
                ? _scanner.Error("complementarity constraints are not supported")
                : _scanner.Unexpected(type, "a range type from 0 to 4");
        }

        double lower = type is '0' or '2' or '4' ? _scanner.ReadNumber() : double.NegativeInfinity;
        double upper = type is '0' or '1' ? _scanner.ReadNumber() : type == '4' ? lower : double.PositiveInfinity;
        int position = _scanner.Position;
        _scanner.EndLine();
        return (Limits.Lower(lower, _scanner.File, position), Limits.Upper(upper, _scanner.File, position));
    }

    private void RequireFirst(bool isFirst)
    {
        if (!isFirst)
        {
            throw _scanner.Error("this segment is given twice");
        }
    }

    private void RequireWhole()
    {
        string? missing = Array.FindIndex(_nonlinear, part => part is null) switch
        {
            >= 0 and int row when row < _layout.Constraints => $"constraint {row} has no C segment",
            >= 0 and int row => $"objective {row - _layout.Constraints} has no O segment",
            _ when _sides is null && _layout.Constraints > 0 => "the constraints' sides (segment r) are missing",
            _ when !_hasBounds && _layout.Variables > 0 => "the variables' bounds (segment b) are missing",
            _ when _linearTerms < _layout.LinearTerms => $"it has {_linearTerms} of {_layout.LinearTerms} linear terms",
            _ => null,
        };
        if (missing is not null)
        {
            throw _scanner.Error($"the file is cut short: {missing}");
        }
    }

    private Model Finish(string[]? rowNames, WarningLog warnings)
    {
        _layout.MarkIntegers(_model.Variables);
        for (int i = 0; i < _layout.Constraints; i++)
        {
            _scanner.File.ThrowIfCancelled();
            _model.Add(BodyOf(i).Between(_sides![i].Lower, _sides[i].Upper), rowNames?[i]);
        }

        if (_layout.Objectives > 0)
        {
            Action<Expr> setObjective = _maximize ? _model.Maximize : _model.Minimize;
            setObjective(BodyOf(_layout.Constraints));
        }

        if (_layout.Objectives > 1)
        {
            warnings.Add(null, $"only the first of the {_layout.Objectives} objectives is used");
        }

        _suffixes.AddSets(_model, warnings);
        Limits.WarnOfCrossedBounds(_model, warnings);
        return _model;
    }

    private Expr BodyOf(int row)
    {
        _sum.Add(_nonlinear[row]!);
        if (_linear[row] is { } linear)
        {
            _sum.Add(linear);
        }

        return _sum.Take();
    }
}
