using Thalweg.Solving;

namespace Thalweg.Energy.PowerFlow.Formulations;

/// <summary>The cost that is saved by raising the active side of a constraint or bound by 1, or 0 where it is unknown.</summary>
/// <remarks>An interior-point method leaves tiny multipliers on the limits that it has not reached. They count as 0.</remarks>
internal sealed class Multipliers(SolveResult? result, double[] reducedCosts)
{
    public static Multipliers None { get; } = new(null, []);

    public bool AreKnown => result is not null;

    public static Multipliers Of(Model model, SolveResult result) =>
        result.Duals is { } duals ? new(result, Duals.ReducedCosts(model, [.. result.Values], duals)) : None;

    public double ShadowPrice(Constraint? row) =>
        row is not null && result is not null && (row.Lower == row.Upper || IsReached(result[row.Body], row.Lower, row.Upper))
            ? 0 - result.Duals![row]
            : 0;

    public double ShadowPrice(Variable? variable) =>
        variable is not null && result is not null && IsReached(result[variable], variable.Lower, variable.Upper)
            ? 0 - reducedCosts[variable.Index]
            : 0;

    private static bool IsReached(double value, double lower, double upper) =>
        Math.Min(value - lower, upper - value) <= BindingLimits.Near;
}
