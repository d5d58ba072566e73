using Thalweg.Energy.PowerFlow.Bounds;
using Thalweg.Numerics;

namespace Thalweg.Energy.PowerFlow.Formulations;

/// <summary>
/// An optimal power flow as a model, per unit and in radians: the cheapest dispatch at which the power balances at every bus. A
/// subclass says what a voltage is, and what flows on a branch. The reference of each island has the angle 0 in the model.
/// </summary>
internal abstract class Formulation
{
    private readonly bool _isAc;
    private readonly Costs _costs;
    private readonly Devices _devices;
    private readonly OperatingPoint _start;
    private readonly int[] _referenceOf;
    private readonly List<ComplexExpr>[] _outflows;
    private readonly (Constraint? Real, Constraint? Reactive)[] _balances;
    private readonly BranchLimits[] _limits;

    protected Formulation(PowerNetwork network, OperatingPoint start, bool isAc, bool isSmooth)
    {
        (Network, _start, _isAc) = (network, start, isAc);
        _costs = new(Model, network.BaseMva, isSmooth);
        _devices = new(Model, network, start, _costs, isAc);
        _outflows = [.. network.Buses.Select(_ => new List<ComplexExpr>())];
        (_balances, _limits) = (new (Constraint?, Constraint?)[network.Buses.Count], new BranchLimits[network.Branches.Count]);
        _referenceOf = [.. Enumerable.Repeat(-1, network.Buses.Count)];
        foreach (Island island in network.Islands)
        {
            foreach (int bus in island.Buses)
            {
                _referenceOf[bus] = island.Reference;
            }
        }
    }

    public Model Model { get; } = new();

    /// <inheritdoc cref="Costs.IsExact"/>
    public bool HasExactCosts => _costs.IsExact;

    /// <summary>The start as a point of the model.</summary>
    public double[] Start => [.. Model.Variables.Select(variable => variable.Start!.Value)];

    protected PowerNetwork Network { get; }

    /// <summary>The formulation for a local solve.</summary>
    /// <exception cref="DeadlineException">Time ran out.</exception>
    public static Formulation Smooth(PowerNetwork network, PowerFlowOptions options, OperatingPoint start, Deadline deadline) =>
        options.Model == PowerFlowModel.Dc
            ? new DcFormulation(network, start, isSmooth: true).Build(deadline)
            : new PolarFormulation(network, start, options.FlowLimit).Build(deadline);

    /// <summary>The formulation for the global search.</summary>
    /// <exception cref="DeadlineException">Time ran out.</exception>
    public static Formulation Exact(PowerNetwork network, PowerFlowOptions options, OperatingPoint start, Deadline deadline) =>
        options.Model == PowerFlowModel.Dc
            ? new DcFormulation(network, start, isSmooth: false).Build(deadline)
            : new RectangularFormulation(network, start, options.FlowLimit).Build(deadline);

    /// <inheritdoc cref="QcFormulation"/>
    /// <exception cref="DeadlineException">Time ran out.</exception>
    public static Formulation Qc(PowerNetwork network, PowerFlowOptions options, OperatingPoint start, Deadline deadline) =>
        new QcFormulation(network, start, options.FlowLimit).Build(deadline);

    /// <summary>Solves the model in the time that is left, and adds what its methods did to the log.</summary>
    public SolveResult Solve(SolveOptions options, Deadline deadline, MethodLog log)
    {
        TimeSpan? left = deadline.RemainingSeconds is < int.MaxValue and double seconds ? TimeSpan.FromSeconds(seconds) : null;
        SolveResult result = Model.Solve(options with { TimeLimit = left }, deadline.Cancellation);
        foreach (Method method in result.Statistics)
        {
            log[method.Name].Absorb(method);
        }

        return result;
    }

    public OperatingPoint PointOf(SolveResult result) => PointOf(result, Multipliers.None);

    /// <summary>The point of a smooth formulation, with prices if the result has duals.</summary>
    public OperatingPoint PricedPointOf(SolveResult result) => PointOf(result, Multipliers.Of(Model, result));

    /// <summary>Adds the variables and limits of a bus's voltage, and returns its squared magnitude.</summary>
    protected abstract Expr AddVoltage(int bus, bool isReference, double startMagnitude, double startAngle);

