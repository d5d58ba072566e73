using Thalweg.Energy.PowerFlow;

namespace Thalweg.Energy;

/// <summary>The data of an optimal power flow. It is checked when it is made, and never changes.</summary>
public sealed class PowerNetwork
{
    private readonly Dictionary<int, int> _indices = [];

    /// <summary>Makes a network of its parts.</summary>
    /// <param name="baseMva">The power, in MVA, on which impedances are per unit.</param>
    /// <param name="buses">The buses.</param>
    /// <param name="generators">The generators and dispatchable loads.</param>
    /// <param name="branches">The lines and transformers.</param>
    /// <param name="dcLines">The DC lines, if any.</param>
    /// <exception cref="ArgumentException">The data make no sense. The message names the part and the cause.</exception>
    public PowerNetwork(
        double baseMva, IEnumerable<Bus> buses, IEnumerable<Generator> generators, IEnumerable<Branch> branches,
        IEnumerable<DcLine>? dcLines = null)
    {
        BaseMva = baseMva;
        Buses = buses.ToArray().AsReadOnly();
        Generators = generators.ToArray().AsReadOnly();
        Branches = branches.ToArray().AsReadOnly();
        DcLines = (dcLines ?? []).ToArray().AsReadOnly();
        if (NetworkRules.Faults(baseMva, Buses, Generators, Branches, DcLines).FirstOrDefault() is { } fault)
        {
            throw new ArgumentException(fault.Message);
        }

        foreach (Bus bus in Buses)
        {
            _indices.Add(bus.Number, _indices.Count);
        }

        Islands = Island.Find(this);
    }

    /// <summary>A name for reports.</summary>
    public string Name { get; init; } = "network";

    /// <summary>The power, in MVA, on which impedances are per unit.</summary>
    public double BaseMva { get; }

    /// <summary>The buses.</summary>
    public IReadOnlyList<Bus> Buses { get; }

    /// <summary>The generators and dispatchable loads.</summary>
    public IReadOnlyList<Generator> Generators { get; }

    /// <summary>The lines and transformers.</summary>
    public IReadOnlyList<Branch> Branches { get; }

    /// <summary>The DC lines.</summary>
    public IReadOnlyList<DcLine> DcLines { get; }

    /// <summary>What the reader of the network's file left out or had to decide. Show these to the user.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The connected parts. An isolated bus is in none.</summary>
    internal IReadOnlyList<Island> Islands { get; }

    /// <summary>The place in <see cref="Buses"/> of the bus with this number.</summary>
    /// <exception cref="ArgumentException">There is no such bus.</exception>
    public int IndexOf(int busNumber) =>
        _indices.TryGetValue(busNumber, out int index) ? index : throw new ArgumentException($"There is no bus {busNumber}.");

    /// <summary>Whether a part counts: it is in service, and no bus of it is isolated.</summary>
    internal bool IsActive(Generator generator) => generator.InService && IsLive(generator.Bus);

    /// <inheritdoc cref="IsActive(Generator)"/>
    internal bool IsActive(Branch branch) => branch.InService && IsLive(branch.From) && IsLive(branch.To);

    /// <inheritdoc cref="IsActive(Generator)"/>
    internal bool IsActive(DcLine line) => line.InService && IsLive(line.From) && IsLive(line.To);

    private bool IsLive(int busNumber) => Buses[IndexOf(busNumber)].Type != BusType.Isolated;
}
