namespace Thalweg.Formats.Mps;

/// <summary>
/// Reads MPS and its quadratic extensions. A file is read in the free form, which also covers the fixed form unless a name
/// holds a space. Such a name breaks the count of fields, and the file is then read again by column position.
/// </summary>
internal sealed class MpsReader
{
    private readonly InputFile _file;
    private readonly bool _byColumns;
    private readonly Model _model = new();
    private readonly WarningLog _warnings;
    private readonly MpsLine _line;
    private readonly MpsRows _rows;
    private readonly MpsColumns _columns;
    private readonly MpsOrderedSets _sets;
    private readonly List<MpsQuadratic> _quadratics = [];
    private MpsSection _section;
    private bool? _maximize;

    private MpsReader(InputFile file, bool byColumns)
    {
        _file = file;
        _byColumns = byColumns;
        _warnings = new(file);
        _line = new(file);
        _rows = new(file, _warnings);
        _columns = new(file, _model, _rows, _warnings);
        _sets = new(file, _columns);
    }

    public static LoadedModel Read(InputFile file)
    {
        MpsReader reader;
        try
        {
            reader = ReadSections(file, byColumns: false);
        }
        catch (ModelFormatException freeError) when (freeError.Line < file.LineOf(file.Bytes.Length))
        {
            try
            {
                reader = ReadSections(file, byColumns: true);
            }
            catch (ModelFormatException fixedError) when (!(fixedError.Line > freeError.Line))
            {
                // The form that got further is the file's, and its complaint is the one that helps.
                throw freeError;
            }
        }

        return reader.Finish();
    }

    private static MpsReader ReadSections(InputFile file, bool byColumns)
    {
        var reader = new MpsReader(file, byColumns);
        while (reader._section != MpsSection.End)
        {
            reader.ReadLine();
        }

        return reader;
    }

    private void ReadLine()
    {
        if (!_line.MoveNext())
        {
            throw _file.Error(_file.Bytes.Length, "the file is cut short: it ends without ENDATA");
        }

        if (Heading() is not MpsSection.None and var section)
        {
            StartSection(section);
        }
        else
        {
            ReadRecord();
        }
    }

    /// <summary>
    /// The section that the line opens, if any. Records may start in the first column, and bear a section's name.
    /// </summary>
    private MpsSection Heading()
    {
        const int LongestKeyword = 12;
        bool alone = _line.Count == 1, atMargin = !_line.IsIndented || _section <= MpsSection.Name;
        if (_line[0].Length > LongestKeyword || (!atMargin && (!alone || IsLoneName())))
        {
            return MpsSection.None;
        }

        return _file.Text(_line[0]).ToUpperInvariant() switch
        {
            "NAME" when _section < MpsSection.Rows || alone => MpsSection.Name,
            "OBJSENSE" or "OBJSENS" when _line.Count <= 2 => MpsSection.ObjectiveSense,
            "OBJNAME" when _line.Count <= 2 || _section < MpsSection.Rows => MpsSection.ObjectiveName,
            "ROWS" or "LAZYCONS" when alone => MpsSection.Rows,
            "USERCUTS" when alone => MpsSection.UserCuts,
            "COLUMNS" when alone => MpsSection.Columns,
            "RHS" when alone || (_line.Count == 2 && !_line.IsNumber(1)) => MpsSection.RightHandSides,
            "RANGES" when alone => MpsSection.Ranges,
            "BOUNDS" when alone => MpsSection.Bounds,
            "SOS" when alone => MpsSection.OrderedSets,
            "INDICATORS" when alone => MpsSection.Indicators,
            "QUADOBJ" when _line.Count <= 2 => MpsSection.QuadObj,
            "QMATRIX" when _line.Count <= 2 => MpsSection.QMatrix,
            "QSECTION" when _line.Count <= 2 || _byColumns => MpsSection.QSection,
            "QCMATRIX" when _line.Count <= 2 || _byColumns => MpsSection.QcMatrix,
            "CSECTION" when !_line.IsIndented => MpsSection.Unsupported,
            "ENDATA" when alone => MpsSection.End,
            _ when alone && !_line.IsIndented && _section >= MpsSection.Rows && !IsLoneName() => MpsSection.Unsupported,
            _ => MpsSection.None,
        };
    }

