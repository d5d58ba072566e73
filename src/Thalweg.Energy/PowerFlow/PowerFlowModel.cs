namespace Thalweg.Energy;

/// <summary>The equations that tie flows to voltages.</summary>
public enum PowerFlowModel
{
    /// <summary>The full equations of alternating current.</summary>
    Ac,

    /// <summary>
    /// The linear approximation: every voltage is 1 per unit, there is no reactive power, and a branch carries, without loss,
    /// (angle difference - phase shift) / (reactance x tap ratio). A shunt conductance is a demand.
    /// </summary>
    Dc,
}

/// <summary>What the rating of a branch limits, at both its ends.</summary>
public enum FlowLimit
{
    /// <summary>The apparent power, in MVA.</summary>
    ApparentPower,

    /// <summary>The real power, in MW.</summary>
    RealPower,

    /// <summary>The current, in MVA at a voltage of 1 per unit.</summary>
    Current,
}
