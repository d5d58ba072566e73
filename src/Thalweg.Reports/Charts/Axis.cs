using Thalweg.Reports.Pages;

namespace Thalweg.Reports.Charts;

/// <summary>A range of values with labelled ticks. A logarithmic axis holds the logarithms.</summary>
internal sealed record Axis(string Title, double Low, double High, (double Value, string Label)[] Ticks)
{
    /// <summary>Beyond this size, differences of values could overflow.</summary>
    public const double Largest = 1e300;

    /// <summary>A range is at least this share of its values, so that ticks differ within the digits shown.</summary>
    private const double Resolution = 1e-8;

    /// <summary>The range, widened to round ticks.</summary>
    public static Axis Around(string title, double low, double high)
    {
        double size = Math.Max(Math.Abs(low), Math.Abs(high));
        if (high - low <= Math.Max(Resolution * size, 1 / Largest))
        {
            double margin = size > 1 / Largest ? 0.01 * size : 1;
            (low, high) = (low - margin, high + margin);
        }

        double step = RoundStep((high - low) / 6);
        return Stepped(title, Math.Floor(low / step) * step, Math.Ceiling(high / step) * step, step);
    }

    /// <summary>Exactly a range that is not empty, with the round ticks inside it.</summary>
    public static Axis Over(string title, double low, double high) => Stepped(title, low, high, RoundStep((high - low) / 8));

    /// <summary>Whole powers of ten around a range of logarithms.</summary>
    public static Axis Decades(string title, double low, double high, Func<double, string> label)
    {
        int first = (int)Math.Floor(low), last = Math.Max((int)Math.Ceiling(high), first + 1), stride = ((last - first) / 7) + 1;
        IEnumerable<int> powers = Enumerable.Range(first, last - first + 1).Where(power => power % stride == 0);
        return new(title, first, last, [.. powers.Select(power => ((double)power, label(Math.Pow(10, power))))]);
    }

    /// <summary>Item k spans k to k + 1. As many are labelled as there is room for.</summary>
    public static Axis OfItems(string title, IReadOnlyList<string> labels)
    {
        const int CharactersAcross = 62, Longest = 10;
        int width = Math.Min(labels.Select(label => label.Length).DefaultIfEmpty().Max(), Longest);
        width += width <= 2 ? 1 : 2;
        int stride = Math.Max(1, ((labels.Count * width) + CharactersAcross - 1) / CharactersAcross);
        IEnumerable<int> shown = Enumerable.Range(0, labels.Count).Where(k => k % stride == 0);
        return new(title, 0, Math.Max(labels.Count, 1), [.. shown.Select(k => (k + 0.5, Format.Shortened(labels[k], Longest)))]);
    }

    /// <summary>The least of 1, 2 or 5 times a power of ten that is at least the given step.</summary>
    public static double RoundStep(double least)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return power * (least / power) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
    }

    /// <summary>A multiple of a round step, with just the decimals that the step needs.</summary>
    public static string Label(double value, double step) => step is >= 1e-6 and < 1e8
        ? Format.Fixed(value, Math.Max(0, (int)Math.Ceiling(-Math.Log10(step) - 1e-9)))
        : Format.Number(value, digits: Math.Clamp(2 + (int)Math.Log10(Math.Max(Math.Abs(value) / step, 1)), 2, 12));

    /// <summary>Where a value lies, from 0 to 1. One far outside is brought near, to be clipped.</summary>
    public double Share(double value) => Math.Clamp((value - Low) / (High - Low), -1, 2);

    private static Axis Stepped(string title, double low, double high, double step)
    {
        double first = Math.Ceiling((low / step) - 1e-3), last = Math.Floor((high / step) + 1e-3);
        IEnumerable<double> ticks = Enumerable.Range(0, (int)(last - first) + 1).Select(k => (first + k) * step);
        return new(title, low, high, [.. ticks.Select(tick => (tick, Label(tick, step)))]);
    }
}
