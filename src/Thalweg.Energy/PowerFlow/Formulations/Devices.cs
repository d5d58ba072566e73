namespace Thalweg.Energy.PowerFlow.Formulations;

/// <summary>The generators and DC lines of a formulation: their variables per unit, their own limits and their costs.</summary>
internal sealed class Devices
{
    private readonly Model _model;
    private readonly PowerNetwork _network;
    private readonly bool _hasReactive;
    private readonly List<ComplexExpr>[] _supplies;
    private readonly Unit?[] _units;
    private readonly Link?[] _links;

    public Devices(Model model, PowerNetwork network, OperatingPoint start, Costs costs, bool hasReactive)
    {
        (_model, _network, _hasReactive) = (model, network, hasReactive);
        _supplies = [.. network.Buses.Select(_ => new List<ComplexExpr>())];
        _units = [.. network.Generators.Select((unit, k) =>
            network.IsActive(unit) ? Add(unit, k + 1, start.Generators[k], costs) : null)];
        _links = [.. network.DcLines.Select((line, k) =>
            network.IsActive(line) ? Add(line, k + 1, start.DcLines[k], costs) : null)];
    }

    private double Base => _network.BaseMva;

    /// <summary>The power that they inject into a bus.</summary>
    public ComplexExpr SupplyAt(int bus) => ComplexExpr.Sum(_supplies[bus]);

    public GeneratorState[] GeneratorsAt(SolveResult result, Multipliers multipliers) =>
    [
        .. _units.Select(unit => unit is null
            ? default
            : new GeneratorState(PowerOf(unit.Real, result), PowerOf(unit.Reactive, result))
            {
                RealShadowPrice = multipliers.ShadowPrice(unit.Real) / Base,
                ReactiveShadowPrice =
                    (multipliers.ShadowPrice(unit.Reactive) + unit.Capability.Sum(multipliers.ShadowPrice)) / Base,
            }),
    ];

    public DcLineState[] DcLinesAt(SolveResult result, Multipliers multipliers) =>
    [
        .. _links.Select(link => link is null
            ? default
            : new DcLineState(PowerOf(link.Flow, result), PowerOf(link.FromReactive, result), PowerOf(link.ToReactive, result))
            {
                FlowShadowPrice = multipliers.ShadowPrice(link.Flow) / Base,
                FromReactiveShadowPrice = multipliers.ShadowPrice(link.FromReactive) / Base,
                ToReactiveShadowPrice = multipliers.ShadowPrice(link.ToReactive) / Base,
            }),
    ];

    private static Expr OrZero(Variable? power) => power ?? (Expr)0;

    private double PowerOf(Variable? power, SolveResult result) => power is null ? 0 : Base * result.Values[power.Index];

    private Unit Add(Generator generator, int number, GeneratorState start, Costs costs)
    {
        Variable real = AddPower($"pg[{number}]", generator.MinReal, generator.MaxReal, start.Real);
        costs.Add(generator.RealCost, real);
        Variable? reactive = AddReactive($"qg[{number}]", generator.MinReactive, generator.MaxReactive, start.Reactive);
        _supplies[_network.IndexOf(generator.Bus)].Add(new(real, OrZero(reactive)));
        if (reactive is null)
        {
            return new(real, null, []);
        }

        costs.Add(generator.ReactiveCost, reactive);
        if (generator.ReactiveRatio is { } ratio)
        {
            KeepPowerFactor(real, reactive, ratio);
        }

        return new(real, reactive, generator.Capability is { } curve ? KeepWithinCapability(real, reactive, curve) : []);
    }

    /// <summary>The reactive limits then repeat the real ones, and would take a share of their shadow price.</summary>
    private void KeepPowerFactor(Variable real, Variable reactive, double ratio)
    {
        _model.Add(reactive == ratio * real);
        (reactive.Lower, reactive.Upper) = (reactive.Lower - 1, reactive.Upper + 1);
    }

    private Constraint[] KeepWithinCapability(Variable real, Variable reactive, CapabilityCurve curve)
    {
        Expr Line(double atLow, double atHigh) =>
            (atLow / Base) + ((atHigh - atLow) / (curve.HighReal - curve.LowReal) * (real - (curve.LowReal / Base)));

        return
        [
            _model.Add(reactive - Line(curve.MaxReactiveAtLow, curve.MaxReactiveAtHigh) <= 0),
            _model.Add(reactive - Line(curve.MinReactiveAtLow, curve.MinReactiveAtHigh) >= 0),
        ];
    }

    private Link Add(DcLine line, int number, DcLineState start, Costs costs)
    {
        var link = new Link(
            AddPower($"pdc[{number}]", line.MinFlow, line.MaxFlow, start.Flow),
            AddReactive($"qdc_from[{number}]", line.MinFromReactive, line.MaxFromReactive, start.FromReactive),
            AddReactive($"qdc_to[{number}]", line.MinToReactive, line.MaxToReactive, start.ToReactive));
        costs.Add(line.Cost, link.Flow);
        Expr delivered = ((1 - line.LossFactor) * link.Flow) - (line.FixedLoss / Base);
        _supplies[_network.IndexOf(line.From)].Add(new(-link.Flow, OrZero(link.FromReactive)));
        _supplies[_network.IndexOf(line.To)].Add(new(delivered, OrZero(link.ToReactive)));
        return link;
    }

    private Variable? AddReactive(string name, double lower, double upper, double start) =>
        _hasReactive ? AddPower(name, lower, upper, start) : null;

    private Variable AddPower(string name, double lower, double upper, double start) =>
        _model.Started(name, lower / Base, upper / Base, start / Base);

    private sealed record Unit(Variable Real, Variable? Reactive, Constraint[] Capability);

    private sealed record Link(Variable Flow, Variable? FromReactive, Variable? ToReactive);
}
