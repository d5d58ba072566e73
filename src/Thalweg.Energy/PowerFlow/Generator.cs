using Thalweg.Energy.PowerFlow.Matpower;

namespace Thalweg.Energy;

/// <summary>A generator, or a dispatchable load, whose output is negative. An absent limit is infinite.</summary>
/// <param name="Bus">The number of its bus.</param>
public sealed record Generator(int Bus)
{
    /// <summary>A name for reports.</summary>
    public string? Name { get; init; }

    /// <summary>Whether it runs. One that does not has no output and no cost.</summary>
    public bool InService { get; init; } = true;

    /// <summary>The least real output, in MW. The default is 0.</summary>
    public double MinReal { get; init; }

    /// <summary>The greatest real output, in MW.</summary>
    public double MaxReal { get; init; } = double.PositiveInfinity;

    /// <summary>The least reactive output, in MVAr.</summary>
    public double MinReactive { get; init; } = double.NegativeInfinity;

    /// <summary>The greatest reactive output, in MVAr.</summary>
    public double MaxReactive { get; init; } = double.PositiveInfinity;

    /// <summary>The cost an hour of the real output in MW.</summary>
    public CostCurve RealCost { get; init; } = CostCurve.Zero;

    /// <summary>The cost an hour of the reactive output in MVAr.</summary>
    public CostCurve ReactiveCost { get; init; } = CostCurve.Zero;

    /// <summary>Further limits on the reactive output, which depend on the real output.</summary>
    public CapabilityCurve? Capability { get; init; }

    /// <summary>The present real output, in MW: a start, and no limit.</summary>
    public double RealOutput { get; init; }

    /// <summary>The present reactive output, in MVAr: a start, and no limit.</summary>
    public double ReactiveOutput { get; init; }

    /// <summary>Whether it only draws power: <see cref="MinReal"/> is negative and <see cref="MaxReal"/> is 0.</summary>
    public bool IsDispatchableLoad => MinReal < 0 && MaxReal == 0;

    /// <summary>
    /// Whether a dispatchable load keeps the power factor of its full demand. That demand is <see cref="MinReal"/> and one of the
    /// reactive limits, and the other reactive limit must be 0.
    /// </summary>
    public bool HasConstantPowerFactor { get; init; }

    /// <summary>The constant ratio of reactive to real output, or null if there is none.</summary>
    internal double? ReactiveRatio => HasConstantPowerFactor ? (MinReactive + MaxReactive) / MinReal : null;

    /// <summary>Whether the limits define a full demand, and so a power factor.</summary>
    internal bool HasFullDemand =>
        IsDispatchableLoad && (MinReactive == 0 || MaxReactive == 0) && double.IsFinite(MinReal + MinReactive + MaxReactive);

    internal CarriedGeneratorData Carried { get; init; }
}

/// <summary>
/// Two straight lines between which a generator's reactive output lies, each given at two real outputs and continued beyond them.
/// </summary>
/// <param name="LowReal">The lower real output, in MW.</param>
/// <param name="MinReactiveAtLow">The least reactive output there, in MVAr.</param>
/// <param name="MaxReactiveAtLow">The greatest reactive output there, in MVAr.</param>
/// <param name="HighReal">The higher real output, in MW.</param>
/// <param name="MinReactiveAtHigh">The least reactive output there, in MVAr.</param>
/// <param name="MaxReactiveAtHigh">The greatest reactive output there, in MVAr.</param>
public sealed record CapabilityCurve(
    double LowReal, double MinReactiveAtLow, double MaxReactiveAtLow,
    double HighReal, double MinReactiveAtHigh, double MaxReactiveAtHigh);
