using static System.FormattableString;

namespace Thalweg.Energy.PowerFlow;

/// <summary>A limit that a point has reached, and the cost an hour that easing it by one unit would save.</summary>
internal sealed record BindingLimit(string Kind, string Place, string Limit, double Saving, string Unit);

/// <summary>Finds the limits that a point has reached. A quantity whose two limits are equal is given, not limited.</summary>
internal static class BindingLimits
{
    /// <summary>A limit within this distance, per unit or in radians, is reached.</summary>
    public const double Near = 1e-5;

    /// <summary>By kind, those of the network first, and within a kind the dearest first.</summary>
    public static IEnumerable<BindingLimit[]> Of(SolvedNetwork solved, FlowLimit flowLimit)
    {
        (PowerNetwork network, OperatingPoint point, bool isAc) =
            (solved.Network, solved.Point, solved.Model == PowerFlowModel.Ac);
        double nearPower = Near * network.BaseMva;
        var branches = network.Branches.Index().Where(entry => network.IsActive(entry.Item)).ToArray();
        var units = network.Generators.Index().Where(entry => network.IsActive(entry.Item)).ToArray();
        BranchPrices PricesOf(int k) => point.HasPrices ? point.Branches[k] : default;
        double AngleAt(int bus) => point.Buses[network.IndexOf(bus)].Angle;
        IEnumerable<BindingLimit?>[] kinds =
        [
            branches.Where(b => double.IsFinite(b.Item.Rating)).Select(b => Reached(
                "rating", PlaceOf(b.Item, b.Index), solved.Check.Flows[b.Index].Loading * b.Item.Rating,
                (double.NegativeInfinity, b.Item.Rating), nearPower, PricesOf(b.Index).FromRating + PricesOf(b.Index).ToRating,
                isAc && flowLimit != FlowLimit.RealPower ? "MVA" : "MW")),
            branches.Select(b => Reached(
                "angle", PlaceOf(b.Item, b.Index), AngleAt(b.Item.From) - AngleAt(b.Item.To), (b.Item.MinAngle, b.Item.MaxAngle),
                double.RadiansToDegrees(Near), PricesOf(b.Index).Angle, "deg")),
            network.DcLines.Index().Where(entry => network.IsActive(entry.Item)).Select(l => Reached(
                "DC flow", Invariant($"DC line {l.Index + 1}, {l.Item.From} to {l.Item.To}"), point.DcLines[l.Index].Flow,
                (l.Item.MinFlow, l.Item.MaxFlow), nearPower, point.DcLines[l.Index].FlowShadowPrice, "MW")),
            network.Buses.Zip(point.Buses).Where(b => isAc && b.First.Type != BusType.Isolated).Select(b => Reached(
                "voltage", Invariant($"bus {b.First.Number}{Named(b.First.Name)}"), b.Second.Voltage,
                (b.First.MinVoltage, b.First.MaxVoltage), Near, b.Second.VoltageShadowPrice, "p.u.")),
            units.Select(g => Reached(
                "real output", PlaceOf(g.Item, g.Index), point.Generators[g.Index].Real, (g.Item.MinReal, g.Item.MaxReal),
                nearPower, point.Generators[g.Index].RealShadowPrice, "MW")),
            units.Where(g => isAc && g.Item.ReactiveRatio is null).Select(g => Reached(
                "reactive output", PlaceOf(g.Item, g.Index), point.Generators[g.Index].Reactive,
                ReactiveRange(g.Item, point.Generators[g.Index].Real), nearPower, point.Generators[g.Index].ReactiveShadowPrice,
                "MVAr")),
        ];
        return kinds.Select(kind => kind.OfType<BindingLimit>().OrderByDescending(limit => limit.Saving).ToArray())
            .Where(kind => kind.Length > 0);
    }

    private static BindingLimit? Reached(
        string kind, string place, double value, (double Lower, double Upper) range, double near, double price, string unit) =>
        range.Lower == range.Upper ? null
        : value >= range.Upper - near ? new(kind, place, Invariant($"max {range.Upper:0.###} {unit}"), Math.Abs(price), unit)
        : value <= range.Lower + near ? new(kind, place, Invariant($"min {range.Lower:0.###} {unit}"), Math.Abs(price), unit)
        : null;

    private static (double, double) ReactiveRange(Generator unit, double real)
    {
        if (unit.Capability is not { } curve)
        {
            return (unit.MinReactive, unit.MaxReactive);
        }

        double share = (real - curve.LowReal) / (curve.HighReal - curve.LowReal);
        return (
            Math.Max(unit.MinReactive, double.Lerp(curve.MinReactiveAtLow, curve.MinReactiveAtHigh, share)),
            Math.Min(unit.MaxReactive, double.Lerp(curve.MaxReactiveAtLow, curve.MaxReactiveAtHigh, share)));
    }

    private static string PlaceOf(Branch branch, int index) =>
        Invariant($"branch {index + 1}{Named(branch.Name)}, {branch.From} to {branch.To}");

    private static string PlaceOf(Generator unit, int index) =>
        Invariant($"generator {index + 1}{Named(unit.Name)} at bus {unit.Bus}");

    private static string Named(string? name) => string.IsNullOrWhiteSpace(name) ? "" : $" ({name.Trim()})";
}
