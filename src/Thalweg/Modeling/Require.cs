using System.Runtime.CompilerServices;

namespace Thalweg.Modeling;

/// <summary>The argument checks of the modelling API.</summary>
internal static class Require
{
    public static double Finite(double value, [CallerArgumentExpression(nameof(value))] string? name = null) =>
        double.IsFinite(value) ? value : throw new ArgumentException("The number must be finite.", name);

    public static double LowerBound(double value, [CallerArgumentExpression(nameof(value))] string? name = null) =>
        value < double.PositiveInfinity ? value : throw new ArgumentException("A lower bound cannot be NaN or +infinity.", name);

    public static double UpperBound(double value, [CallerArgumentExpression(nameof(value))] string? name = null) =>
        value > double.NegativeInfinity ? value : throw new ArgumentException("An upper bound cannot be NaN or -infinity.", name);

    public static double NonNegative(double value, string name) =>
        value >= 0 ? value : throw new ArgumentOutOfRangeException(name, value, "The value must be zero or more.");

    public static T OwnedBy<T>(Model model, T value, [CallerArgumentExpression(nameof(value))] string? name = null)
        where T : Expr
    {
        ArgumentNullException.ThrowIfNull(value, name);
        return value.Owner is null || value.Owner == model
            ? value
            : throw new ArgumentException("The expression holds a variable of another model.", name);
    }
}
