using Thalweg.Energy;
using Thalweg.Energy.PowerFlow;
using Thalweg.Reports.Charts;
using Thalweg.Reports.Pages;

namespace Thalweg.Reports.Power;

/// <summary>The voltages and the outputs, each within its limits.</summary>
internal static class PowerCharts
{
    /// <summary>A capacity beyond this many times the largest output does not stretch the axis.</summary>
    private const double CapacityReach = 3;

    /// <summary>Nor does a limit that is more than this from every voltage, per unit.</summary>
    private const double VoltageReach = 0.25;

    /// <summary>From this many on, bars touch.</summary>
    private const int Crowd = 80;

    public static IEnumerable<Section> Of(SolvedNetwork solved)
    {
        (Bus, BusState)[] buses =
            [.. solved.Network.Buses.Zip(solved.Point.Buses).Where(bus => bus.First.Type != BusType.Isolated)];
        if (solved.Model == PowerFlowModel.Ac && buses.Length > 0)
        {
            yield return new("Voltage profile", Voltages(buses), IsNarrow: true);
        }

        (int, Generator, double)[] units =
        [
            .. from unit in solved.Network.Generators.Index()
               where solved.Network.IsActive(unit.Item) && unit.Item is not { MinReal: 0, MaxReal: 0 }
               let real = solved.Point.Generators[unit.Index].Real
               orderby Math.Round(real, 2) descending, unit.Item.MaxReal descending
               select (unit.Index, unit.Item, real),
        ];
        if (units.Length > 0)
        {
            yield return new("Dispatch", Dispatch(units), IsNarrow: true);
        }
    }

    private static Chart Voltages((Bus Bus, BusState State)[] buses)
    {
        Axis across = Axis.OfItems("Bus, in the case's order", [.. buses.Select(bus => PowerTables.Text(bus.Bus.Number))]);

        // The axis holds every voltage and the usual limits. A few loose limits would flatten the rest.
        double Median(Func<Bus, double> limit) => buses.Select(bus => limit(bus.Bus)).Order().ElementAt(buses.Length / 2);
        double least = buses.Min(bus => bus.State.Voltage), most = buses.Max(bus => bus.State.Voltage);
        double low = Math.Min(least, Math.Max(Median(bus => bus.MinVoltage), least - VoltageReach));
        double high = Math.Max(most, Math.Min(Median(bus => bus.MaxVoltage), most + VoltageReach));
        double margin = Math.Max(0.08 * (high - low), 0.002);
        Axis up = Axis.Over("Voltage, p.u.", low - margin, high + margin);
        ILookup<bool, (double, double)> byBinding = buses.Index().ToLookup(
            bus => Math.Min(bus.Item.State.Voltage - bus.Item.Bus.MinVoltage, bus.Item.Bus.MaxVoltage - bus.Item.State.Voltage)
                <= BindingLimits.Near,
            bus => (bus.Index + 0.5, bus.Item.State.Voltage));
        double diameter = Math.Clamp(50 / Math.Sqrt(buses.Length), 2.2, 9);
        return new("The voltage of each bus within its limits", across, up)
        {
            Marks =
            [
                new Area("wash", [.. buses.Select((bus, k) => new Box(k, k + 1, bus.Bus.MinVoltage, bus.Bus.MaxVoltage))]),
                new Dots("primary", diameter, [.. byBinding[false]]),
                new Dots("alert", diameter + 1, [.. byBinding[true]]),
            ],
            Keys = [new("dot primary", "Voltage"), new("dot alert", "At a limit"), new("area wash", "Allowed range")],
            Tips =
            [
                .. buses.Select((bus, k) => new Tip(
                    k + 0.5,
                    bus.State.Voltage,
                    $"Bus {PowerDiagram.LabelOf(bus.Bus)}\nVoltage, p.u.\t{Format.Fixed(bus.State.Voltage, 4)}\n"
                    + $"Limits\t{Format.Fixed(bus.Bus.MinVoltage, 3)} to {Format.Fixed(bus.Bus.MaxVoltage, 3)}")),
            ],
        };
    }

    private static Chart Dispatch((int Index, Generator Unit, double Real)[] units)
    {
        Axis across = Axis.OfItems("Generator, by output", [.. units.Select(unit => PowerTables.Text(unit.Index + 1))]);
        if (across.Ticks.Length < units.Length)
        {
            across = across with { Title = $"{Format.Count(units.Length, "generator")}, by output", Ticks = [] };
        }

        double reach = CapacityReach * units.Max(unit => Math.Abs(unit.Real));
        IEnumerable<double> capacities = units.Select(unit => unit.Unit.MaxReal).Where(capacity => capacity <= reach);
        double[] shown = [0, .. units.Select(unit => Math.Round(unit.Real, 4)), .. capacities];
        Axis up = Axis.Around("Output, MW", shown.Min(), shown.Max());
        double gap = units.Length < Crowd ? Math.Max(0.14, 0.5 - (0.08 * units.Length)) : 0;
        Box BarOf(int k, double from, double to) => new(k + gap, k + 1 - gap, from, to);
        return new("The output of each generator within its capacity", across, up)
        {
            Marks =
            [
                new Area("spare", [.. units.Select((unit, k) => BarOf(k, unit.Real, unit.Unit.MaxReal))]),
                new Area("primary", [.. units.Select((unit, k) => BarOf(k, 0, unit.Real))]),
            ],
            Keys = [new("area primary", "Output"), new("area spare", "Spare capacity")],
            Tips =
            [
                .. units.Select((unit, k) => new Tip(
                    k + 0.5,
                    null,
                    $"Generator {PowerTables.Text(unit.Index + 1)} {unit.Unit.Name}\nBus\t{PowerTables.Text(unit.Unit.Bus)}\n"
                    + $"Output, MW\t{Format.Fixed(unit.Real, 2)}\n"
                    + $"Limits\t{Format.Fixed(unit.Unit.MinReal, 2)} to {Format.Fixed(unit.Unit.MaxReal, 2)}")),
            ],
        };
    }
}
