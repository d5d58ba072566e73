namespace Thalweg.Formats;

/// <summary>
/// Reads a text line by line and word by word. It passes over blank lines, and a comment mark ends the words of a line. Each
/// request names what it expects, for the message if that is missing.
/// </summary>
internal sealed class LineScanner
{
    private const byte Letter = 0, Blank = 1, Comment = 2;

    private readonly byte[] _bytes;
    private readonly byte[] _classes = new byte[256];
    private int _next;
    private int _end = -1;

    /// <param name="file">The text.</param>
    /// <param name="commentMarks">The characters that start a comment.</param>
    /// <param name="separators">The characters that count as blanks.</param>
    public LineScanner(InputFile file, string commentMarks, string separators = "")
    {
        File = file;
        _bytes = file.Bytes;
        _classes.AsSpan(0, ' ' + 1).Fill(Blank);
        Array.ForEach([.. separators], separator => _classes[separator] = Blank);
        Array.ForEach([.. commentMarks], mark => _classes[mark] = Comment);
    }

    public InputFile File { get; }

    /// <summary>A position on the current line.</summary>
    public int Position => Math.Max(0, Math.Min(_next, _end));

    /// <summary>The word read last.</summary>
    public Word Last { get; private set; }

    /// <summary>Whether the current line has a further word.</summary>
    public bool HasWord
    {
        get
        {
            while (_next < _end && _classes[_bytes[_next]] == Blank)
            {
                _next++;
            }

            return _next < _end && _classes[_bytes[_next]] == Letter;
        }
    }

    /// <summary>Leaves the rest of the current line for the next that has a word, and says whether there is one.</summary>
    public bool TryNextLine()
    {
        while (_end + 1 < _bytes.Length)
        {
            File.ThrowIfCancelled();
            _next = _end + 1;
            _end = File.EndOfLine(_next);
            if (HasWord)
            {
                return true;
            }
        }

        _next = _end;
        return false;
    }

    public LineScanner NextLine(string expected) =>
        TryNextLine() ? this : throw Error($"the file is cut short: expected {expected}");

    public void EndLine()
    {
        if (HasWord)
        {
            throw Error($"expected the end of the line, found {File.Quote(Word(""))}");
        }
    }

    public Word Word(string expected)
    {
        if (!HasWord)
        {
            throw Error($"expected {expected}, found the end of the line");
        }

        int start = _next;
        while (_next < _end && _classes[_bytes[_next]] == Letter)
        {
            _next++;
        }

        return Last = new(start, _next - start);
    }

    /// <summary>A number, which may be infinite.</summary>
    public double Number(string expected) =>
        NumberParser.TryParse(File[Word(expected)], out double value) ? value : throw Unexpected(expected);

    public double Finite(string expected) =>
        Number(expected) is var value && double.IsFinite(value) ? value : throw Unexpected($"{expected} that is finite");

    /// <summary>A whole number from least to most.</summary>
    public int Integer(string expected, int least, int most) =>
        Number(expected) is var value && value >= least && value <= most && double.IsInteger(value) ? (int)value
        : least > most ? throw Error($"found {expected}, {File.Quote(Last)}, but the file declares none")
        : throw Unexpected($"{expected} from {least} to {most}");

    /// <summary>The number of items that follow, which the rest of the file must be long enough to hold.</summary>
    public int Count(string expected) =>
        Integer(expected, 0, int.MaxValue) is var count && count <= _bytes.Length - _next
            ? count
            : throw Error($"the file is cut short: {expected} is {count}, more than the rest can hold");

    public ModelFormatException Unexpected(string expected) => Error($"expected {expected}, found {File.Quote(Last)}");

    public ModelFormatException Error(string cause) => File.Error(Position, cause);
}