    /// <summary>Adds the limits of a branch, and returns them with the power that enters at each end.</summary>
    protected abstract (ComplexExpr From, ComplexExpr To, BranchLimits Limits) AddBranch(Branch branch, int number);

    /// <summary>The magnitude and the angle of every bus. Those of isolated buses are not used.</summary>
    protected abstract (double Magnitude, double Angle)[] VoltagesAt(IReadOnlyList<double> values);

    /// <summary>The variable whose bounds are the limits on a magnitude, if there is one.</summary>
    protected virtual Variable? MagnitudeOf(int bus) => null;

    private Formulation Build(Deadline deadline)
    {
        int[] buses = [.. Enumerable.Range(0, Network.Buses.Count).Where(bus => _referenceOf[bus] >= 0)];
        var squares = new Expr[Network.Buses.Count];
        foreach (int bus in buses)
        {
            double angle = double.DegreesToRadians(_start.Buses[bus].Angle - _start.Buses[_referenceOf[bus]].Angle);
            squares[bus] = AddVoltage(bus, _referenceOf[bus] == bus, _start.Buses[bus].Voltage, angle);
        }

        foreach ((int k, Branch branch) in Network.Branches.Index().Where(entry => Network.IsActive(entry.Item)))
        {
            if (deadline.Expired)
            {
                throw new DeadlineException();
            }

            (ComplexExpr from, ComplexExpr to, _limits[k]) = AddBranch(branch, k + 1);
            _outflows[Network.IndexOf(branch.From)].Add(from);
            _outflows[Network.IndexOf(branch.To)].Add(to);
        }

        Array.ForEach(buses, bus => BalancePower(bus, squares[bus]));
        Model.Minimize(_costs.Total);
        return this;
    }

    /// <summary>Supply, less what leaves by the branches and the shunt, equals demand.</summary>
    private void BalancePower(int index, Expr square)
    {
        Bus bus = Network.Buses[index];
        ComplexExpr shunt = new System.Numerics.Complex(bus.ShuntConductance, -bus.ShuntSusceptance) / Network.BaseMva * square;
        ComplexExpr net = _devices.SupplyAt(index) - ComplexExpr.Sum(_outflows[index]) - shunt;
        _balances[index] = (
            Model.Add(net.Real == bus.RealDemand / Network.BaseMva, $"real_balance[{bus.Number}]"),
            _isAc ? Model.Add(net.Imaginary == bus.ReactiveDemand / Network.BaseMva, $"reactive_balance[{bus.Number}]") : null);
    }

    private OperatingPoint PointOf(SolveResult result, Multipliers multipliers)
    {
        double PerMegawatt(Constraint? constraint) => multipliers.ShadowPrice(constraint) / Network.BaseMva;
        BusState StateOf((double Magnitude, double Angle) voltage, int bus) => _referenceOf[bus] < 0
            ? default
            : new(voltage.Magnitude, double.RadiansToDegrees(voltage.Angle) + Network.Buses[_referenceOf[bus]].Angle)
            {
                RealPrice = 0 - PerMegawatt(_balances[bus].Real),
                ReactivePrice = 0 - PerMegawatt(_balances[bus].Reactive),
                VoltageShadowPrice = multipliers.ShadowPrice(MagnitudeOf(bus)),
            };

        return new()
        {
            Buses = [.. VoltagesAt(result.Values).Select(StateOf)],
            Generators = _devices.GeneratorsAt(result, multipliers),
            DcLines = _devices.DcLinesAt(result, multipliers),
            Branches = !multipliers.AreKnown ? [] : Array.ConvertAll(_limits, limits => new BranchPrices(
                Math.Abs(PerMegawatt(limits.From)), Math.Abs(PerMegawatt(limits.To)),
                multipliers.ShadowPrice(limits.Angle) * Math.PI / 180)),
            HasPrices = multipliers.AreKnown,
        };
    }

    /// <summary>
    /// The rows whose duals are a branch's shadow prices: for 1 per unit of rating at each end, and for 1 radian.
    /// </summary>
    protected readonly record struct BranchLimits(Constraint? From, Constraint? To, Constraint? Angle);
}
