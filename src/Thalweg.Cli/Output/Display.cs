using System.Globalization;

namespace Thalweg.Cli.Output;

/// <summary>Numbers, names and lists as people read them.</summary>
internal static class Display
{
    private const int WidestLabel = 40;

    public static string Number(double? value, int digits = 10) => value switch
    {
        null => "none",
        double.NaN => "undefined",
        double.PositiveInfinity => "inf",
        double.NegativeInfinity => "-inf",
        0 => "0",
        double number => number.ToString($"g{digits}", CultureInfo.InvariantCulture),
    };

    public static string Gap(double gap) => gap switch
    {
        0 => "0%",
        < 1e-4 => $"{Number(100 * gap, digits: 2)}%",
        < 100 => (100 * gap).ToString("F2", CultureInfo.InvariantCulture) + "%",
        _ => double.IsFinite(gap) ? "large" : "inf",
    };

    public static string Count(long count, string noun, string ending = "s") =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : ending)}");

    /// <summary>Text from a file, without the control characters that would break a line or steer a terminal.</summary>
    public static string Printable(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(character => char.IsControl(character) ? ' ' : character)) : text;

    /// <summary>Writes labels and values in two columns.</summary>
    public static void Pairs(TextWriter writer, params IEnumerable<(string Label, string Value)> pairs)
    {
        (string Label, string Value)[] lines = [.. pairs];
        int width = Math.Min(lines.Select(line => line.Label.Length).DefaultIfEmpty().Max(), WidestLabel);
        foreach ((string label, string value) in lines)
        {
            writer.WriteLine($"{Printable(label).PadRight(width)}  {Printable(value)}");
        }
    }
}
