using Thalweg.Formats;

namespace Thalweg.Energy.PowerFlow.Matpower;

/// <summary>Tells where a valid network may not be the one that its author meant, or that MATPOWER would solve.</summary>
internal static class CaseWarnings
{
    public static void Add(PowerNetwork network, CaseTable buses, CaseTable? dcLines, WarningLog warnings)
    {
        foreach (CaseRow row in buses.Rows.Where(row => network.Buses[row.Index].Type == BusType.Isolated))
        {
            warnings.Add(row.Position, "an isolated bus (type 4) is left out, with its demand and all that is connected to it");
        }

        foreach (CaseRow row in dcLines?.Rows.Where(row => network.IsActive(network.DcLines[row.Index])) ?? [])
        {
            warnings.Add(row.Position, "a DC line is in service, as in MATPOWER after toggle_dcline; status 0 leaves it out");
        }

        HashSet<int> supplied =
        [
            .. network.Generators.Where(network.IsActive).Select(generator => generator.Bus),
            .. network.DcLines.Where(network.IsActive).SelectMany(line => new[] { line.From, line.To }),
        ];
        foreach (Island island in network.Islands)
        {
            int position = buses[island.Reference].Position;
            if (network.Buses[island.Reference].Type != BusType.Reference)
            {
                warnings.Add(position, "an island has no reference bus (type 3), so its angles are measured from this bus");
            }

            foreach (int bus in island.Buses.Where(bus => network.Buses[bus].Type == BusType.Reference).Skip(1))
            {
                warnings.Add(
                    buses[bus].Position, "an island has a further reference bus; its angle is free, where MATPOWER fixes it");
            }

            if (!island.Buses.Any(bus => supplied.Contains(network.Buses[bus].Number)))
            {
                warnings.Add(position, "the island of this bus has no generator or DC line in service; type 4 leaves a bus out");
            }
        }
    }
}
