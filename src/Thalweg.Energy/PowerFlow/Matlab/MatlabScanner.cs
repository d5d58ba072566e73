using Thalweg.Formats;

namespace Thalweg.Energy.PowerFlow.Matlab;

internal enum TokenKind
{
    Number,
    Name,
    Text,
    Symbol,
    EndOfLine,
    EndOfFile,
}

/// <summary>
/// Cuts MATLAB into tokens, without its comments and line continuations. A name includes its fields, as in mpc.bus. Blanks
/// separate the entries of a table, so the scanner tells where they are.
/// </summary>
internal sealed class MatlabScanner
{
    private const int LongestName = 200;

    private readonly byte[] _bytes;
    private int _end;

    public MatlabScanner(InputFile file)
    {
        File = file;
        _bytes = file.Bytes;
        Kind = TokenKind.EndOfLine;
        Advance();
    }

    public InputFile File { get; }

    public TokenKind Kind { get; private set; }

    public int Start { get; private set; }

    public bool BlankBefore { get; private set; }

    public bool BlankAfter => At(_end) <= ' ';

    /// <summary>The token if it is a symbol, and otherwise empty.</summary>
    public string Symbol { get; private set; } = "";

    public Word Word => new(Start, _end - Start);

    public bool AtEndOfStatement => Kind is TokenKind.EndOfLine or TokenKind.EndOfFile || Symbol is ";" or ",";

    /// <summary>The content of a quoted text, in which a doubled quote stands for one.</summary>
    public string Text()
    {
        string quote = _bytes[Start] == '"' ? "\"" : "'";
        return File.Text(new(Start + 1, _end - Start - 2)).Replace(quote + quote, quote, StringComparison.Ordinal);
    }

    /// <summary>A second scanner at the same token, for looking ahead.</summary>
    public MatlabScanner Fork() => (MatlabScanner)MemberwiseClone();

    public bool IsName(ReadOnlySpan<byte> name) => Kind == TokenKind.Name && File[Word].SequenceEqual(name);

    public bool Take(string symbol)
    {
        bool found = Symbol == symbol;
        if (found)
        {
            Advance();
        }

        return found;
    }

    public void Expect(string symbol)
    {
        if (!Take(symbol))
        {
            throw Unexpected($"'{symbol}'");
        }
    }

    public string TakeName()
    {
        string name = Kind == TokenKind.Name ? File.Text(Word) : throw Unexpected("a name");
        Advance();
        return name;
    }

    public ModelFormatException Unexpected(string wanted) => File.Error(Start, $"expected {wanted}, found " + Kind switch
    {
        TokenKind.EndOfLine => "the end of the line",
        TokenKind.EndOfFile => "the end of the file",
        _ => File.Quote(Word),
    });

    public void Advance()
    {
        File.ThrowIfCancelled();
        bool afterValue = Kind is TokenKind.Number or TokenKind.Name or TokenKind.Text || Symbol is ")" or "]" or "}" or "'";
        Start = SkipBlanks(_end);
        BlankBefore = Start > _end;
        Symbol = "";
        char first = At(Start);
        (Kind, _end) = first switch
        {
            '\0' => (TokenKind.EndOfFile, Start),
            '\n' => (TokenKind.EndOfLine, Start + 1),
            '\'' when afterValue && !BlankBefore => ScanSymbol(),
            '\'' or '"' => (TokenKind.Text, EndOfText(first)),
            _ when char.IsAsciiDigit(first) || (first == '.' && char.IsAsciiDigit(At(Start + 1))) =>
                (TokenKind.Number, EndOfNumber()),
            _ when char.IsAsciiLetter(first) => (TokenKind.Name, EndOfName()),
            _ => ScanSymbol(),
        };
    }

    private char At(int position) => position < _bytes.Length ? (char)_bytes[position] : '\0';

    private static bool IsNamePart(char c) => char.IsAsciiLetterOrDigit(c) || c == '_';

    private int SkipBlanks(int at)
    {
        while (at < _bytes.Length)
        {
            char c = At(at);
            if (c is '%' or '#')
            {
                at = EndOfComment(at);
            }
            else if (c == '.' && At(at + 1) == '.' && At(at + 2) == '.')
            {
                at = Math.Min(File.EndOfLine(at) + 1, _bytes.Length);
            }
            else if (c is <= ' ' and not '\n')
            {
                at++;
            }
            else
            {
                break;
            }
        }

        return at;
    }

    /// <summary>A block comment opens and closes on lines that hold nothing else, and may hold further ones.</summary>
    private int EndOfComment(int start)
    {
        if (At(start + 1) != '{')
        {
            return File.EndOfLine(start);
        }

        int line = _bytes.AsSpan(0, start).LastIndexOf((byte)'\n') + 1;
        for (int depth = 0; line < _bytes.Length; line = File.EndOfLine(line) + 1)
        {
            depth += File[File.Trim(line, File.EndOfLine(line))] switch
            {
                [(byte)'%' or (byte)'#', (byte)'{'] => 1,
                [(byte)'%' or (byte)'#', (byte)'}'] => -1,
                _ => 0,
            };
            if (depth == 0)
            {
                return File.EndOfLine(line);
            }
        }

        throw File.Error(start, "this block comment is never closed by a line '%}'");
    }

    private int EndOfText(char quote)
    {
        int at = Start + 1;
        while (At(at) != quote || At(at + 1) == quote)
        {
            if (At(at) is '\n' or '\0')
            {
                throw File.Error(Start, "a quoted text is not closed on its line");
            }

            at += At(at) == quote ? 2 : 1;
        }

        return at + 1;
    }

    /// <summary>Takes all that clings to the digits, so that 1.2.3 and 5i are refused as a whole.</summary>
    private int EndOfNumber()
    {
        int at = Start;
        while (IsNamePart(At(at))
            || (At(at) == '.' && At(at + 1) is not ('*' or '/' or '^') && (At(at + 1), At(at + 2)) != ('.', '.'))
            || (At(at) is '+' or '-' && At(at - 1) is 'e' or 'E' or 'd' or 'D'))
        {
            at++;
        }

        return at;
    }

    private int EndOfName()
    {
        int at = Start;
        while (IsNamePart(At(at)) || (At(at) == '.' && char.IsAsciiLetter(At(at + 1))))
        {
            at++;
        }

        return at - Start <= LongestName ? at : throw File.Error(Start, $"a name is longer than {LongestName} characters");
    }

    private (TokenKind, int) ScanSymbol()
    {
        Symbol = (At(Start), At(Start + 1)) switch
        {
            ('.', '*') => ".*",
            ('.', '/') => "./",
            ('.', '^') => ".^",
            ('=', '=') => "==",
            ('~' or '!', '=') => "~=",
            ('<', '=') => "<=",
            ('>', '=') => ">=",
            (char c, _) => c.ToString(),
        };
        int end = Start + Symbol.Length;
        while (At(end) is >= '\x80' and < '\xc0')
        {
            end++;
        }

        return (TokenKind.Symbol, end);
    }
}
