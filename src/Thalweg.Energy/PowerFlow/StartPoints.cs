namespace Thalweg.Energy.PowerFlow;

/// <summary>Points from which a local solve can start.</summary>
internal static class StartPoints
{
    /// <summary>Every voltage as near to 1 as it may be, at one angle, and every output midway between its limits.</summary>
    public static OperatingPoint Flat(PowerNetwork network) => new()
    {
        Buses = [.. network.Buses.Select(bus => new BusState(Math.Max(bus.MinVoltage, Math.Min(1, bus.MaxVoltage)), 0))],
        Generators =
        [
            .. network.Generators.Select(unit =>
                new GeneratorState(Middle(unit.MinReal, unit.MaxReal), Middle(unit.MinReactive, unit.MaxReactive))),
        ],
        DcLines = new DcLineState[network.DcLines.Count],
    };

    /// <summary>The voltages and outputs that the network's data hold.</summary>
    public static OperatingPoint Present(PowerNetwork network) => new()
    {
        Buses = [.. network.Buses.Select(bus => new BusState(bus.Voltage, bus.Angle))],
        Generators = [.. network.Generators.Select(unit => new GeneratorState(unit.RealOutput, unit.ReactiveOutput))],
        DcLines = new DcLineState[network.DcLines.Count],
    };

    private static double Middle(double lower, double upper) => double.IsFinite(upper - lower) ? (lower + upper) / 2 : 0;
}
