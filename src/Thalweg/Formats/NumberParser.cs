using System.Globalization;
using System.Text;

namespace Thalweg.Formats;

/// <summary>
/// Parses decimal numbers, correctly rounded and whatever the locale. It takes Fortran's D for the exponent, "inf" and
/// "infinity", and never gives NaN.
/// </summary>
internal static class NumberParser
{
    /// <summary>
    /// So many digits and their power of ten are exact doubles, so one division rounds correctly (Clinger 1990).
    /// </summary>
    private const int ExactDigits = 15;

    private const NumberStyles Style = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    public static bool TryParse(ReadOnlySpan<byte> text, out double value)
    {
        bool negative = text is [(byte)'-', ..];
        ReadOnlySpan<byte> unsigned = negative || text is [(byte)'+', ..] ? text[1..] : text;
        bool parsed = TryParseShort(unsigned, out value) || TryParseGeneral(unsigned, out value);
        value = negative ? -value : value;
        return parsed;
    }

    public static bool IsInfinity(ReadOnlySpan<byte> text) =>
        Ascii.EqualsIgnoreCase(text, "inf"u8) || Ascii.EqualsIgnoreCase(text, "infinity"u8);

    private static bool TryParseShort(ReadOnlySpan<byte> text, out double value)
    {
        value = 0;
        if (text.Length > ExactDigits)
        {
            return false;
        }

        long digits = 0;
        int point = -1;
        for (int k = 0; k < text.Length; k++)
        {
            if (char.IsAsciiDigit((char)text[k]))
            {
                digits = (10 * digits) + (text[k] - '0');
            }
            else if (text[k] == '.' && point < 0)
            {
                point = k;
            }
            else
            {
                return false;
            }
        }

        value = point < 0 ? digits : digits / PowersOfTen[text.Length - 1 - point];
        return text.Length > (point < 0 ? 0 : 1);
    }

    private static bool TryParseGeneral(ReadOnlySpan<byte> text, out double value)
    {
        if (text is not [(>= (byte)'0' and <= (byte)'9') or (byte)'.', ..])
        {
            value = double.PositiveInfinity;
            return IsInfinity(text);
        }

        if (text.IndexOfAny((byte)'d', (byte)'D') is >= 0 and int exponent)
        {
            byte[] copy = text.ToArray();
            copy[exponent] = (byte)'e';
            text = copy;
        }

        return double.TryParse(text, Style, CultureInfo.InvariantCulture, out value);
    }
}