    /// <summary>Whether a line of one word is a record.</summary>
    private bool IsLoneName() => _section switch
    {
        MpsSection.ObjectiveName => _rows.ObjectiveName.IsEmpty,
        MpsSection.OrderedSets => _columns.Names.Contains(_line[0]) || _line.Is(0, "S1"u8) || _line.Is(0, "S2"u8),
        _ => false,
    };

    private void StartSection(MpsSection section)
    {
        _section = section;
        switch (section)
        {
            case MpsSection.Unsupported:
                throw _line.Error($"the section {_file.Quote(_line[0])} is not supported");
            case MpsSection.ObjectiveSense when _line.Count > 1:
                ReadSense(_line.From(1));
                break;
            case MpsSection.ObjectiveName when _line.Count > 1:
                _rows.ObjectiveName = _line.From(1);
                break;
            case MpsSection.UserCuts:
                _warnings.Add(_line.Start, "user cuts are read as ordinary constraints");
                break;
            case MpsSection.QuadObj or MpsSection.QMatrix or MpsSection.QSection or MpsSection.QcMatrix:
                _line.Expect(_line.Count > 1 || section != MpsSection.QcMatrix, "a row's name after QCMATRIX");
                _quadratics.Add(new(section, _line.Count > 1 ? _rows.Find(_line.From(1)) : _rows.Objective, _line.Start));
                break;
        }
    }

    private void ReadRecord()
    {
        if (_byColumns && _section >= MpsSection.Rows)
        {
            _line.SplitAtColumns();
        }

        _line.DropComment(_rows.Names, _columns.Names);
        switch (_section)
        {
            case MpsSection.Columns:
                _columns.ReadColumn(_line);
                break;
            case MpsSection.Rows or MpsSection.UserCuts:
                _rows.ReadRow(_line);
                break;
            case MpsSection.RightHandSides or MpsSection.Ranges:
                _rows.ReadSides(_line, areRanges: _section == MpsSection.Ranges);
                break;
            case MpsSection.Bounds:
                _columns.ReadBound(_line);
                break;
            case MpsSection.QuadObj or MpsSection.QMatrix or MpsSection.QSection or MpsSection.QcMatrix:
                _quadratics[^1].Read(_line, _columns);
                break;
            case MpsSection.OrderedSets:
                _sets.Read(_line);
                break;
            case MpsSection.Indicators:
                _line.Expect(_line.Count == 4 && _line.Is(0, "IF"u8), "IF, a row, a column and 0 or 1");
                _rows.AddIndicator(_line[1], IndicatorDraft.Read(_columns.Find(_line[2]), _line[3], _file));
                break;
            case MpsSection.ObjectiveSense:
                ReadSense(_line.From(0));
                break;
            case MpsSection.ObjectiveName when _rows.ObjectiveName.IsEmpty:
                _rows.ObjectiveName = _line.From(0);
                break;
            default:
                throw _line.Error($"expected an MPS section such as NAME or ROWS, found {_file.Quote(_line.From(0))}");
        }
    }

    private void ReadSense(Word word) => _maximize = _file.Text(word).ToUpperInvariant() switch
    {
        "MAX" or "MAXIMIZE" or "MAXIMISE" => true,
        "MIN" or "MINIMIZE" or "MINIMISE" => false,
        _ => throw _line.Error($"expected MIN or MAX as the objective's sense, found {_file.Quote(word)}"),
    };

    private LoadedModel Finish()
    {
        CheckTail();
        _columns.Finish();
        _quadratics.ForEach(quadratic => quadratic.AddTo(_rows, _warnings));
        Action<Expr> setObjective = _maximize == true ? _model.Maximize : _model.Minimize;
        setObjective(_rows.AddTo(_model));
        _sets.Sets.ForEach(set => set.AddTo(_model, _file, _warnings));
        if (_maximize is null && _file.Bytes.AsSpan().StartsWith("*SENSE:Max"u8))
        {
            _warnings.Add(0, "a comment says to maximise, but without OBJSENSE the objective is minimised");
        }

        return new(_model, "mps", _warnings.ToList(), null);
    }

    /// <summary>Old files carry notes after ENDATA, and a few their quadratic part, which must not be lost.</summary>
    private void CheckTail()
    {
        for (bool first = true; _line.MoveNext(); first = false)
        {
            if (Heading() is >= MpsSection.OrderedSets and <= MpsSection.QcMatrix)
            {
                throw _line.Error($"the section {_file.Quote(_line[0])} must come before ENDATA");
            }

            if (first)
            {
                _warnings.Add(_line.Start, "the text after ENDATA is skipped");
            }
        }
    }
}
