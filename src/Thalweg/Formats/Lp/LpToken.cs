namespace Thalweg.Formats.Lp;

internal enum LpTokenKind : byte
{
    EndOfFile,
    Name,
    Number,
    Plus,
    Minus,
    Times,
    Slash,
    Caret,
    OpenBracket,
    CloseBracket,
    Colon,
    AtMost,
    AtLeast,
    Equal,
    Implies,
}

/// <summary>A token of an LP file. Keywords are names here, since only their place tells them apart.</summary>
internal readonly record struct LpToken(LpTokenKind Kind, Word Word, bool StartsLine)
{
    public bool IsSign => Kind is LpTokenKind.Plus or LpTokenKind.Minus;

    public bool IsComparison => Kind is LpTokenKind.AtMost or LpTokenKind.AtLeast or LpTokenKind.Equal;
}
