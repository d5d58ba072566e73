namespace Thalweg.Formats.Lp;

internal enum LpSection
{
    None,
    Minimize,
    Maximize,
    Constraints,
    LazyConstraints,
    UserCuts,
    Bounds,
    Generals,
    Binaries,
    Semicontinuous,
    SemiIntegers,
    OrderedSets,
    Unsupported,
    End,
}

/// <summary>
/// The words that open the sections of an LP file. None is reserved: a row or a variable may bear any as its name.
/// </summary>
internal sealed class LpKeywords(LpLexer lexer)
{
    private const int LongestKeyword = 14;

    /// <summary>Where the objective surely ends, or -1 if that cannot be told; null until it is needed.</summary>
    private int? _objectiveEnd;

    /// <summary>The section that the words at a token spell, and the last of those words.</summary>
    public (LpSection Section, LpToken Last) Spelled(LpToken token)
    {
        if (token.Kind != LpTokenKind.Name || token.Word.Length > LongestKeyword)
        {
            return default;
        }

        ReadOnlySpan<byte> bytes = lexer.File[token.Word];
        Span<char> word = stackalloc char[bytes.Length];
        for (int k = 0; k < bytes.Length; k++)
        {
            word[k] = char.ToLowerInvariant((char)bytes[k]);
        }

        return word switch
        {
            "min" or "minimize" or "minimise" or "minimum" => (LpSection.Minimize, token),
            "max" or "maximize" or "maximise" or "maximum" => (LpSection.Maximize, token),
            "st" or "s.t." or "st." or "s.t" => (LpSection.Constraints, token),
            "subject" => Pair(token, "to"u8, LpSection.Constraints),
            "such" => Pair(token, "that"u8, LpSection.Constraints),
            "lazy" => Pair(token, "constraints"u8, LpSection.LazyConstraints),
            "user" => Pair(token, "cuts"u8, LpSection.UserCuts),
            "bound" or "bounds" => (LpSection.Bounds, token),
            "general" when lexer.Is(lexer.After(token), "constraints"u8) => (LpSection.Unsupported, lexer.After(token)),
            "gen" or "general" or "generals" or "int" or "integer" or "integers" => (LpSection.Generals, token),
            "bin" or "binary" or "binaries" => (LpSection.Binaries, token),
            "semi" => Semi(token),
            "semis" or "semicontinuous" => (LpSection.Semicontinuous, token),
            "sos" => (LpSection.OrderedSets, token),
            "pwl" or "pwlobj" or "gencons" or "scenario" => (LpSection.Unsupported, token),
            "end" => (LpSection.End, token),
            _ => default,
        };
    }

    /// <summary>Whether a token opens a section where a row, a bound or a set could start. What follows a name decides.</summary>
    public bool OpensSection(LpToken token)
    {
        (LpSection section, LpToken last) = Spelled(token);
        if (section == LpSection.None || last != token)
        {
            return section != LpSection.None;
        }

        LpToken next = lexer.After(token);
        if (next.IsSign)
        {
            // Only a bound, as in "-1 <= x", starts with a sign after a keyword.
            return section == LpSection.Bounds && lexer.AfterValue(next) is { IsComparison: true } comparison
                && lexer.After(comparison).Kind == LpTokenKind.Name;
        }

        return next.Kind is LpTokenKind.Name or LpTokenKind.Number or LpTokenKind.EndOfFile && !lexer.Is(next, "free"u8);
    }

    /// <summary>
    /// Whether a name where the objective could go on with a variable, at its start or after a number, ends it.
    /// </summary>
    public bool EndsObjective(LpToken token)
    {
        (LpSection section, LpToken last) = Spelled(token);
        if (section <= LpSection.Maximize || last != token)
        {
            return section > LpSection.Maximize;
        }

        _objectiveEnd ??= FindObjectiveEnd(token);
        if (_objectiveEnd >= 0)
        {
            return token.Word.Start >= _objectiveEnd;
        }

        return section == LpSection.Constraints
            ? token.StartsLine || !lexer.After(token).IsSign
            : OpensSection(token) && (token.StartsLine || !lexer.After(token).StartsLine);
    }

    /// <summary>A "subject to" before the first row, in a place where it cannot be a variable.</summary>
    private int FindObjectiveEnd(LpToken token)
    {
        while (token.Kind is not (LpTokenKind.EndOfFile or LpTokenKind.Colon) && !token.IsComparison)
        {
            LpToken next = lexer.After(token);
            if (Spelled(next) is (LpSection.Constraints, var last)
                && (last != next || token.Kind is LpTokenKind.Name or LpTokenKind.CloseBracket))
            {
                // In "st st + x >= 1" or "bounds st <= 1" the second word is the variable.
                return last == next && lexer.After(next) is { IsComparison: true } ? -1 : next.Word.Start;
            }

            token = next;
        }

        return -1;
    }

    private (LpSection Section, LpToken Last) Pair(LpToken first, ReadOnlySpan<byte> second, LpSection section) =>
        lexer.After(first) is var next && lexer.Is(next, second) ? (section, next) : default;

    private (LpSection Section, LpToken Last) Semi(LpToken token)
    {
        LpToken hyphen = lexer.After(token), last = hyphen.Kind == LpTokenKind.Minus ? lexer.After(hyphen) : hyphen;
        bool isJoined = last.Word.Start == token.Word.End + 1 && !last.StartsLine;
        return isJoined && lexer.Is(last, "continuous"u8) ? (LpSection.Semicontinuous, last)
            : isJoined && (lexer.Is(last, "integer"u8) || lexer.Is(last, "integers"u8)) ? (LpSection.SemiIntegers, last)
            : (LpSection.Semicontinuous, token);
    }
}
