namespace Thalweg.Formats.Lp;

/// <summary>
/// Reads the statements of an LP file's constraint sections: rows, ranges, indicator constraints and ordered sets.
/// </summary>
internal sealed class LpRowReader(
    LpLexer lexer, LpKeywords keywords, LpVariables variables, LpExpressionReader expressions, Model model, WarningLog warnings)
{
    private readonly List<(Constraint Constraint, IndicatorDraft Indicator)> _indicators = [];

    public void Read(bool onlySets)
    {
        int position = lexer.Position;
        if (keywords.Spelled(lexer.Current).Section != LpSection.None && lexer.AtLabel && lexer.After(lexer.Next).StartsLine)
        {
            warnings.Add(position, "a keyword with a colon is read as the name of a row", lexer.File.Text(lexer.Current.Word));
        }

        string? name = IsSetType(lexer.Current) ? null : lexer.TakeLabel();
        if (onlySets || IsSetType(lexer.Current))
        {
            ReadSet(name, position);
            return;
        }

        IndicatorDraft? indicator = TakeIndicator();
        Constraint constraint = model.Add(ReadRelation(), name);
        if (indicator is not null)
        {
            _indicators.Add((constraint, indicator.Value));
        }

        // Terms after the right side would otherwise pass as the start of the next row.
        if (!lexer.Current.StartsLine && !StartsStatement(lexer.Current))
        {
            throw lexer.Current.Kind == LpTokenKind.AtMost && lexer.Next.Kind is LpTokenKind.Implies or LpTokenKind.Minus
                ? lexer.Error("indicator constraints with <-> or <- are not supported")
                : lexer.Unexpected("the row to end after the number on its right side");
        }
    }

    /// <summary>Call it once the variables' types are known.</summary>
    public void ApplyIndicators() => _indicators.ForEach(pair => pair.Indicator.ApplyTo(pair.Constraint, lexer.File));

    private bool StartsStatement(LpToken token) => token.Kind == LpTokenKind.EndOfFile || keywords.OpensSection(token)
        || (token.Kind == LpTokenKind.Name && lexer.After(token).Kind == LpTokenKind.Colon);

    /// <summary>Takes "b = 1 ->" if that is next.</summary>
    private IndicatorDraft? TakeIndicator()
    {
        if (lexer.Current.Kind != LpTokenKind.Name || lexer.Next is not { Kind: LpTokenKind.Equal } equal
            || lexer.After(equal) is not { Kind: LpTokenKind.Number } value
            || lexer.After(value) is not { Kind: LpTokenKind.Implies } arrow)
        {
            return null;
        }

        var indicator = IndicatorDraft.Read(variables.Take(), value.Word, lexer.File);
        lexer.MovePast(arrow);
        return indicator;
    }

    private Relation ReadRelation()
    {
        int position = lexer.Position;
        (double Lower, double Upper) sides = (double.NegativeInfinity, double.PositiveInfinity);
        LpTokenKind? first = null;
        if (HasSideOnTheLeft())
        {
            double value = lexer.TakeValue();
            first = lexer.TakeComparison();
            sides = Restrict(sides, LpSides.Mirror(first.Value), value, position);
        }

        (Expr body, double constant) = expressions.ReadRow();
        if (first is null || lexer.Current.IsComparison)
        {
            LpTokenKind comparison = first is null ? lexer.TakeComparison() : LpSides.TakeSecond(lexer, first.Value);
            sides = Restrict(sides, comparison, lexer.TakeValue(), position);
        }

        return body.Between(
            Limits.Lower(sides.Lower - constant, lexer.File, position),
            Limits.Upper(sides.Upper - constant, lexer.File, position));
    }

    /// <summary>Tells "2 &lt;= 3 x + y" from a row of two numbers, which writers give for a row without variables.</summary>
    private bool HasSideOnTheLeft()
    {
        if (lexer.AfterValue(lexer.Current) is not { IsComparison: true } comparison)
        {
            return false;
        }

        LpToken start = lexer.After(comparison);
        if (lexer.AfterValue(start) is not { } rest)
        {
            return true;
        }

        if (StartsStatement(rest))
        {
            return false;
        }

        if (rest.StartsLine && !start.StartsLine)
        {
            warnings.Add(start.Word.Start, "a line that compares two numbers is read as the start of a range");
        }

        return true;
    }

    private (double Lower, double Upper) Restrict(
        (double Lower, double Upper) sides, LpTokenKind comparison, double value, int position) =>
        (comparison == LpTokenKind.AtMost ? sides.Lower : Limits.Lower(value, lexer.File, position),
         comparison == LpTokenKind.AtLeast ? sides.Upper : Limits.Upper(value, lexer.File, position));

    /// <summary>Whether a name and two colons start at the token.</summary>
    private bool IsSetType(LpToken token) => token.Kind == LpTokenKind.Name
        && lexer.After(token) is { Kind: LpTokenKind.Colon } colon && lexer.After(colon).Kind == LpTokenKind.Colon;

    private void ReadSet(string? name, int position)
    {
        int type = lexer.Is(lexer.Current, "S1"u8) ? 1
            : lexer.Is(lexer.Current, "S2"u8) ? 2
            : throw lexer.Unexpected("S1:: or S2::");
        lexer.Take();
        lexer.Take(LpTokenKind.Colon, "::");
        lexer.Take(LpTokenKind.Colon, "::");
        var set = new OrderedSetDraft(type, name, position);
        while (AtMember())
        {
            Variable member = variables.Take();
            lexer.Take();
            set.Add(member, lexer.TakeValue());
        }

        set.AddTo(model, lexer.File, warnings);
    }

    /// <summary>Tells the member "x: 2" from the start of a row "c: 2 x + y >= 1" or of the next set.</summary>
    private bool AtMember() => lexer.AtLabel && lexer.AfterValue(lexer.After(lexer.Next)) is { } rest
        && (StartsStatement(rest) || !lexer.Current.StartsLine || (rest.StartsLine && variables.Contains(lexer.Current.Word)));
}
