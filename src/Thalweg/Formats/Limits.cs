namespace Thalweg.Formats;

/// <summary>The bounds of variables and the sides of rows, as files state them, and the sizes that files may declare.</summary>
internal static class Limits
{
    private const double Infinite = 1e20;

    /// <summary>A file may declare so many items that it does not list, or one for each of its bytes if that is more.</summary>
    private const int AlwaysDeclared = 200_000;

    /// <summary>Turns a magnitude of 1e20 or more into infinity.</summary>
    public static double Widen(double value) => Math.Abs(value) >= Infinite ? value * double.PositiveInfinity : value;

    public static double Lower(double value, InputFile file, int position) => value < Infinite
        ? Widen(value)
        : throw file.Error(position, "a lower limit is +infinity (1e20 or more)");

    public static double Upper(double value, InputFile file, int position) => value > -Infinite
        ? Widen(value)
        : throw file.Error(position, "an upper limit is -infinity (-1e20 or less)");

    /// <summary>Checks the size of something that defaults let a file declare without listing it.</summary>
    public static int Declared(long count, string items, LineScanner lines, long factor = 1) =>
        Math.Min(factor * Math.Max(AlwaysDeclared, lines.File.Bytes.Length), int.MaxValue) is var most && count <= most
            ? (int)count
            : throw lines.Error($"the file declares {count} {items}; the limit for a file of this size is {most}");

    public static void WarnOfCrossedBounds(Model model, WarningLog warnings)
    {
        foreach (Variable variable in model.Variables.Where(variable => variable.Lower > variable.Upper))
        {
            warnings.Add(null, "a variable's lower bound is above its upper bound", variable.Name);
        }
    }
}
