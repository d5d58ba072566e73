using Thalweg.Reports.Pages;

namespace Thalweg.Reports.Charts;

/// <summary>Something drawn in a chart, in the values of its axes and in a colour of figures.css.</summary>
internal interface IMark
{
    void Draw(Html html, Chart chart);
}

/// <summary>A line that holds each value until the next.</summary>
internal sealed record StepLine(string Colour, (double X, double Y)[] Points) : IMark
{
    public void Draw(Html html, Chart chart)
    {
        if (Points is [var first, ..])
        {
            html.Add($"<path class=\"line {Colour}\" d=\"M{chart.X(first.X)} {chart.Y(first.Y)}");
            foreach ((double x, double y) in Points.Skip(1))
            {
                html.Add($"H{chart.X(x)}V{chart.Y(y)}");
            }

            html.Add($"\"/>\n");
        }
    }
}

internal readonly record struct Box(double Left, double Right, double Low, double High);

/// <summary>Rectangles as one area, so that no seam shows between neighbours.</summary>
internal sealed record Area(string Colour, Box[] Boxes) : IMark
{
    public void Draw(Html html, Chart chart)
    {
        html.Add($"<path class=\"area {Colour}\" d=\"");
        foreach (Box box in Boxes)
        {
            double left = chart.X(box.Left);
            html.Add($"M{left} {chart.Y(box.Low)}H{chart.X(box.Right)}V{chart.Y(box.High)}H{left}z");
        }

        html.Add($"\"/>\n");
    }
}

internal sealed record Dots(string Colour, double Diameter, (double X, double Y)[] Points) : IMark
{
    public void Draw(Html html, Chart chart)
    {
        html.Add($"<path class=\"dot {Colour}\" stroke-width=\"{Diameter}\" d=\"");
        foreach ((double x, double y) in Points)
        {
            html.Add($"M{chart.X(x)} {chart.Y(y)}h.01");
        }

        html.Add($"\"/>\n");
    }
}
