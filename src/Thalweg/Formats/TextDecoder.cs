using System.Text;
using System.Text.Unicode;

namespace Thalweg.Formats;

/// <summary>Brings text, however it was saved, to valid UTF-8 with no byte order mark, whose lines end in LF or CR LF.</summary>
internal static class TextDecoder
{
    private const int Windows1252 = 1252;

    private static ReadOnlySpan<byte> NoBreakSpace => "\u00a0"u8;

    /// <summary>May change and return the array it is given.</summary>
    public static byte[] ToUtf8(byte[] bytes)
    {
        (Encoding? encoding, int mark) = bytes switch
        {
            [0xef, 0xbb, 0xbf, ..] => (null, 3),
            [0xff, 0xfe, 0, 0, ..] => (Encoding.UTF32, 4),
            [0xff, 0xfe, ..] => (Encoding.Unicode, 2),
            [0xfe, 0xff, ..] => (Encoding.BigEndianUnicode, 2),
            [not 0, 0, not 0, 0, ..] => (Encoding.Unicode, 0),
            [0, not 0, 0, not 0, ..] => (Encoding.BigEndianUnicode, 0),
            _ => ((Encoding?)null, 0),
        };
        if (encoding is null && !Utf8.IsValid(bytes))
        {
            encoding = CodePagesEncodingProvider.Instance.GetEncoding(Windows1252);
        }

        byte[] text = encoding is not null ? Encoding.Convert(encoding, Encoding.UTF8, bytes, mark, bytes.Length - mark)
            : mark > 0 ? bytes[mark..]
            : bytes;
        EndLinesWithFeeds(text);
        return text.AsSpan().IndexOf(NoBreakSpace) < 0 ? text : WithPlainSpaces(text);
    }

    private static void EndLinesWithFeeds(Span<byte> text)
    {
        while (text.IndexOf((byte)'\r') is >= 0 and int at)
        {
            if (text[(at + 1)..] is not [(byte)'\n', ..])
            {
                text[at] = (byte)'\n';
            }

            text = text[(at + 1)..];
        }
    }

    private static byte[] WithPlainSpaces(byte[] text)
    {
        int length = 0;
        for (int at = 0; at < text.Length; at++)
        {
            bool isSpace = text.AsSpan(at).StartsWith(NoBreakSpace);
            text[length++] = isSpace ? (byte)' ' : text[at];
            at += isSpace ? 1 : 0;
        }

        return text[..length];
    }
}
