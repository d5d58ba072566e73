namespace Thalweg.Formats;

/// <summary>The bounds of variables and the sides of rows, as files state them.</summary>
internal static class Limits
{
    private const double Infinite = 1e20;

    /// <summary>Turns a magnitude of 1e20 or more into infinity.</summary>
    public static double Widen(double value) => Math.Abs(value) >= Infinite ? value * double.PositiveInfinity : value;

    public static double Lower(double value, InputFile file, int position) => value < Infinite
        ? Widen(value)
        : throw file.Error(position, "a lower limit is +infinity (1e20 or more)");

    public static double Upper(double value, InputFile file, int position) => value > -Infinite
        ? Widen(value)
        : throw file.Error(position, "an upper limit is -infinity (-1e20 or less)");

    public static void WarnOfCrossedBounds(Model model, WarningLog warnings)
    {
        foreach (Variable variable in model.Variables.Where(variable => variable.Lower > variable.Upper))
        {
            warnings.Add(null, "a variable's lower bound is above its upper bound", variable.Name);
        }
    }
}
