using System.Buffers;

namespace Thalweg.Formats.Lp;

/// <summary>
/// The variables of an LP file, each created at its first mention, with the bounds and types that later sections give.
/// </summary>
internal sealed class LpVariables(LpLexer lexer, Model model, WarningLog warnings)
{
    private static readonly SearchValues<char> TypographicOperators = SearchValues.Create("−≤≥×");

    private readonly InputFile _file = lexer.File;
    private readonly NameTable _names = new(lexer.File);
    private readonly List<Variable> _binaries = [];

    public bool Contains(Word name) => _names.Contains(name);

    public Variable Take() => model.Variables[TakeIndex()];

    public int TakeIndex()
    {
        Word name = lexer.Take(LpTokenKind.Name, "a variable");
        return _names.Find(name) is >= 0 and int index ? index : Create(name);
    }

    /// <summary>Reads "x free", "x op v", "v op x" or "v op x op w".</summary>
    public void ReadBound()
    {
        int position = lexer.Position;
        if (lexer.Current.Kind == LpTokenKind.Name && (Contains(lexer.Current.Word) || lexer.AfterValue(lexer.Current) is null))
        {
            Variable subject = Take();
            if (lexer.Is(lexer.Current, "free"u8))
            {
                lexer.Take();
                (subject.Lower, subject.Upper) = (double.NegativeInfinity, double.PositiveInfinity);
            }
            else
            {
                SetBound(subject, lexer.TakeComparison(), lexer.TakeValue(), position);
            }

            return;
        }

        double value = lexer.TakeValue();
        LpTokenKind first = lexer.TakeComparison();
        Variable variable = Take();
        SetBound(variable, LpSides.Mirror(first), value, position);
        if (lexer.Current.IsComparison)
        {
            SetBound(variable, LpSides.TakeSecond(lexer, first), lexer.TakeValue(), position);
        }
    }

    /// <summary>Reads one name of a section that lists variables of a type.</summary>
    public void ReadType(LpSection section)
    {
        if (lexer.Current.Kind == LpTokenKind.Name && !Contains(lexer.Current.Word))
        {
            warnings.Add(lexer.Position, "a variable is given a type but used nowhere before", _file.Text(lexer.Current.Word));
        }

        Variable variable = Take();
        variable.IsInteger |= section != LpSection.Semicontinuous;
        variable.IsSemicontinuous |= section is LpSection.Semicontinuous or LpSection.SemiIntegers;
        if (section == LpSection.Binaries)
        {
            _binaries.Add(variable);
        }
    }

    /// <summary>A binary variable keeps any tighter bounds, wherever in the file they stand.</summary>
    public void Finish()
    {
        foreach (Variable binary in _binaries)
        {
            (binary.Lower, binary.Upper) = (Math.Max(binary.Lower, 0), Math.Min(binary.Upper, 1));
        }

        Limits.WarnOfCrossedBounds(model, warnings);
    }

    private void SetBound(Variable variable, LpTokenKind comparison, double value, int position)
    {
        variable.Lower = comparison == LpTokenKind.AtMost ? variable.Lower : Limits.Lower(value, _file, position);
        variable.Upper = comparison == LpTokenKind.AtLeast ? variable.Upper : Limits.Upper(value, _file, position);
    }

    /// <summary>Nearly any text is a legal name, so slips that would pass as names are caught here.</summary>
    private int Create(Word word)
    {
        string name = _file.Text(word);
        if (name.Equals("nan", StringComparison.OrdinalIgnoreCase) || NumberParser.IsInfinity(_file[word]))
        {
            throw _file.Error(word.Start, $"expected a finite number or a variable, found {_file.Quote(word)}");
        }

        if (name.AsSpan().ContainsAny(TypographicOperators))
        {
            throw _file.Error(word.Start, $"{_file.Quote(word)} holds a typographic operator; write -, <=, >= or *");
        }

        if (name.AsSpan().Count('(') != name.AsSpan().Count(')') || name.Contains('/', StringComparison.Ordinal))
        {
            warnings.Add(word.Start, "parentheses and / are part of a name in LP files, not operators", name);
        }

        _names.TryAdd(word);
        return model.Continuous(name, 0).Index;
    }
}
