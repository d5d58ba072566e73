namespace Thalweg.Energy.PowerFlow.Formulations;

/// <summary>The linear approximation that <see cref="PowerFlowModel.Dc"/> describes.</summary>
internal sealed class DcFormulation(PowerNetwork network, OperatingPoint start, bool isSmooth)
    : Formulation(network, start, isAc: false, isSmooth)
{
    private readonly Variable[] _angles = new Variable[network.Buses.Count];

    protected override Expr AddVoltage(int bus, bool isReference, double startMagnitude, double startAngle)
    {
        double reach = isReference ? 0 : double.PositiveInfinity;
        _angles[bus] = Model.Started($"va[{Network.Buses[bus].Number}]", -reach, reach, startAngle);
        return 1;
    }

    protected override (ComplexExpr From, ComplexExpr To, BranchLimits Limits) AddBranch(Branch branch, int number)
    {
        Expr difference = _angles[Network.IndexOf(branch.From)] - _angles[Network.IndexOf(branch.To)];
        Expr flow = 1 / (branch.Reactance * branch.TapRatio) * (difference - double.DegreesToRadians(branch.PhaseShift));
        return (flow, -flow, new(LimitFlow(flow, branch.Rating / Network.BaseMva), null, LimitAngle(difference, branch)));
    }

    protected override (double Magnitude, double Angle)[] VoltagesAt(IReadOnlyList<double> values) =>
        Array.ConvertAll(_angles, angle => (1.0, angle is null ? 0 : values[angle.Index]));

    private Constraint? LimitFlow(Expr flow, double rating) =>
        double.IsFinite(rating) ? Model.Add(flow.Between(-rating, rating)) : null;

    private Constraint? LimitAngle(Expr difference, Branch branch) =>
        double.IsFinite(branch.MinAngle) || double.IsFinite(branch.MaxAngle)
            ? Model.Add(difference.Between(double.DegreesToRadians(branch.MinAngle), double.DegreesToRadians(branch.MaxAngle)))
            : null;
}
