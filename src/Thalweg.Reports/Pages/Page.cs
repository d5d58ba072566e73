using System.Text;

namespace Thalweg.Reports.Pages;

internal enum Tone
{
    Plain,
    Good,
    Caution,
    Bad,
}

/// <summary>How a run ended, in a word and in a sentence.</summary>
internal sealed record Verdict(string Word, Tone Tone, string Explanation);

/// <summary>A headline number.</summary>
internal sealed record Tile(string Label, string Value, string? Detail = null);

/// <summary>A titled card. Narrow ones stand two abreast where there is room.</summary>
internal sealed record Section(string Title, IPart Part, string? Note = null, bool IsNarrow = false);

/// <summary>A whole report: a heading, a verdict, headline numbers and sections, with its style and scripts inside.</summary>
internal sealed record Page(string Title, string Subtitle, Verdict? Verdict, Tile[] Tiles, Section[] Sections)
{
    private static string Version => typeof(Model).Assembly.GetName().Version!.ToString(3);

    public void WriteTo(Stream stream)
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), bufferSize: 1 << 16, leaveOpen: true);
        var html = new Html(writer);
        html.Add($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy"
              content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            <title>{Title} · Thalweg</title>
            <style>

            """);
        html.AddAsset("page.css");
        html.AddAsset("figures.css");
        html.Add($"</style>\n</head>\n<body>\n");
        WriteHeader(html);
        WriteSections(html);
        html.Add($"<footer>Thalweg {Version}</footer>\n<script>\n");
        html.AddAsset("page.js");
        html.AddAsset("table.js");
        html.AddAsset("diagram.js");
        html.Add($"</script>\n</body>\n</html>\n");
    }

    private void WriteHeader(Html html)
    {
        html.Add($"<header>\n<div class=\"heading\"><h1>{Title}</h1>");
        if (Verdict is not null)
        {
            html.Add($"<span class=\"status {Verdict.Tone.ToString().ToLowerInvariant()}\">{Verdict.Word}</span>");
        }

        html.Add($"</div>\n<p class=\"subtitle\">{Subtitle}</p>\n<p class=\"verdict\">{Verdict?.Explanation}</p>\n");
        html.Add($"<dl class=\"tiles\">");
        foreach (Tile tile in Tiles)
        {
            html.Add($"<div><dt>{tile.Label}</dt><dd class=\"value\">{tile.Value}</dd><dd>{tile.Detail}</dd></div>\n");
        }

        html.Add($"</dl>\n</header>\n");
    }

    private void WriteSections(Html html)
    {
        html.Add($"<main>\n");
        foreach (Section section in Sections)
        {
            html.Add($"<section class=\"{(section.IsNarrow ? "narrow" : "wide")}\">\n<h2>{section.Title}</h2>\n");
            section.Part.Write(html);
            html.Add($"<p class=\"note\">{section.Note}</p>\n</section>\n");
        }

        html.Add($"</main>\n");
    }
}
