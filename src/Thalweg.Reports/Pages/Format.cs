using System.Globalization;

namespace Thalweg.Reports.Pages;

/// <summary>Numbers as a page shows them, whatever the locale. One that is missing is empty.</summary>
internal static class Format
{
    public static string Number(double? value, int digits = 10) => value switch
    {
        null => "",
        double.NaN => "undefined",
        double.PositiveInfinity => "∞",
        double.NegativeInfinity => "-∞",
        0 => "0",
        double number => number.ToString($"g{digits}", CultureInfo.InvariantCulture),
    };

    /// <summary>With thousands apart and a set number of decimals, so that a column lines up.</summary>
    public static string Fixed(double? value, int decimals) => value is { } number && Math.Abs(number) < 1e15
        ? (Math.Round(number, decimals) + 0.0).ToString($"N{decimals}", CultureInfo.InvariantCulture)
        : Number(value);

    public static string Count(long count, string one, string? many = null) =>
        $"{Fixed(count, 0)} {(count == 1 ? one : many ?? one + "s")}";

    public static string Gap(double gap) => gap switch
    {
        < 1e-3 => $"{Number(100 * gap, digits: 2)}%",
        < 100 => $"{Fixed(100 * gap, 2)}%",
        _ => double.IsFinite(gap) ? $"{Number(100 * gap, digits: 3)}%" : "∞",
    };

    public static string Duration(double seconds) => seconds switch
    {
        < 0.9995 => $"{Number(Math.Round(1000 * seconds, 3), digits: 3)} ms",
        < 999.5 => $"{Number(seconds, digits: 3)} s",
        _ => $"{Fixed(seconds, 0)} s",
    };

    /// <summary>The text, cut to fit a label.</summary>
    public static string Shortened(string text, int length) => text.Length <= length ? text : $"{text[..(length - 1)]}…";
}
