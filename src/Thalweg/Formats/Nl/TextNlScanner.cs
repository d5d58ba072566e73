namespace Thalweg.Formats.Nl;

/// <summary>Scans the text form, and the header of both forms. A comment runs from # to the end of its line.</summary>
internal sealed class TextNlScanner(InputFile file) : NlScanner(file, 0)
{
    private readonly byte[] _bytes = file.Bytes;

    /// <summary>Whether the current line has a further item.</summary>
    public bool HasItem()
    {
        int at = Position;
        while (at < _bytes.Length && _bytes[at] is <= (byte)' ' and not (byte)'\n')
        {
            at++;
        }

        Position = at;
        return at < _bytes.Length && _bytes[at] is not ((byte)'\n' or (byte)'#');
    }

    public override int ReadInteger()
    {
        Word word = ReadWord();
        return NumberParser.TryParse(File[word], out double value) && value == (int)value
            ? (int)value
            : throw Error($"expected a whole number below 2^31, found {File.Quote(word)}");
    }

    public override double ReadNumber() => File.Number(ReadWord());

    public override double ReadConstant(char key) => ReadFinite();

    public override string ReadName() => File.Text(ReadWord());

    public override void EndLine()
    {
        File.ThrowIfCancelled();
        if (HasItem())
        {
            throw Error($"expected the end of the line, found {File.Quote(ReadWord())}");
        }

        SkipEmptyLines();
    }

    public void SkipEmptyLines()
    {
        while (!HasItem() && !AtEnd)
        {
            SkipLine();
        }
    }

    /// <summary>Moves just past the next line feed.</summary>
    public void SkipLine() =>
        Position = !AtEnd && _bytes[Position] == '\n' ? Position + 1 : Math.Min(File.EndOfLine(Position) + 1, _bytes.Length);

    private Word ReadWord()
    {
        if (!HasItem())
        {
            throw AtEnd ? CutShort() : Error("the line has too few items");
        }

        int start = Position, end = start;
        while (end < _bytes.Length && _bytes[end] is > (byte)' ' and not (byte)'#')
        {
            end++;
        }

        Position = end;
        return new(start, end - start);
    }
}
