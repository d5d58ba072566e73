using Thalweg.Reports.Pages;

namespace Thalweg.Reports.Charts;

/// <summary>
/// Sorts values into at most seven classes between round breaks. Outliers do not stretch the scale, but fall into the first or
/// last class, which are open. They are the extreme twentieth at each end, and whatever lies far outside the middle half.
/// </summary>
internal sealed class ColourScale
{
    private const int Levels = 7;

    /// <summary>The scale reaches this many times the width of the middle half beyond it.</summary>
    private const double Fence = 2;

    /// <summary>Values that differ by less than this share are the same but for rounding.</summary>
    private const double Resolution = 1e-4;

    private readonly double[] _breaks;
    private readonly string[] _labels;

    public ColourScale(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Where(double.IsFinite).Order().DefaultIfEmpty()];
        int tail = sorted.Length / 20;
        (double low, double high) = (sorted[tail], sorted[^(tail + 1)]);
        double noise = Resolution * Math.Max(Math.Max(Math.Abs(low), Math.Abs(high)), 0.01);
        (double lower, double upper) = (sorted[sorted.Length / 4], sorted[^((sorted.Length / 4) + 1)]);
        if (upper - lower > noise)
        {
            (low, high) = (Math.Max(low, lower - (Fence * (upper - lower))), Math.Min(high, upper + (Fence * (upper - lower))));
        }

        (low, high) = high - low > noise ? (low, high) : (sorted[0], sorted[^1]);
        if (high - low <= noise)
        {
            (_breaks, _labels) = ([], [$"all {Format.Number(Math.Round(high, 5), digits: 5)}"]);
            return;
        }

        double step = Axis.RoundStep((high - low) / (Levels + 1));
        while ((_breaks = Between(low, high, step)).Length >= Levels)
        {
            step = Axis.RoundStep(1.5 * step);
        }

        string[] breaks = Array.ConvertAll(_breaks, value => Axis.Label(value, step));
        _labels = [$"below {breaks[0]}", .. breaks.Zip(breaks.Skip(1), (a, b) => $"{a} to {b}"), $"{breaks[^1]} or more"];
    }

    public Key[] Keys => [.. _labels.Select((label, rank) => new Key($"dot {ColourOfRank(rank)}", label))];

    /// <summary>A value that a solver left a hair below a break counts as on it, as it reads in a table.</summary>
    public string ColourOf(double value) => ColourOfRank(_breaks.Count(limit => value >= limit - (1e-6 * Math.Abs(limit))));

    private static double[] Between(double low, double high, double step)
    {
        double first = Math.Floor((low / step) + 1e-3) + 1;
        return [.. Enumerable.Range(0, (int)(Math.Ceiling((high / step) - 1e-3) - first)).Select(k => (first + k) * step)];
    }

    private string ColourOfRank(int rank) =>
        $"level{(_breaks.Length == 0 ? Levels / 2 : (int)Math.Round((Levels - 1.0) * rank / _breaks.Length))}";
}
