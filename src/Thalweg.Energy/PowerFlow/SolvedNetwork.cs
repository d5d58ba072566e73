namespace Thalweg.Energy.PowerFlow;

/// <summary>A network at a checked point of one of its models.</summary>
internal sealed record SolvedNetwork(PowerNetwork Network, OperatingPoint Point, NetworkCheck Check, PowerFlowModel Model);
