namespace Thalweg.Energy;

/// <summary>What follows from an operating point by the laws of the network. <see cref="NetworkChecker"/> makes it.</summary>
public sealed class NetworkCheck
{
    /// <summary>The violation, per unit or in radians, up to which a condition holds.</summary>
    internal const double Tolerance = 1e-6;

    internal NetworkCheck()
    {
    }

    /// <summary>The cost an hour of the generators and DC lines in service.</summary>
    public double Cost { get; internal init; }

    /// <summary>The MW lost in branches and DC lines.</summary>
    public double RealLosses { get; internal init; }

    /// <summary>The MVAr that the branches absorb, less what their charging supplies.</summary>
    public double ReactiveLosses { get; internal init; }

    /// <summary>For each bus, the MW and MVAr that its voltages send into its branches and its shunt.</summary>
    public IReadOnlyList<(double Real, double Reactive)> Injections { get; internal init; } = [];

    /// <summary>The flow on each branch, which is 0 on one out of service.</summary>
    public IReadOnlyList<BranchFlow> Flows { get; internal init; } = [];

    /// <summary>The conditions that fail by more than 1e-6, the worst first.</summary>
    public IReadOnlyList<NetworkViolation> Violations { get; internal init; } = [];

    /// <summary>The largest violation of any condition, per unit or in radians.</summary>
    public double MaxViolation { get; internal init; }

    /// <summary>Whether every condition holds within 1e-6, per unit or in radians.</summary>
    public bool IsFeasible => Violations.Count == 0;
}

/// <summary>The power that enters a branch at each end.</summary>
/// <param name="FromReal">The MW at the from end.</param>
/// <param name="FromReactive">The MVAr at the from end.</param>
/// <param name="ToReal">The MW at the to end.</param>
/// <param name="ToReactive">The MVAr at the to end.</param>
/// <param name="Loading">The limited quantity at the busier end over the rating: 1 at the limit, and 0 without a rating.</param>
public readonly record struct BranchFlow(double FromReal, double FromReactive, double ToReal, double ToReactive, double Loading);

/// <summary>A condition that an operating point does not meet.</summary>
/// <param name="Description">The condition and its place, such as "the real power balance of bus 4".</param>
/// <param name="Amount">By how much it fails, per unit or in radians.</param>
public readonly record struct NetworkViolation(string Description, double Amount);
