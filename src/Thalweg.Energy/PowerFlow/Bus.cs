namespace Thalweg.Energy;

/// <summary>The part that a bus plays, with MATPOWER's numbers.</summary>
public enum BusType
{
    /// <summary>A PQ bus. An optimal power flow treats it as it does a PV bus.</summary>
    Load = 1,

    /// <summary>A PV bus. An optimal power flow chooses its voltage too.</summary>
    Generator = 2,

    /// <summary>The bus from which the angles of its island are measured.</summary>
    Reference = 3,

    /// <summary>Out of service, with its demand and all that is connected to it.</summary>
    Isolated = 4,
}

/// <summary>A node of a <see cref="PowerNetwork"/>.</summary>
/// <param name="Number">The number by which generators and lines name the bus. Any distinct numbers will do.</param>
public sealed record Bus(int Number)
{
    /// <summary>A name for reports.</summary>
    public string? Name { get; init; }

    /// <summary>The part that the bus plays.</summary>
    public BusType Type { get; init; } = BusType.Load;

    /// <summary>The real power drawn, in MW.</summary>
    public double RealDemand { get; init; }

    /// <summary>The reactive power drawn, in MVAr.</summary>
    public double ReactiveDemand { get; init; }

    /// <summary>The MW that the shunt draws at a voltage of 1 per unit.</summary>
    public double ShuntConductance { get; init; }

    /// <summary>The MVAr that the shunt injects at a voltage of 1 per unit.</summary>
    public double ShuntSusceptance { get; init; }

    /// <summary>The least voltage magnitude, per unit. The default is 0.9.</summary>
    public double MinVoltage { get; init; } = 0.9;

    /// <summary>The greatest voltage magnitude, per unit. The default is 1.1.</summary>
    public double MaxVoltage { get; init; } = 1.1;

    /// <summary>The present voltage magnitude, per unit: a start, and no limit.</summary>
    public double Voltage { get; init; } = 1;

    /// <summary>The present voltage angle, in degrees. The reference bus of an island keeps it.</summary>
    public double Angle { get; init; }

    /// <summary>The nominal voltage in kV, or 0 if it is unknown.</summary>
    public double BaseKilovolts { get; init; }

    /// <summary>The number of the bus's area.</summary>
    public int Area { get; init; } = 1;

    /// <summary>The number of the bus's loss zone.</summary>
    public int Zone { get; init; } = 1;
}
