using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Thalweg.Bench.Reports;

/// <summary>
/// For each factor, the share of instances that a solver solves within that factor of the faster solver's time (Dolan and Moré
/// 2002). Without a peer it shows the share solved within each time.
/// </summary>
internal static class PerformanceProfile
{
    /// <summary>Times below this say more of starting a process than of solving.</summary>
    private const double ShortestSeconds = 0.01;

    private static readonly OxyColor[] Colors = [OxyColor.Parse("#0b6bb5"), OxyColor.Parse("#d9730d")];
    private static readonly OxyColor Grid = OxyColor.Parse("#e4e4e4");

    public static string Of(Comparison comparison)
    {
        bool hasPeer = comparison.Sides.Length > 1;
        double[][] steps = Array.ConvertAll(comparison.Sides, side => Steps(side, comparison));
        double first = hasPeer ? 1 : ShortestSeconds;
        double last = hasPeer
            ? 1.5 * steps.SelectMany(factors => factors).Append(2).Max()
            : Math.Max(comparison.TimeLimit, 2 * first);
        var plot = new PlotModel
        {
            Background = OxyColors.White,
            DefaultFont = "Arial",
            DefaultFontSize = 13,
            PlotAreaBorderColor = OxyColors.Gray,
            Padding = new(12, 14, 24, 10),
        };
        plot.Legends.Add(new Legend
        {
            LegendPosition = LegendPosition.BottomRight,
            LegendSymbolLength = 28,
            LegendFontSize = 13,
            LegendLineSpacing = 8,
        });
        plot.Axes.Add(Styled(
            new LogarithmicAxis { Base = hasPeer ? 2 : 10, Minimum = first, Maximum = last }, AxisPosition.Bottom,
            hasPeer ? "Time, as a multiple of the faster solver's" : "Time in seconds"));
        plot.Axes.Add(Styled(
            new LinearAxis { Minimum = 0, Maximum = 102, MajorStep = 20 }, AxisPosition.Left,
            $"Solved, in % of {comparison.Names.Length} instances"));
        for (int side = 0; side < steps.Length; side++)
        {
            var series = new LineSeries
            {
                Title = comparison.Sides[side].Name,
                Color = Colors[side],
                StrokeThickness = 2.5,
                MinimumSegmentLength = 0,
                LineStyle = side == 0 ? LineStyle.Solid : LineStyle.Dash,
                EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
            };
            series.Points.AddRange(Staircase(steps[side], first, last, 100.0 / comparison.Names.Length));
            plot.Series.Add(series);
        }

        var exporter = new SvgExporter { Width = 680, Height = 400, UseVerticalTextAlignmentWorkaround = true };
        exporter.TextMeasurer = new GenerousMeasurer();
        return exporter.ExportToString(plot);
    }

    /// <summary>Where the side's curve rises by one instance, ascending.</summary>
    public static double[] Steps(Side side, Comparison comparison)
    {
        double Time(Side solver, int index) => Math.Max(solver.Outcomes[index].Charged(comparison.TimeLimit), ShortestSeconds);
        double Unit(int index) => comparison.Sides.Length > 1 ? comparison.Sides.Min(solver => Time(solver, index)) : 1;

        IEnumerable<int> solved = comparison.SolvedByAny.Where(index => side.Outcomes[index].IsSuccess);
        return [.. solved.Select(index => Time(side, index) / Unit(index)).Order()];
    }

    private static IEnumerable<DataPoint> Staircase(double[] steps, double first, double last, double rise)
    {
        int solved = steps.Count(step => step <= first);
        yield return new(first, solved * rise);
        for (; solved < steps.Length; solved++)
        {
            yield return new(steps[solved], solved * rise);
            yield return new(steps[solved], (solved + 1) * rise);
        }

        yield return new(last, solved * rise);
    }

    private static Axis Styled(Axis axis, AxisPosition position, string title)
    {
        (axis.Position, axis.Title, axis.AxisTitleDistance) = (position, title, 10);
        (axis.MajorGridlineStyle, axis.MajorGridlineColor) = (LineStyle.Solid, Grid);
        (axis.TicklineColor, axis.MinorTickSize) = (OxyColors.Gray, 0);
        return axis;
    }

    /// <summary>The exporter clips the legend at its estimate of the text's width, which a viewer's font may exceed.</summary>
    private sealed class GenerousMeasurer() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            base.MeasureText(text, fontFamily, 1.25 * fontSize, fontWeight);
    }
}
