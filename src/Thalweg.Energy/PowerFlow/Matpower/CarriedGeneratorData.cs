namespace Thalweg.Energy.PowerFlow.Matpower;

/// <summary>Data of a generator that play no part in an optimal power flow, kept so that a solved case still has them.</summary>
internal readonly record struct CarriedGeneratorData
{
    /// <summary>Null for the base of the network.</summary>
    public double? MachineBase { get; init; }

    public (double Agc, double TenMinutes, double ThirtyMinutes, double Reactive) Ramps { get; init; }

    public double Participation { get; init; }

    public (double Startup, double Shutdown) CommitmentCosts { get; init; }

    public string? UnitType { get; init; }

    public string? Fuel { get; init; }
}
