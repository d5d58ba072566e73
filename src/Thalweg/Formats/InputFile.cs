using System.Text;

namespace Thalweg.Formats;

/// <summary>
/// The content of a file, and the errors that point into it. Readers keep byte positions; lines are counted only for a message.
/// In text, every byte up to the space is blank.
/// </summary>
internal sealed class InputFile
{
    private const int LongestQuote = 60;

    private readonly CancellationToken _cancellationToken;

    private InputFile(string path, byte[] bytes, bool isText, CancellationToken cancellationToken)
    {
        Path = path;
        Bytes = bytes;
        IsText = isText;
        _cancellationToken = cancellationToken;
    }

    public string Path { get; }

    public byte[] Bytes { get; }

    public bool IsText { get; }

    public ReadOnlySpan<byte> this[Word word] => Bytes.AsSpan(word.Start, word.Length);

    public static InputFile OpenText(string path, CancellationToken cancellationToken) =>
        FromText(path, FileBytes.Read(path, cancellationToken), cancellationToken);

    public static InputFile FromBinary(string path, byte[] bytes, CancellationToken cancellationToken) =>
        new(path, bytes, isText: false, cancellationToken);

    public static InputFile FromText(string path, byte[] bytes, CancellationToken cancellationToken)
    {
        var file = new InputFile(path, TextDecoder.ToUtf8(bytes), isText: true, cancellationToken);
        if (file.Bytes.AsSpan().IndexOf((byte)0) is >= 0 and int at)
        {
            throw file.Error(at, "found binary data where text should be");
        }

        return file.Bytes.AsSpan().ContainsAnyExceptInRange((byte)0, (byte)' ') ? file : throw file.Error("the file is empty");
    }

    public void ThrowIfCancelled() => _cancellationToken.ThrowIfCancellationRequested();

    /// <summary>The position of the line feed at or after a position, or else the end of the file.</summary>
    public int EndOfLine(int position) =>
        Bytes.AsSpan(position).IndexOf((byte)'\n') is >= 0 and int offset ? position + offset : Bytes.Length;

    public Word Trim(int start, int end)
    {
        while (start < end && Bytes[start] <= ' ')
        {
            start++;
        }

        while (start < end && Bytes[end - 1] <= ' ')
        {
            end--;
        }

        return new(start, end - start);
    }

    /// <summary>The lines, without the blanks around them.</summary>
    public IEnumerable<Word> Lines()
    {
        for (int start = 0; start < Bytes.Length;)
        {
            ThrowIfCancelled();
            int end = EndOfLine(start);
            yield return Trim(start, end);
            start = end + 1;
        }
    }

    public string Text(Word word) => Encoding.UTF8.GetString(this[word]);

    /// <summary>Whether the word is the keyword, in any letter case.</summary>
    public bool Is(Word word, ReadOnlySpan<byte> keyword) => Ascii.EqualsIgnoreCase(this[word], keyword);

    public string Quote(Word word) => Quote(Text(word with { Length = Math.Min(word.Length, 4 * LongestQuote) }));

    public static string Quote(string text) => text.Length > LongestQuote ? $"'{text[..LongestQuote]}...'" : $"'{text}'";

    /// <summary>The word as a number, which may be infinite.</summary>
    public double Number(Word word) => NumberParser.TryParse(this[word], out double value)
        ? value
        : throw Error(word.Start, $"expected a number, found {Quote(word)}");

    public double FiniteNumber(Word word) => Number(word) is var value && double.IsFinite(value)
        ? value
        : throw Error(word.Start, $"expected a finite number, found {Quote(word)}");

    /// <summary>The line of a position. The end of the file belongs to the last line.</summary>
    public int? LineOf(int position) =>
        IsText ? Bytes.AsSpan(0, Math.Min(position, Bytes.Length - 1)).Count((byte)'\n') + 1 : null;

    public ModelFormatException Error(string cause) => new(Path, null, cause);

    public ModelFormatException Error(int position, string cause) =>
        new(Path, LineOf(position), IsText ? cause : $"{cause} (at byte {position})");
}
