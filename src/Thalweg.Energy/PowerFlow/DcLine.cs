namespace Thalweg.Energy;

/// <summary>
/// A controlled link that takes a flow of P MW from one bus and delivers P - (FixedLoss + LossFactor P) to another, whatever
/// the sign of P. Each end injects reactive power within its limits, which are 0 by default.
/// </summary>
/// <param name="From">The number of the bus that sends.</param>
/// <param name="To">The number of the bus that receives.</param>
public sealed record DcLine(int From, int To)
{
    /// <summary>Whether it is switched on.</summary>
    public bool InService { get; init; } = true;

    /// <summary>The least flow at the from end, in MW. The default is 0.</summary>
    public double MinFlow { get; init; }

    /// <summary>The greatest flow at the from end, in MW.</summary>
    public double MaxFlow { get; init; } = double.PositiveInfinity;

    /// <summary>The MW lost at any flow.</summary>
    public double FixedLoss { get; init; }

    /// <summary>The share of the flow that is lost.</summary>
    public double LossFactor { get; init; }

    /// <summary>The least MVAr injected into the from bus.</summary>
    public double MinFromReactive { get; init; }

    /// <summary>The most MVAr injected into the from bus.</summary>
    public double MaxFromReactive { get; init; }

    /// <summary>The least MVAr injected into the to bus.</summary>
    public double MinToReactive { get; init; }

    /// <summary>The most MVAr injected into the to bus.</summary>
    public double MaxToReactive { get; init; }

    /// <summary>The cost an hour of the flow in MW at the from end.</summary>
    public CostCurve Cost { get; init; } = CostCurve.Zero;
}
