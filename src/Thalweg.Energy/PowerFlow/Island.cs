namespace Thalweg.Energy.PowerFlow;

/// <summary>Buses that active branches connect. DC lines do not join islands.</summary>
/// <param name="Buses">Their places in the network, rising.</param>
/// <param name="Reference">
/// The place of the one bus whose angle is fixed: the island's first reference bus, or its first bus if it has none.
/// </param>
internal sealed record Island(IReadOnlyList<int> Buses, int Reference)
{
    public static Island[] Find(PowerNetwork network)
    {
        int[] parents = [.. Enumerable.Range(0, network.Buses.Count)];
        foreach (Branch branch in network.Branches.Where(network.IsActive))
        {
            int root = Root(network.IndexOf(branch.From));
            parents[Root(network.IndexOf(branch.To))] = root;
        }

        return
        [
            .. from bus in Enumerable.Range(0, parents.Length)
               where network.Buses[bus].Type != BusType.Isolated
               group bus by Root(bus) into buses
               select new Island([.. buses], buses.FirstOrDefault(IsReference, buses.First())),
        ];

        bool IsReference(int bus) => network.Buses[bus].Type == BusType.Reference;

        int Root(int bus)
        {
            while (parents[bus] != bus)
            {
                parents[bus] = parents[parents[bus]];
                bus = parents[bus];
            }

            return bus;
        }
    }
}
