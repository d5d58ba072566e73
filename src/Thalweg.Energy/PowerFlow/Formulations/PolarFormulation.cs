namespace Thalweg.Energy.PowerFlow.Formulations;

/// <summary>
/// The AC model in magnitudes and angles. Its limits on both are linear, so the interior-point method converges well on it.
/// </summary>
internal sealed class PolarFormulation(PowerNetwork network, OperatingPoint start, FlowLimit flowLimit)
    : Formulation(network, start, isAc: true, isSmooth: true)
{
    private readonly Variable[] _magnitudes = new Variable[network.Buses.Count], _angles = new Variable[network.Buses.Count];
    private readonly Expr[] _squares = new Expr[network.Buses.Count];

    protected override Expr AddVoltage(int bus, bool isReference, double startMagnitude, double startAngle)
    {
        Bus data = Network.Buses[bus];
        double reach = isReference ? 0 : double.PositiveInfinity;
        _magnitudes[bus] = Model.Started($"vm[{data.Number}]", data.MinVoltage, data.MaxVoltage, startMagnitude);
        _angles[bus] = Model.Started($"va[{data.Number}]", -reach, reach, startAngle);
        return _squares[bus] = Expr.Pow(_magnitudes[bus], 2);
    }

    protected override (ComplexExpr From, ComplexExpr To, BranchLimits Limits) AddBranch(Branch branch, int number)
    {
        (BranchEnd from, BranchEnd to) = BranchEnd.Of(Network, branch);
        Expr difference = _angles[from.Near] - _angles[to.Near], magnitudes = _magnitudes[from.Near] * _magnitudes[to.Near];
        var product = new ComplexExpr(magnitudes * Expr.Cos(difference), magnitudes * Expr.Sin(difference));
        ComplexExpr atFrom = from.Power(_squares[from.Near], product), atTo = to.Power(_squares[to.Near], product.Conjugate);
        double rating = branch.Rating / Network.BaseMva;
        return (atFrom, atTo, new(LimitFlow(atFrom, from, rating), LimitFlow(atTo, to, rating), LimitAngle(difference, branch)));
    }

    protected override (double Magnitude, double Angle)[] VoltagesAt(IReadOnlyList<double> values) =>
        [.. _magnitudes.Zip(_angles, (magnitude, angle) =>
            magnitude is null ? default : (values[magnitude.Index], values[angle.Index]))];

    protected override Variable MagnitudeOf(int bus) => _magnitudes[bus];

    /// <summary>x^2 / 2r is at most r / 2: near the limit, the residual is that of x itself, and the dual that of r.</summary>
    private Constraint? LimitFlow(ComplexExpr power, BranchEnd end, double rating) => flowLimit switch
    {
        _ when double.IsInfinity(rating) => null,
        FlowLimit.RealPower => Model.Add(power.Real.Between(-rating, rating)),
        FlowLimit.Current => Model.Add(0.5 / rating * power.SquaredModulus / _squares[end.Near] <= rating / 2),
        _ => Model.Add(0.5 / rating * power.SquaredModulus <= rating / 2),
    };

    private Constraint? LimitAngle(Expr difference, Branch branch) =>
        AngleRange.Of(branch) is { Width: < double.PositiveInfinity } range
            ? Model.Add(difference.Between(range.Lower, range.Upper))
            : null;
}
