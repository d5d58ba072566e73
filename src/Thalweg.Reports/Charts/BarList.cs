using Thalweg.Reports.Pages;

namespace Thalweg.Reports.Charts;

internal sealed record Bar(string Label, double Size, string Text, string Colour);

/// <summary>Named amounts, as bars in proportion to the largest.</summary>
internal sealed class BarList(string description, Bar[] bars) : IPart
{
    private const double Width = 540, RowHeight = 23, Left = 200, Longest = 270;

    public void Write(Html html)
    {
        double largest = Math.Max(bars.Max(bar => bar.Size), double.Epsilon);
        html.Add($"<figure class=\"bars\">\n");
        html.Add($"<svg viewBox=\"0 0 {Width} {RowHeight * bars.Length}\" role=\"img\" aria-label=\"{description}\">\n");
        foreach ((int row, Bar bar) in bars.Index())
        {
            double y = row * RowHeight, length = Math.Max(1, Longest * (bar.Size / largest));
            html.Add($"<text class=\"strong\" x=\"0\" y=\"{y + 15}\">{Format.Shortened(bar.Label, 30)}</text>");
            html.Add($"<rect class=\"area {bar.Colour}\" x=\"{Left}\" y=\"{y + 4}\" width=\"{length}\" height=\"14\" rx=\"2\"/>");
            html.Add($"<text x=\"{Left + length + 7}\" y=\"{y + 15}\">{bar.Text}</text>\n");
        }

        html.Add($"</svg>\n</figure>\n");
    }
}
