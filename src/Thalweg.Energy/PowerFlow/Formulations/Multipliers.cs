using Thalweg.Solving;

namespace Thalweg.Energy.PowerFlow.Formulations;

/// <summary>The cost that is saved by raising the active side of a constraint or bound by 1; it is 0 where it is unknown.</summary>
internal sealed class Multipliers(IReadOnlyDictionary<Constraint, double>? duals, double[]? reducedCosts)
{
    /// <summary>An interior-point method leaves multipliers below this share of the largest on the limits that do not bind.</summary>
    private const double Noise = 1e-8;

    private readonly double _floor = Noise * (duals?.Values.Select(Math.Abs).DefaultIfEmpty().Max() ?? 0);

    public static Multipliers None { get; } = new(null, null);

    public bool AreKnown => duals is not null;

    public static Multipliers Of(Model model, SolveResult result) =>
        result.Duals is { } found ? new(found, Duals.ReducedCosts(model, [.. result.Values], found)) : None;

    public double ShadowPrice(Constraint? constraint) => constraint is null || duals is null ? 0 : Clean(-duals[constraint]);

    public double ShadowPrice(Variable? variable) =>
        variable is null || reducedCosts is null ? 0 : Clean(-reducedCosts[variable.Index]);

    private double Clean(double value) => Math.Abs(value) > _floor ? value : 0;
}
