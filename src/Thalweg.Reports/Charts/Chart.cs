using Thalweg.Reports.Pages;

namespace Thalweg.Reports.Charts;

/// <summary>What the pointer shows when it is nearest to this place. Without a Y, only the distance across counts.</summary>
internal readonly record struct Tip(double X, double? Y, string Text);

/// <summary>Marks between two axes, as inline SVG whose colours are those of the page.</summary>
internal sealed class Chart(string description, Axis across, Axis up) : IPart
{
    private const double Width = 540, Height = 270, Top = 26, Bottom = Height - 40, Right = Width - 16;

    /// <summary>Marks may pass the frame by this much, so that a dot on it is whole.</summary>
    private const double Overhang = 5;

    private const double CharacterWidth = 7;

    private readonly double _left = 14 + (CharacterWidth * up.Ticks.Max(tick => tick.Label.Length));

    public required IMark[] Marks { get; init; }

    public Key[] Keys { get; init; } = [];

    public Tip[] Tips { get; init; } = [];

    public double X(double value) => _left + (across.Share(value) * (Right - _left));

    public double Y(double value) => Bottom - (up.Share(value) * (Bottom - Top));

    public void Write(Html html)
    {
        html.Add($"<figure class=\"chart\">\n<svg viewBox=\"0 0 {Width} {Height}\" role=\"img\" aria-label=\"{description}\">\n");
        WriteAxes(html);

        // An inner svg clips what it holds.
        double x = _left - Overhang, y = Top - Overhang, width = Right + Overhang - x, height = Bottom + Overhang - y;
        html.Add($"<svg x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" viewBox=\"{x} {y} {width} {height}\">\n");
        foreach (IMark mark in Marks)
        {
            mark.Draw(html, this);
        }

        html.Add($"</svg>\n<path class=\"cursor\"/></svg>\n");
        new Legend(null, Keys).Write(html);
        WriteTips(html);
        html.Add($"</figure>\n");
    }

    private void WriteAxes(Html html)
    {
        html.Add($"<text x=\"0\" y=\"11\">{up.Title}</text>\n");
        foreach ((double value, string label) in up.Ticks)
        {
            html.Add($"<path class=\"grid\" d=\"M{_left} {Y(value)}H{Right}\"/>");
            html.Add($"<text x=\"{_left - 8}\" y=\"{Y(value) + 4}\" text-anchor=\"end\">{label}</text>\n");
        }

        foreach ((double value, string label) in across.Ticks)
        {
            html.Add($"<path class=\"axis\" d=\"M{X(value)} {Bottom}v4\"/>");
            html.Add($"<text x=\"{X(value)}\" y=\"{Bottom + 18}\" text-anchor=\"middle\">{label}</text>\n");
        }

        html.Add($"<path class=\"axis\" d=\"M{_left} {Bottom}H{Right}\"/>");
        html.Add($"<text x=\"{(_left + Right) / 2}\" y=\"{Height - 4}\" text-anchor=\"middle\">{across.Title}</text>\n");
    }

    private void WriteTips(Html html)
    {
        html.Add($"<script type=\"application/json\">{{\"top\":{Top},\"bottom\":{Bottom},\"places\":[");
        for (int k = 0; k < Tips.Length; k++)
        {
            html.Add($"{(k > 0 ? "," : "")}[{X(Tips[k].X)}");
            if (Tips[k].Y is { } y)
            {
                html.Add($",{Y(y)}");
            }

            html.Add($"]");
        }

        html.Add($"],\"texts\":").AddJson(Tips.Select(tip => tip.Text));
        html.Add($"}}</script>\n");
    }
}
