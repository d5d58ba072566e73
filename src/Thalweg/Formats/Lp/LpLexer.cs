namespace Thalweg.Formats.Lp;

/// <summary>
/// A cursor over the tokens of an LP file. A token depends only on where the last one ended, so any look-ahead is possible.
/// </summary>
internal sealed class LpLexer
{
    private const int LongestSubscript = 255;

    private readonly byte[] _bytes;

    public LpLexer(InputFile file)
    {
        File = file;
        _bytes = file.Bytes;
        Current = After(default);
    }

    public InputFile File { get; }

    public LpToken Current { get; private set; }

    public LpToken Next => After(Current);

    public int Position => Current.Word.Start;

    /// <summary>Whether a name and a colon are next.</summary>
    public bool AtLabel => Current.Kind == LpTokenKind.Name && Next.Kind == LpTokenKind.Colon;

    public LpToken Take()
    {
        LpToken token = Current;
        MovePast(token);
        return token;
    }

    public void MovePast(LpToken token) => Current = After(token);

    public bool TryTake(LpTokenKind kind)
    {
        bool found = Current.Kind == kind;
        if (found)
        {
            Take();
        }

        return found;
    }

    public Word Take(LpTokenKind kind, string expected) => Current.Kind == kind ? Take().Word : throw Unexpected(expected);

    public LpTokenKind TakeComparison() => Current.IsComparison ? Take().Kind : throw Unexpected("<=, >= or =");

    public string? TakeLabel()
    {
        if (!AtLabel)
        {
            return null;
        }

        string label = File.Text(Take().Word);
        Take();
        return label;
    }

    /// <summary>The product of any signs that are next.</summary>
    public double TakeSigns()
    {
        double sign = 1;
        while (Current.IsSign)
        {
            sign = Take().Kind == LpTokenKind.Minus ? -sign : sign;
        }

        return sign;
    }

    /// <summary>A signed number or infinity.</summary>
    public double TakeValue()
    {
        double sign = TakeSigns();
        return IsValue(Current) ? sign * File.Number(Take().Word) : throw Unexpected("a number");
    }

    /// <summary>The token after the signed number or infinity that starts at a token; null if none starts there.</summary>
    public LpToken? AfterValue(LpToken token)
    {
        while (token.IsSign)
        {
            token = After(token);
        }

        return IsValue(token) ? After(token) : null;
    }

    public bool Is(LpToken token, ReadOnlySpan<byte> keyword) => token.Kind == LpTokenKind.Name && File.Is(token.Word, keyword);

    /// <summary>The number of bytes before a token that starts its line.</summary>
    public int IndentOf(LpToken token) => token.Word.Start - 1 - _bytes.AsSpan(0, token.Word.Start).LastIndexOf((byte)'\n');

    public ModelFormatException Unexpected(string expected) => Error(Current.Kind == LpTokenKind.EndOfFile
        ? $"the file is cut short: expected {expected}"
        : $"expected {expected}, found {File.Quote(Current.Word)}");

    public ModelFormatException Error(string cause) => File.Error(Position, cause);

    public LpToken After(LpToken token)
    {
        File.ThrowIfCancelled();
        byte[] bytes = _bytes;
        int at = token.Word.End;
        bool startsLine = at == 0;
        while (at < bytes.Length && bytes[at] is <= (byte)' ' or (byte)'\\')
        {
            startsLine |= bytes[at] == '\n';
            at = bytes[at] == '\\' ? File.EndOfLine(at) : at + 1;
        }

        (LpTokenKind kind, int length) = at == bytes.Length ? (LpTokenKind.EndOfFile, 0) : (char)bytes[at] switch
        {
            '+' => (LpTokenKind.Plus, 1),
            '-' => CharAt(at + 1) == '>' ? (LpTokenKind.Implies, 2) : (LpTokenKind.Minus, 1),
            '*' => (LpTokenKind.Times, 1),
            '/' => (LpTokenKind.Slash, 1),
            '^' => (LpTokenKind.Caret, 1),
            '[' => (LpTokenKind.OpenBracket, 1),
            ']' => (LpTokenKind.CloseBracket, 1),
            ':' => (LpTokenKind.Colon, 1),
            '<' => (LpTokenKind.AtMost, CharAt(at + 1) == '=' ? 2 : 1),
            '>' => (LpTokenKind.AtLeast, CharAt(at + 1) == '=' ? 2 : 1),
            '=' => CharAt(at + 1) switch
            {
                '<' => (LpTokenKind.AtMost, 2),
                '>' => (LpTokenKind.AtLeast, 2),
                var next => (LpTokenKind.Equal, next == '=' ? 2 : 1),
            },
            (>= '0' and <= '9') or '.' => (LpTokenKind.Number, EndOfNumber(at) - at),
            _ => (LpTokenKind.Name, EndOfName(at) - at),
        };
        return new(kind, new(at, length), startsLine || kind == LpTokenKind.EndOfFile);
    }

    private bool IsValue(LpToken token) =>
        token.Kind == LpTokenKind.Number || (token.Kind == LpTokenKind.Name && NumberParser.IsInfinity(File[token.Word]));

    private char CharAt(int at) => at < _bytes.Length ? (char)_bytes[at] : ' ';

    /// <summary>A name may follow without a space, as in 3x. A comma is taken in, so that 1,5 fails as a number.</summary>
    private int EndOfNumber(int at)
    {
        while (CharAt(at) is (>= '0' and <= '9') or '.' or ',')
        {
            at++;
        }

        int exponent = CharAt(at + 1) is '+' or '-' ? at + 2 : at + 1;
        if (CharAt(at) is 'e' or 'E' && char.IsAsciiDigit(CharAt(exponent)))
        {
            at = exponent;
            while (char.IsAsciiDigit(CharAt(at)))
            {
                at++;
            }
        }

        return at;
    }

    private int EndOfName(int at)
    {
        while (true)
        {
            switch (CharAt(at))
            {
                case '[' when EndOfSubscript(at) is > 0 and int end:
                    at = end;
                    break;
                case <= ' ' or '+' or '-' or '*' or '^' or ':' or '<' or '>' or '=' or '[' or ']' or '\\':
                    return at;
                default:
                    at++;
                    break;
            }
        }
    }

    /// <summary>The end of brackets that belong to a name, as in x[1,-2]; 0 for the brackets of quadratic terms.</summary>
    private int EndOfSubscript(int start)
    {
        for (int at = start, depth = 0; at - start <= LongestSubscript && CharAt(at) is > ' ' and not ('*' or '^'); at++)
        {
            depth += CharAt(at) == '[' ? 1 : CharAt(at) == ']' ? -1 : 0;
            if (depth == 0)
            {
                return at + 1;
            }
        }

        return 0;
    }
}
