using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text.Encodings.Web;

namespace Thalweg.Reports.Pages;

/// <summary>Something that a section of a page shows.</summary>
internal interface IPart
{
    void Write(Html html);
}

/// <summary>
/// Writes markup from interpolated strings. The literal pieces are markup, and every hole is escaped, so a name stays text in
/// an element and in a quoted attribute. Numbers ignore the locale.
/// </summary>
internal sealed class Html(TextWriter writer)
{
    private readonly TextWriter _writer = writer;

    public Html Add([InterpolatedStringHandlerArgument("")] Markup markup) => this;

    /// <summary>Adds an array of strings to a block of JSON. The encoder leaves no character that could end the block.</summary>
    public void AddJson(IEnumerable<string> texts)
    {
        string separator = "";
        _writer.Write('[');
        foreach (string text in texts)
        {
            _writer.Write(separator);
            _writer.Write('"');
            JavaScriptEncoder.Default.Encode(_writer, text);
            _writer.Write('"');
            separator = ",";
        }

        _writer.Write(']');
    }

    /// <summary>Adds a file of the Assets folder as it is.</summary>
    public void AddAsset(string name)
    {
        using var reader = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream(name)!);
        _writer.Write(reader.ReadToEnd());
    }

    [InterpolatedStringHandler]
    internal readonly struct Markup
    {
        private readonly TextWriter _writer;

        public Markup(int literalLength, int formattedCount, Html html) => _writer = html._writer;

        public void AppendLiteral(string markup) => _writer.Write(markup);

        public void AppendFormatted(string? text) => WebUtility.HtmlEncode(text, _writer);

        public void AppendFormatted(int number) => _writer.Write(number.ToString(CultureInfo.InvariantCulture));

        /// <summary>A coordinate, to a hundredth.</summary>
        public void AppendFormatted(double number) => _writer.Write(number.ToString("0.##", CultureInfo.InvariantCulture));
    }
}
