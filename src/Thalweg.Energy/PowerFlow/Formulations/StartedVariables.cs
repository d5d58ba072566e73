namespace Thalweg.Energy.PowerFlow.Formulations;

internal static class StartedVariables
{
    /// <summary>A continuous variable that starts as near to a value as its bounds allow.</summary>
    public static Variable Started(this Model model, string name, double lower, double upper, double start)
    {
        Variable variable = model.Continuous(name, lower, upper);
        variable.Start = Math.Clamp(double.IsFinite(start) ? start : 0, lower, upper);
        return variable;
    }

    /// <summary>A free variable with a start.</summary>
    public static Variable Started(this Model model, string name, double start) =>
        model.Started(name, double.NegativeInfinity, double.PositiveInfinity, start);
}
