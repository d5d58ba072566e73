namespace Thalweg.Formats.Lp;

/// <summary>Reads the CPLEX LP format: an objective, then sections in any order, then End.</summary>
internal sealed class LpReader
{
    private readonly Model _model = new();
    private readonly WarningLog _warnings;
    private readonly LpLexer _lexer;
    private readonly LpKeywords _keywords;
    private readonly LpVariables _variables;
    private readonly LpExpressionReader _expressions;
    private readonly LpRowReader _rows;
    private LpSection _section;

    /// <summary>The indent of the last section's keyword, and whether the file sets its content further in than that.</summary>
    private int _keywordIndent;

    private bool _indentsContent;

    private LpReader(InputFile file)
    {
        _warnings = new(file);
        _lexer = new(file);
        _keywords = new(_lexer);
        _variables = new(_lexer, _model, _warnings);
        _expressions = new(_lexer, _keywords, _variables, _model, _warnings);
        _rows = new(_lexer, _keywords, _variables, _expressions, _model, _warnings);
    }

    private bool InList => _section is >= LpSection.Generals and <= LpSection.SemiIntegers;

    public static LoadedModel Read(InputFile file)
    {
        var reader = new LpReader(file);
        reader.ReadObjective();
        while (reader._section != LpSection.End)
        {
            reader.ReadStatement();
        }

        reader._variables.Finish();
        reader._rows.ApplyIndicators();
        return new(reader._model, "lp", reader._warnings.ToList(), null);
    }

    private void ReadObjective()
    {
        LpSection sense = _keywords.Spelled(_lexer.Current).Section;
        if (sense is not (LpSection.Minimize or LpSection.Maximize))
        {
            throw _lexer.Unexpected("Minimize or Maximize");
        }

        StartSection();
        if (_lexer.Is(_lexer.Current, "multi"u8) && _lexer.Is(_lexer.After(_lexer.Next), "objectives"u8))
        {
            throw _lexer.Error("multi-objectives are not supported");
        }

        _lexer.TakeLabel();
        Action<Expr> setObjective = sense == LpSection.Maximize ? _model.Maximize : _model.Minimize;
        setObjective(_expressions.ReadObjective());
        if (_keywords.Spelled(_lexer.Current).Section == LpSection.None)
        {
            throw _lexer.Unexpected("+, - or a section such as Subject To");
        }

        StartSection();
    }

    private void StartSection()
    {
        LpToken keyword = _lexer.Current;
        (LpSection section, LpToken last) = _keywords.Spelled(keyword);
        if (section == LpSection.Unsupported || (section <= LpSection.Maximize && _section != LpSection.None))
        {
            Word words = keyword.Word with { Length = last.Word.End - keyword.Word.Start };
            throw _lexer.Error(section == LpSection.Unsupported
                ? $"the section {_lexer.File.Quote(words)} is not supported"
                : "a second objective is not supported");
        }

        _section = section;
        _lexer.MovePast(last);
        _lexer.TryTake(LpTokenKind.Colon);
        _keywordIndent = keyword.StartsLine ? _lexer.IndentOf(keyword) : 0;
        _indentsContent |= _lexer.Current.StartsLine && _lexer.IndentOf(_lexer.Current) > _keywordIndent;
        if (section == LpSection.UserCuts)
        {
            _warnings.Add(keyword.Word.Start, "user cuts are read as ordinary constraints");
        }
        else if (section == LpSection.End && _lexer.Current.Kind != LpTokenKind.EndOfFile)
        {
            throw _lexer.Unexpected("nothing after End");
        }
    }

    private void ReadStatement()
    {
        if (_lexer.Current.Kind == LpTokenKind.EndOfFile)
        {
            throw _lexer.Unexpected("End");
        }

        if (AtSection())
        {
            StartSection();
        }
        else if (InList)
        {
            _variables.ReadType(_section);
        }
        else if (_section == LpSection.Bounds)
        {
            _variables.ReadBound();
        }
        else
        {
            _rows.Read(onlySets: _section == LpSection.OrderedSets);
        }
    }

    private bool AtSection()
    {
        LpToken token = _lexer.Current;
        (LpSection section, LpToken last) = _keywords.Spelled(token);
        if (section == LpSection.None)
        {
            return false;
        }

        bool inRows = _section is >= LpSection.Constraints and <= LpSection.UserCuts or LpSection.OrderedSets;
        if (!InList)
        {
            // Outside the rows a colon makes no label, so "Generals:" is a keyword there.
            return _keywords.OpensSection(token) || (!inRows && _lexer.AtLabel);
        }

        LpToken next = _lexer.After(last);
        if (last != token || !_variables.Contains(token.Word) || (section == LpSection.End && next.Kind == LpTokenKind.EndOfFile))
        {
            return true;
        }

        // In a list of names, only the layout can tell a keyword from a variable that is spelt the same.
        if (!token.StartsLine || !next.StartsLine || section is <= LpSection.Constraints or >= LpSection.Unsupported)
        {
            return false;
        }

        if (!_indentsContent)
        {
            _warnings.Add(
                token.Word.Start, "a keyword that is also a variable is read as the variable", _lexer.File.Text(token.Word));
        }

        return _indentsContent && _lexer.IndentOf(token) <= _keywordIndent;
    }
}
