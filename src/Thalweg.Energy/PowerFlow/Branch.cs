namespace Thalweg.Energy;

/// <summary>
/// A line or transformer: an ideal transformer at the from end, then a series impedance with half the charging at each side of
/// it. An absent limit is infinite.
/// </summary>
/// <param name="From">The number of the bus at the tapped end.</param>
/// <param name="To">The number of the bus at the other end.</param>
public sealed record Branch(int From, int To)
{
    /// <summary>A name for reports.</summary>
    public string? Name { get; init; }

    /// <summary>Whether it is switched on.</summary>
    public bool InService { get; init; } = true;

    /// <summary>The series resistance, per unit.</summary>
    public double Resistance { get; init; }

    /// <summary>The series reactance, per unit.</summary>
    public double Reactance { get; init; }

    /// <summary>The total charging susceptance, per unit.</summary>
    public double Charging { get; init; }

    /// <summary>The turns ratio, by which the voltage of the from bus is divided. The default is 1.</summary>
    public double TapRatio { get; init; } = 1;

    /// <summary>The angle in degrees by which the transformer delays the voltage of the from bus.</summary>
    public double PhaseShift { get; init; }

    /// <summary>The limit on the flow at each end, in MVA, or as <see cref="FlowLimit"/> says.</summary>
    public double Rating { get; init; } = double.PositiveInfinity;

    /// <summary>The least angle of the from bus minus that of the to bus, in degrees.</summary>
    public double MinAngle { get; init; } = double.NegativeInfinity;

    /// <summary>The greatest angle of the from bus minus that of the to bus, in degrees.</summary>
    public double MaxAngle { get; init; } = double.PositiveInfinity;

    /// <summary>MATPOWER's RATE_B and RATE_C, which limit nothing, kept so that a solved case still has them.</summary>
    internal (double ShortTerm, double Emergency) CarriedRatings { get; init; }
}
