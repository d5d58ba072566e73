using Thalweg.Reports.Pages;

namespace Thalweg.Reports.Charts;

internal sealed record Bar(string Label, double Size, string Text, string? Detail, string Colour);

/// <summary>Named amounts, as bars in proportion to the largest. They take whatever width there is.</summary>
internal sealed class BarList(Bar[] bars) : IPart
{
    public void Write(Html html)
    {
        double largest = Math.Max(bars.Max(bar => bar.Size), double.Epsilon);
        html.Add($"<figure class=\"bars\">\n");
        foreach (Bar bar in bars)
        {
            html.Add($"<span>{bar.Label}</span><span class=\"number\">{bar.Text}</span>");
            html.Add($"<i class=\"{bar.Colour}\" style=\"width:{100 * (bar.Size / largest)}%\"></i>");
            html.Add($"<small class=\"number\">{bar.Detail}</small>\n");
        }

        html.Add($"</figure>\n");
    }
}
