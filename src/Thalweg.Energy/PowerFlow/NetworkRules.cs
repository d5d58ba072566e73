using static System.FormattableString;

namespace Thalweg.Energy.PowerFlow;

/// <summary>The list of a network in which a fault lies.</summary>
internal enum NetworkPart
{
    BaseMva,
    Bus,
    Generator,
    Branch,
    DcLine,
}

/// <summary>What is wrong with entry <paramref name="Index"/> of a list, or with the whole list if that is -1.</summary>
internal sealed record NetworkFault(NetworkPart Part, int Index, string Message);

/// <summary>What the data of a network must meet. The limits of a part that is out of service may be anything.</summary>
internal static class NetworkRules
{
    public static IEnumerable<NetworkFault> Faults(
        double baseMva, IReadOnlyList<Bus> buses, IReadOnlyList<Generator> generators, IReadOnlyList<Branch> branches,
        IReadOnlyList<DcLine> dcLines)
    {
        if (Positive("the base power", baseMva) is { } baseFault)
        {
            yield return new(NetworkPart.BaseMva, -1, $"In this network {baseFault}.");
        }

        Dictionary<int, bool> isLive = [];
        for (int i = 0; i < buses.Count; i++)
        {
            Bus bus = buses[i];
            bool isNew = isLive.TryAdd(bus.Number, bus.Type != BusType.Isolated);
            if ((isNew ? Fault(bus) : "another bus has this number") is { } fault)
            {
                yield return new(NetworkPart.Bus, i, Invariant($"Bus {bus.Number}: {fault}."));
            }
        }

        for (int i = 0; i < generators.Count; i++)
        {
            Generator generator = generators[i];
            if ((Missing(generator.Bus) ?? (generator.InService ? Fault(generator) : null)) is { } fault)
            {
                yield return new(NetworkPart.Generator, i, Invariant($"Generator {i + 1} at bus {generator.Bus}: {fault}."));
            }
        }

        for (int i = 0; i < branches.Count; i++)
        {
            Branch branch = branches[i];
            if ((Missing(branch.From) ?? Missing(branch.To) ?? (branch.InService ? Fault(branch) : null)) is { } fault)
            {
                yield return new(
                    NetworkPart.Branch, i, Invariant($"Branch {i + 1} from bus {branch.From} to {branch.To}: {fault}."));
            }
        }

        for (int i = 0; i < dcLines.Count; i++)
        {
            DcLine line = dcLines[i];
            if ((Missing(line.From) ?? Missing(line.To) ?? (line.InService ? Fault(line) : null)) is { } fault)
            {
                yield return new(
                    NetworkPart.DcLine, i, Invariant($"DC line {i + 1} from bus {line.From} to {line.To}: {fault}."));
            }
        }

        if (!generators.Any(generator => generator.InService && isLive.GetValueOrDefault(generator.Bus)))
        {
            yield return new(NetworkPart.Generator, -1, "The network has no generator in service.");
        }

        string? Missing(int bus) => isLive.ContainsKey(bus) ? null : Invariant($"there is no bus {bus}");
    }

    private static string? Fault(Bus bus) =>
        !Enum.IsDefined(bus.Type) ? Invariant($"its type is {(int)bus.Type}, not 1, 2, 3 or 4")
        : bus.Type == BusType.Isolated ? null
        : Finite("its demand", bus.RealDemand, bus.ReactiveDemand)
            ?? Finite("its shunt", bus.ShuntConductance, bus.ShuntSusceptance)
            ?? Finite("its voltage", bus.Voltage, bus.Angle)
            ?? Limits("voltage", bus.MinVoltage, bus.MaxVoltage)
            ?? (bus.MinVoltage < 0 ? Invariant($"its lower voltage limit, {bus.MinVoltage}, is negative") : null)
            ?? (bus.MaxVoltage == 0 ? "its upper voltage limit is 0" : null);

    private static string? Fault(Generator generator) =>
        Limits("real power", generator.MinReal, generator.MaxReal)
        ?? Limits("reactive power", generator.MinReactive, generator.MaxReactive)
        ?? Finite("its output", generator.RealOutput, generator.ReactiveOutput)
        ?? (generator.RealCost is null || generator.ReactiveCost is null ? "a cost is null" : null)
        ?? (generator is { HasConstantPowerFactor: true, HasFullDemand: false }
            ? "a constant power factor needs finite limits: a negative MinReal, a MaxReal of 0, and one reactive limit of 0"
            : null)
        ?? (generator.Capability is { } curve ? Fault(curve) : null);

    private static string? Fault(CapabilityCurve curve) =>
        Finite(
            "its capability curve", curve.LowReal, curve.MinReactiveAtLow, curve.MaxReactiveAtLow,
            curve.HighReal, curve.MinReactiveAtHigh, curve.MaxReactiveAtHigh)
        ?? (curve.LowReal >= curve.HighReal
            ? Invariant($"the real outputs of its capability curve, {curve.LowReal} and {curve.HighReal}, do not rise")
            : curve.MinReactiveAtLow >= curve.MaxReactiveAtLow && curve.MinReactiveAtHigh >= curve.MaxReactiveAtHigh
            ? "the reactive limits of its capability curve are reversed or equal at both its points"
            : null);

    private static string? Fault(Branch branch) =>
        (branch.From == branch.To ? "both its ends are at one bus" : null)
        ?? Finite("its impedance", branch.Resistance, branch.Reactance)
        ?? (double.IsFinite(1 / ((branch.Resistance * branch.Resistance) + (branch.Reactance * branch.Reactance)))
            ? null
            : "it has no impedance; merge its buses, or give it a small reactance")
        ?? Finite("its charging", branch.Charging)
        ?? Positive("its tap ratio", branch.TapRatio)
        ?? Finite("its phase shift", branch.PhaseShift)
        ?? (branch.Rating > 0 ? null : Invariant($"its rating, {branch.Rating}, is not positive"))
        ?? Limits("angle", branch.MinAngle, branch.MaxAngle);

    private static string? Fault(DcLine line) =>
        Limits("flow", line.MinFlow, line.MaxFlow)
        ?? Limits("from-end reactive power", line.MinFromReactive, line.MaxFromReactive)
        ?? Limits("to-end reactive power", line.MinToReactive, line.MaxToReactive)
        ?? Finite("its loss", line.FixedLoss, line.LossFactor)
        ?? (line.Cost is null ? "its cost is null" : null);

    private static string? Limits(string what, double lower, double upper) =>
        lower > upper ? Invariant($"its {what} limits are reversed: the lower, {lower}, is above the upper, {upper}")
        : lower < double.PositiveInfinity && upper > double.NegativeInfinity ? null
        : Invariant($"no number lies between its {what} limits, {lower} and {upper}");

    private static string? Positive(string what, double value) =>
        value > 0 && double.IsFinite(value) ? null : Invariant($"{what}, {value}, is not a positive number");

    private static string? Finite(string what, params ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            if (!double.IsFinite(value))
            {
                return Invariant($"{what} has the value {value}, which is not a finite number");
            }
        }

        return null;
    }
}
