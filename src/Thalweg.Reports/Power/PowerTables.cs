using System.Globalization;
using Thalweg.Energy;
using Thalweg.Energy.PowerFlow;
using Thalweg.Reports.Pages;

namespace Thalweg.Reports.Power;

/// <summary>A row for each part of a network, in the case's order. The DC lines follow the branches.</summary>
internal sealed class PowerTables
{
    private const string Off = "out of service";

    private readonly PowerNetwork _network;
    private readonly SolvedNetwork? _solved;
    private readonly bool _isAc;

    public PowerTables(PowerNetwork network, SolvedNetwork? solved, PowerFlowOptions options)
    {
        (_network, _solved, _isAc) = (network, solved, options.Model == PowerFlowModel.Ac);
        Buses = OfBuses();
        Generators = OfGenerators();
        Branches = OfBranches(_isAc && options.FlowLimit != FlowLimit.RealPower ? "MVA" : "MW");
    }

    public Table Buses { get; }

    public Table Generators { get; }

    public Table Branches { get; }

    private bool HasPrices => _solved is { Point.HasPrices: true };

    public static string Text(int number) => number.ToString(CultureInfo.InvariantCulture);

    private static string Power(double? value) => Format.Fixed(value, 2);

    private string IfAc(double? value, int decimals) => _isAc ? Format.Fixed(value, decimals) : "";

    private Table OfBuses()
    {
        ILookup<int, double?> outputs = _network.Generators.Index().Where(unit => _network.IsActive(unit.Item))
            .ToLookup(unit => unit.Item.Bus, unit => _solved?.Point.Generators[unit.Index].Real);
        string OutputAt(Bus bus) => Power(outputs[bus.Number].Sum());
        static string StateOf(Bus bus) => bus.Type switch { BusType.Isolated => Off, BusType.Reference => "reference", _ => "" };

        return Table.Of<(Bus Bus, BusState? State)>(
            "buses",
            [.. _network.Buses.Select((bus, k) => (bus, bus.Type == BusType.Isolated ? null : _solved?.Point.Buses[k]))],
            new("Bus", row => Text(row.Bus.Number), IsNumeric: false),
            new("Name", row => row.Bus.Name ?? "", IsNumeric: false),
            new("kV", row => row.Bus.BaseKilovolts > 0 ? Format.Number(row.Bus.BaseKilovolts, digits: 5) : ""),
            new("Price, $/MWh", row => HasPrices ? Format.Fixed(row.State?.RealPrice, 2) : ""),
            new("Voltage, p.u.", row => IfAc(row.State?.Voltage, 4)),
            new("Min voltage", row => IfAc(row.Bus.MinVoltage, 3)),
            new("Max voltage", row => IfAc(row.Bus.MaxVoltage, 3)),
            new("Angle, deg", row => Format.Fixed(row.State?.Angle, 2)),
            new("Demand, MW", row => Power(row.Bus.RealDemand)),
            new("Demand, MVAr", row => IfAc(row.Bus.ReactiveDemand, 2)),
            new("Output, MW", row => _solved is not null && outputs[row.Bus.Number].Any() ? OutputAt(row.Bus) : ""),
            new("State", row => StateOf(row.Bus), IsNumeric: false));
    }

    private Table OfGenerators() => Table.Of<(int Index, Generator Unit, GeneratorState? State)>(
        "generators",
        [.. _network.Generators.Select((unit, k) => (k, unit, _network.IsActive(unit) ? _solved?.Point.Generators[k] : null))],
        new("Generator", row => Text(row.Index + 1), IsNumeric: false),
        new("Name", row => row.Unit.Name ?? "", IsNumeric: false),
        new("Bus", row => Text(row.Unit.Bus), IsNumeric: false),
        new("Output, MW", row => Power(row.State?.Real)),
        new("Min, MW", row => Power(row.Unit.MinReal)),
        new("Max, MW", row => Power(row.Unit.MaxReal)),
        new("Output, MVAr", row => IfAc(row.State?.Reactive, 2)),
        new("Min, MVAr", row => IfAc(row.Unit.MinReactive, 2)),
        new("Max, MVAr", row => IfAc(row.Unit.MaxReactive, 2)),
        new("Cost, $/h", row => row.State is { } state ? Format.Fixed(CostOf(row.Unit, state), 2) : ""),
        new("State", row => !_network.IsActive(row.Unit) ? Off : row.Unit.IsDispatchableLoad ? "load" : "", IsNumeric: false));

    private double CostOf(Generator unit, GeneratorState state) =>
        unit.RealCost.At(state.Real) + (_isAc ? unit.ReactiveCost.At(state.Reactive) : 0);

    private Table OfBranches(string ratingUnit) => Table.Of<Link>(
        "branches",
        [.. Link.All(_network, _solved)],
        new("Branch", link => link.Label, IsNumeric: false),
        new("Name", link => link.Name ?? "", IsNumeric: false),
        new("From", link => Text(link.From), IsNumeric: false),
        new("To", link => Text(link.To), IsNumeric: false),
        new("Loading, %", link => Format.Fixed(100 * link.Loading, 1)),
        new("Flow, MW", link => Power(link.Real)),
        new("Flow, MVAr", link => IfAc(link.Reactive, 2)),
        new($"Rating, {ratingUnit}", link => double.IsFinite(link.Rating) ? Power(link.Rating) : ""),
        new("Loss, MW", link => _isAc || link.Loss is > 1e-9 ? Format.Fixed(link.Loss, 3) : ""),
        new("State", link => link.IsActive ? "" : Off, IsNumeric: false));
}
