using Thalweg.Energy;
using Thalweg.Energy.PowerFlow;

namespace Thalweg.Cli.Opf;

/// <summary>
/// One part of a solved network, with a row for each entry of the case, as JSON and CSV both give it. A cell is a number, a text,
/// a truth value, or null where nothing is known.
/// </summary>
internal sealed record ResultTable(string Name, int RowCount, (string Name, Func<int, object?> Cell)[] Columns)
{
    public static readonly string[] Names = ["buses", "generators", "branches", "dc_lines"];

    public static ResultTable[] All(SolvedNetwork solved) =>
        [Buses(Names[0], solved), Generators(Names[1], solved), Branches(Names[2], solved), DcLines(Names[3], solved)];

    private static ResultTable Buses(string name, SolvedNetwork solved)
    {
        (IReadOnlyList<Bus> buses, IReadOnlyList<BusState> states) = (solved.Network.Buses, solved.Point.Buses);
        return new(name, buses.Count,
        [
            ("bus", k => buses[k].Number),
            ("name", k => buses[k].Name),
            ("in_service", k => buses[k].Type != BusType.Isolated),
            ("voltage", k => states[k].Voltage),
            ("angle", k => states[k].Angle),
            ("real_demand", k => buses[k].RealDemand),
            ("reactive_demand", k => buses[k].ReactiveDemand),
            ("real_price", Priced(solved, k => states[k].RealPrice)),
            ("reactive_price", Priced(solved, k => states[k].ReactivePrice)),
            ("voltage_shadow_price", Priced(solved, k => states[k].VoltageShadowPrice)),
        ]);
    }

    private static ResultTable Generators(string name, SolvedNetwork solved)
    {
        var (units, states) = (solved.Network.Generators, solved.Point.Generators);
        return new(name, units.Count,
        [
            ("generator", k => k + 1),
            ("name", k => units[k].Name),
            ("bus", k => units[k].Bus),
            ("in_service", k => solved.Network.IsActive(units[k])),
            ("real", k => states[k].Real),
            ("reactive", k => states[k].Reactive),
            ("cost", k => !solved.Network.IsActive(units[k]) ? 0 : units[k].RealCost.At(states[k].Real)
                + (solved.Model == PowerFlowModel.Ac ? units[k].ReactiveCost.At(states[k].Reactive) : 0)),
            ("real_shadow_price", Priced(solved, k => states[k].RealShadowPrice)),
            ("reactive_shadow_price", Priced(solved, k => states[k].ReactiveShadowPrice)),
        ]);
    }

    private static ResultTable Branches(string name, SolvedNetwork solved)
    {
        (IReadOnlyList<Branch> branches, IReadOnlyList<BranchFlow> flows) = (solved.Network.Branches, solved.Check.Flows);
        return new(name, branches.Count,
        [
            ("branch", k => k + 1),
            ("name", k => branches[k].Name),
            ("from", k => branches[k].From),
            ("to", k => branches[k].To),
            ("in_service", k => solved.Network.IsActive(branches[k])),
            ("from_real", k => flows[k].FromReal),
            ("from_reactive", k => flows[k].FromReactive),
            ("to_real", k => flows[k].ToReal),
            ("to_reactive", k => flows[k].ToReactive),
            ("rating", k => double.IsFinite(branches[k].Rating) ? branches[k].Rating : null),
            ("loading", k => double.IsFinite(branches[k].Rating) ? flows[k].Loading : null),
            ("from_shadow_price", Priced(solved, k => solved.Point.Branches[k].FromRating)),
            ("to_shadow_price", Priced(solved, k => solved.Point.Branches[k].ToRating)),
            ("angle_shadow_price", Priced(solved, k => solved.Point.Branches[k].Angle)),
        ]);
    }

    private static ResultTable DcLines(string name, SolvedNetwork solved)
    {
        (IReadOnlyList<DcLine> lines, IReadOnlyList<DcLineState> states) = (solved.Network.DcLines, solved.Point.DcLines);
        return new(name, lines.Count,
        [
            ("dc_line", k => k + 1),
            ("from", k => lines[k].From),
            ("to", k => lines[k].To),
            ("in_service", k => solved.Network.IsActive(lines[k])),
            ("flow", k => states[k].Flow),
            ("from_reactive", k => states[k].FromReactive),
            ("to_reactive", k => states[k].ToReactive),
            ("flow_shadow_price", Priced(solved, k => states[k].FlowShadowPrice)),
            ("from_reactive_shadow_price", Priced(solved, k => states[k].FromReactiveShadowPrice)),
            ("to_reactive_shadow_price", Priced(solved, k => states[k].ToReactiveShadowPrice)),
        ]);
    }

    private static Func<int, object?> Priced(SolvedNetwork solved, Func<int, double> price) =>
        k => solved.Point.HasPrices ? price(k) : null;
}
