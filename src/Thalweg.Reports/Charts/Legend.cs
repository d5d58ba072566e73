using Thalweg.Reports.Pages;

namespace Thalweg.Reports.Charts;

/// <summary>A mark and its meaning. The style is a shape (line, dot, square or area) and a colour of figures.css.</summary>
internal sealed record Key(string Style, string Label);

/// <summary>The keys to a figure, in a row.</summary>
internal sealed record Legend(string? Title, Key[] Keys) : IPart
{
    public void Write(Html html)
    {
        html.Add($"<div class=\"legend\"><b>{Title}</b>");
        foreach (Key key in Keys)
        {
            html.Add($"<span><i class=\"{key.Style}\"></i>{key.Label}</span>");
        }

        html.Add($"</div>\n");
    }
}
