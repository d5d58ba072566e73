using System.Text.Json;
using Thalweg.Energy;
using Thalweg.Energy.PowerFlow;
using Thalweg.Reports.Models;
using Thalweg.Reports.Pages;

namespace Thalweg.Reports.Power;

/// <summary>The page of an optimal power flow. Without a dispatch it shows the network and its data.</summary>
internal static class PowerPage
{
    public static Page Of(
        string title, PowerNetwork network, PowerFlowOptions options, PowerFlowResult result, SolveHistory? history)
    {
        SolvedNetwork? solved = result.HasSolution ? new(network, result.Point, result.Check, options.Model) : null;
        var run = new Run(result.Elapsed, result.Cost, result.Bound, result.Nodes, result.Statistics);
        var tables = new PowerTables(network, solved, options);
        List<Section> sections = [PowerDiagram.Of(network, solved, tables)];
        if (solved is not null)
        {
            sections.AddRange(PowerCharts.Of(solved));
            sections.AddRange(Limits(solved, options.FlowLimit));
        }

        sections.AddRange(ProgressCharts.Of(run, history, "Cost, $/h"));
        sections.AddRange(SolveSections.Time(run));
        sections.Add(new("Buses", tables.Buses));
        sections.Add(new("Generators", tables.Generators));
        if (network.Branches.Count + network.DcLines.Count > 0)
        {
            sections.Add(new("Branches", tables.Branches, solved is null ? null : "Flows are those that enter at the from end."));
        }

        if (network.Warnings.Count > 0)
        {
            sections.Add(new("Notes on the case", new Facts(network.Warnings.Select(WithoutPath))));
        }

        return new(
            title,
            Describe(network, options),
            SolveSections.VerdictOf(result.Status, result.HasSolution, result.Message, "dispatch"),
            [.. Tiles(network, result), SolveSections.TimeTile(run)],
            [.. sections]);
    }

    /// <summary>A warning's line and text. The path before them would mean nothing to whoever is sent the page.</summary>
    private static (string, string) WithoutPath(string warning) =>
        warning.Split(", line ", 2) is [_, var rest] && rest.Split(": ", 2) is [var line, var text]
            ? ($"line {line}", text)
            : ("", warning);

    private static string Describe(PowerNetwork network, PowerFlowOptions options)
    {
        string?[] parts =
        [
            options.Model == PowerFlowModel.Ac ? "AC optimal power flow" : "DC optimal power flow",
            Format.Count(network.Buses.Count, "bus", "buses"),
            Format.Count(network.Generators.Count, "generator"),
            Format.Count(network.Branches.Count, "branch", "branches"),
            network.DcLines.Count > 0 ? Format.Count(network.DcLines.Count, "DC line") : null,
            network.Islands.Count > 1 ? Format.Count(network.Islands.Count, "island") : null,
            (options.Model, options.FlowLimit) switch
            {
                (PowerFlowModel.Ac, FlowLimit.RealPower) => "ratings limit real power",
                (PowerFlowModel.Ac, FlowLimit.Current) => "ratings limit current",
                _ => null,
            },
            options.Relaxation is { } relaxation
                ? $"bounded by the relaxation '{JsonNamingPolicy.KebabCaseLower.ConvertName(relaxation.ToString())}'"
                : null,
        ];
        return string.Join(" · ", parts.OfType<string>());
    }

    private static IEnumerable<Tile> Tiles(PowerNetwork network, PowerFlowResult result)
    {
        if (result.HasSolution)
        {
            string violation = $"largest violation {Format.Number(result.Check.MaxViolation, digits: 2)}";
            yield return new("Cost", Money(result.Cost.Value), violation);
        }

        if (double.IsFinite(result.Bound))
        {
            string? root = double.IsFinite(result.RootBound) ? $"{Money(result.RootBound)} at the root" : null;
            yield return new("Bound", Money(result.Bound), root);
        }

        if (double.IsFinite(result.Gap))
        {
            yield return new("Gap", Format.Gap(result.Gap), $"{Format.Fixed(result.Cost - result.Bound, 2)} $/h");
        }

        if (result.HasSolution)
        {
            double generation = network.Generators.Zip(result.Point.Generators)
                .Sum(unit => unit.First.IsDispatchableLoad ? 0 : unit.Second.Real);
            yield return new("Generation", Megawatts(generation), $"{Megawatts(result.Check.RealLosses)} of losses");
        }
        else
        {
            double demand = network.Buses.Where(bus => bus.Type != BusType.Isolated).Sum(bus => bus.RealDemand);
            yield return new("Demand", Megawatts(demand));
            yield return new("Capacity", Megawatts(network.Generators.Where(network.IsActive).Sum(unit => unit.MaxReal)));
        }
    }

    private static IEnumerable<Section> Limits(SolvedNetwork solved, FlowLimit flowLimit)
    {
        BindingLimit[] limits = [.. BindingLimits.Of(solved, flowLimit).SelectMany(kind => kind)];
        if (limits.Length > 0)
        {
            bool hasPrices = solved.Point.HasPrices;
            Table table = Table.Of(
                "limits",
                limits,
                new("Kind", limit => limit.Kind, IsNumeric: false),
                new("Place", limit => limit.Place, IsNumeric: false),
                new("Limit", limit => limit.Limit, IsNumeric: false),
                new("Easing it saves, $/h", limit => hasPrices ? Format.Fixed(limit.Saving, 2) : ""),
                new("Per", limit => hasPrices ? limit.Unit : "", IsNumeric: false));
            yield return new("Binding limits", table);
        }
    }

    private static string Money(double cost) =>
        $"{(Math.Abs(cost) >= 100 ? Format.Fixed(cost, Math.Abs(cost) >= 1e6 ? 0 : 2) : Format.Number(cost, digits: 5))} $/h";

    private static string Megawatts(double power) => $"{Format.Fixed(power, Math.Abs(power) < 10 ? 3 : 1)} MW";
}
