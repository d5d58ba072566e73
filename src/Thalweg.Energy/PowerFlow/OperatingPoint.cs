namespace Thalweg.Energy;

/// <summary>
/// The state of a network: one entry for each of its buses, generators and DC lines, in its order, with zeros for those out of
/// service. A shadow price is the cost an hour that is saved by raising a binding limit by one unit. So it is positive at an
/// upper limit and negative at a lower one.
/// </summary>
public sealed record OperatingPoint
{
    /// <summary>The voltages.</summary>
    public required IReadOnlyList<BusState> Buses { get; init; }

    /// <summary>The outputs.</summary>
    public required IReadOnlyList<GeneratorState> Generators { get; init; }

    /// <summary>The flows on DC lines.</summary>
    public IReadOnlyList<DcLineState> DcLines { get; init; } = [];

    /// <summary>The shadow prices of each branch. Empty unless <see cref="HasPrices"/>.</summary>
    public IReadOnlyList<BranchPrices> Branches { get; init; } = [];

    /// <summary>Whether the prices and shadow prices are known. If not, they are 0.</summary>
    public bool HasPrices { get; init; }
}

/// <summary>The voltage of a bus, and its prices.</summary>
/// <param name="Voltage">The magnitude, per unit.</param>
/// <param name="Angle">The angle, in degrees.</param>
public readonly record struct BusState(double Voltage, double Angle)
{
    /// <summary>The cost of one more MWh of demand.</summary>
    public double RealPrice { get; init; }

    /// <summary>The cost of one more MVArh of demand.</summary>
    public double ReactivePrice { get; init; }

    /// <summary>The shadow price of the voltage limits, for 1 per unit.</summary>
    public double VoltageShadowPrice { get; init; }
}

/// <summary>The output of a generator, and its shadow prices.</summary>
/// <param name="Real">The real output, in MW.</param>
/// <param name="Reactive">The reactive output, in MVAr.</param>
public readonly record struct GeneratorState(double Real, double Reactive)
{
    /// <summary>The shadow price of the limits on real output, for 1 MW.</summary>
    public double RealShadowPrice { get; init; }

    /// <summary>The shadow price of the limits on reactive output, for 1 MVAr.</summary>
    public double ReactiveShadowPrice { get; init; }
}

/// <summary>The flow on a DC line, and its shadow prices.</summary>
/// <param name="Flow">The MW taken from the from bus.</param>
/// <param name="FromReactive">The MVAr injected into the from bus.</param>
/// <param name="ToReactive">The MVAr injected into the to bus.</param>
public readonly record struct DcLineState(double Flow, double FromReactive, double ToReactive)
{
    /// <summary>The shadow price of the limits on the flow, for 1 MW.</summary>
    public double FlowShadowPrice { get; init; }

    /// <summary>The shadow price of the reactive limits at the from end, for 1 MVAr.</summary>
    public double FromReactiveShadowPrice { get; init; }

    /// <summary>The shadow price of the reactive limits at the to end, for 1 MVAr.</summary>
    public double ToReactiveShadowPrice { get; init; }
}

/// <summary>The shadow prices of a branch's limits.</summary>
/// <param name="FromRating">That of the rating at the from end, for 1 MVA. It is never negative.</param>
/// <param name="ToRating">That of the rating at the to end, for 1 MVA. It is never negative.</param>
/// <param name="Angle">That of the limits on the angle difference, for 1 degree.</param>
public readonly record struct BranchPrices(double FromRating, double ToRating, double Angle);
