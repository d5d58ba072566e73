using Thalweg.Energy;

namespace Thalweg.Tests.Energy;

/// <summary>Small networks for the tests of optimal power flow.</summary>
internal static class OpfNetworks
{
    public static readonly SolveOptions Local = new() { Algorithm = Algorithm.Local }, Global = new() { Threads = 1 };

    /// <summary>
    /// A lossless line from a generator at 10 $/MWh to 100 MW of demand and a generator at 30, both at 1 per unit.
    /// </summary>
    public static PowerNetwork Pair(Func<Branch, Branch>? line = null, Func<Generator, Generator>? cheap = null) => new(
        100,
        [
            new(1) { Type = BusType.Reference, MinVoltage = 1, MaxVoltage = 1 },
            new(2) { RealDemand = 100, MinVoltage = 1, MaxVoltage = 1 },
        ],
        [(cheap ?? (unit => unit))(Unit(1, 10)), Unit(2, 30)],
        [(line ?? (branch => branch))(new(1, 2) { Reactance = 0.5 })]);

    /// <summary>
    /// A ring with losses, a tap, a shift and a shunt, in which a rating, an angle, a voltage and outputs bind.
    /// </summary>
    public static PowerNetwork Ring() => new(
        100,
        [
            new(10) { Type = BusType.Reference, Angle = 20, MaxVoltage = 1.05 },
            new(20) { RealDemand = 60, ReactiveDemand = 20, ShuntConductance = 2, ShuntSusceptance = 5 },
            new(30) { RealDemand = 150, ReactiveDemand = 50 },
            new(40) { RealDemand = 40, ReactiveDemand = 10 },
        ],
        [
            Unit(10, 10) with { RealCost = CostCurve.Polynomial(50, 10, 0.01) },
            Unit(20, 15) with { MaxReal = 20, MinReactive = -5, MaxReactive = 5 },
            Unit(30, 40) with { RealCost = CostCurve.Polynomial(0, 40, 0.05), ReactiveCost = CostCurve.Polynomial(0, 0, 0.02) },
            Unit(40, 90) with { MinReal = 5, MinReactive = -3, MaxReactive = 3 },
            Unit(20, 28) with { RealCost = CostCurve.Polynomial(0, 22, 0.1), MinReactive = 0, MaxReactive = 0 },
        ],
        [
            new(10, 20) { Resistance = 0.02, Reactance = 0.1, Charging = 0.04, Rating = 44 },
            new(20, 30) { Resistance = 0.03, Reactance = 0.12, TapRatio = 0.98, PhaseShift = 2 },
            new(30, 40) { Resistance = 0.02, Reactance = 0.15 },
            new(40, 10) { Resistance = 0.02, Reactance = 0.1, MinAngle = -4, MaxAngle = 30 },
        ]);

    public static Generator Unit(int bus, double price) =>
        new(bus) { MaxReal = 200, MinReactive = -500, MaxReactive = 500, RealCost = CostCurve.Polynomial(0, price) };

    public static PowerNetwork With(this PowerNetwork network, int index, Func<Bus, Bus> change) =>
        new(network.BaseMva, Changed(network.Buses, index, change), network.Generators, network.Branches, network.DcLines);

    public static PowerNetwork WithUnit(this PowerNetwork network, int index, Func<Generator, Generator> change) =>
        new(network.BaseMva, network.Buses, Changed(network.Generators, index, change), network.Branches, network.DcLines);

    public static PowerNetwork WithBranch(this PowerNetwork network, int index, Func<Branch, Branch> change) =>
        new(network.BaseMva, network.Buses, network.Generators, Changed(network.Branches, index, change), network.DcLines);

    private static IEnumerable<T> Changed<T>(IReadOnlyList<T> parts, int index, Func<T, T> change) =>
        parts.Select((part, k) => k == index ? change(part) : part);
}
