using Thalweg.Energy;
using Thalweg.Energy.PowerFlow;
using Thalweg.Reports.Charts;
using Thalweg.Reports.Graphs;
using Thalweg.Reports.Pages;

namespace Thalweg.Reports.Power;

/// <summary>The network, with buses coloured by price and branches by loading.</summary>
internal static class PowerDiagram
{
    /// <summary>A smaller flow, in MW, reads as zero and gets no arrow.</summary>
    private const double LeastFlow = 0.005;

    /// <summary>Each class reaches up to its limit.</summary>
    private static readonly (double Limit, string Colour, string Label)[] Loadings =
    [
        (0.5, "load0", "below 50%"),
        (0.8, "load1", "50 to 80%"),
        (0.9999, "load2", "80 to 100%"),
        (double.PositiveInfinity, "load3", "at the limit"),
    ];

    public static Section Of(PowerNetwork network, SolvedNetwork? solved, PowerTables tables)
    {
        (string Title, Func<int, double> ValueAt) quantity = solved switch
        {
            { Point.HasPrices: true } => ("Price, $/MWh", bus => solved.Point.Buses[bus].RealPrice),
            { Model: PowerFlowModel.Ac } => ("Voltage, p.u.", bus => solved.Point.Buses[bus].Voltage),
            _ => ("Demand, MW", bus => network.Buses[bus].RealDemand),
        };
        bool IsLive(int bus) => network.Buses[bus].Type != BusType.Isolated;
        var scale = new ColourScale(Enumerable.Range(0, network.Buses.Count).Where(IsLive).Select(quantity.ValueAt));
        HashSet<int> sources =
            [.. network.Generators.Where(unit => network.IsActive(unit) && !unit.IsDispatchableLoad).Select(unit => unit.Bus)];
        DiagramNode[] nodes =
        [
            .. network.Buses.Select((bus, k) => new DiagramNode(
                LabelOf(bus), IsLive(k) ? scale.ColourOf(quantity.ValueAt(k)) : "absent", sources.Contains(bus.Number))),
        ];
        Link[] links = [.. Link.All(network, solved)];
        DiagramEdge[] edges = Array.ConvertAll(links, link => new DiagramEdge(
            network.IndexOf(link.From), network.IndexOf(link.To), ColourOf(link),
            link.Real > LeastFlow ? 1 : link.Real < -LeastFlow ? -1 : 0));
        var diagram = new Diagram(nodes, edges)
        {
            NodeNoun = "bus",
            NodeTable = tables.Buses,
            EdgeTable = tables.Branches,
            Legends = [new(quantity.Title, scale.Keys), .. LoadingLegend(links), ShapeLegend(links)],
        };
        string arrows = solved is null ? "" : " Arrows follow the real power.";
        return new("Network", diagram, $"Buses are placed by their connections, not by geography.{arrows}");
    }

    public static string LabelOf(Bus bus) => string.IsNullOrWhiteSpace(bus.Name) ? PowerTables.Text(bus.Number) : bus.Name.Trim();

    private static string ColourOf(Link link) =>
        link.IsActive ? Loadings.First(level => (link.Loading ?? 0) < level.Limit).Colour : "absent";

    private static IEnumerable<Legend> LoadingLegend(Link[] links)
    {
        if (links.Any(link => link.Loading is not null))
        {
            Key[] keys = Array.ConvertAll(Loadings, level => new Key($"line {level.Colour}", level.Label));
            bool hasUnrated = links.Any(link => link is { IsActive: true, Loading: null });
            keys[0] = hasUnrated ? keys[0] with { Label = $"{keys[0].Label}, or no rating" } : keys[0];
            yield return new("Loading", keys);
        }
    }

    private static Legend ShapeLegend(Link[] links) => new(
        "Symbols",
        [
            new("square neutral", "bus with a generator"),
            new("dot neutral", "other bus"),
            .. links.Where(link => !link.IsActive).Take(1).Select(_ => new Key("line absent", "out of service")),
        ]);
}
