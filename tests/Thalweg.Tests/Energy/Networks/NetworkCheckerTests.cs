using ArchUnitNET.Loader;
using Thalweg.Energy;

namespace Thalweg.Tests.Energy.Networks;

/// <summary>
/// By hand: with V1 = 1 and V2 = 0.8 - 0.6j across z = 0.3 + 0.4j, the current is (0.2 + 0.6j) / z = 1.2 + 0.4j. So 1.2 - 0.4j
/// enters at bus 1, and -V2 (1.2 - 0.4j) = -0.72 + 1.04j at bus 2. The loss is |I|² z = 0.48 + 0.64j.
/// </summary>
public class NetworkCheckerTests
{
    private const double Rounding = 1e-10;

    private static readonly double Lag = double.RadiansToDegrees(Math.Atan2(0.6, 0.8));
    private static readonly Branch Line = new(1, 2) { Resistance = 0.3, Reactance = 0.4 };
    private static readonly Bus Load = new(2) { RealDemand = 72, ReactiveDemand = -104 };
    private static readonly Generator Plant = new(1);
    private static readonly OperatingPoint Point = new() { Buses = [new(1, 0), new(1, -Lag)], Generators = [new(120, -40)] };

    [Fact]
    public void Flows_losses_and_cost_are_those_worked_out_by_hand()
    {
        NetworkCheck check = Network(plant: Plant with
        {
            RealCost = CostCurve.Polynomial(5, 2, 0.01),
            ReactiveCost = CostCurve.PiecewiseLinear((-10, 10), (0, 0), (10, 30)),
        }).Check(Point);

        AssertFlow([120, -40, -72, 104], check.Flows[0]);
        Assert.Equal(48, check.RealLosses, Rounding);
        Assert.Equal(64, check.ReactiveLosses, Rounding);
        Assert.Equal(104, check.Injections[1].Reactive, Rounding);
        Assert.Equal(5 + 240 + 144 + 40, check.Cost, Rounding);
        Assert.True(check.IsFeasible);
        Assert.InRange(check.MaxViolation, 0, Rounding);
    }

    /// <summary>The transformer turns 1.05 at 10 degrees into V1, and the charging supplies 0.1 at each side.</summary>
    [Fact]
    public void The_tap_and_the_shift_act_before_the_charging()
    {
        PowerNetwork network = Network(Line with { TapRatio = 1.05, PhaseShift = 10, Charging = 0.2 });

        AssertFlow([120, -50, -72, 94], network.Check(Point with { Buses = [new(1.05, 10), new(1, -Lag)] }).Flows[0]);
    }

    /// <summary>Half the voltages give a quarter of the powers and half the currents. The tap divides the from current.</summary>
    [Theory]
    [InlineData(FlowLimit.RealPower, 1, 30 * 30)]
    [InlineData(FlowLimit.ApparentPower, 1, 1000)]
    [InlineData(FlowLimit.Current, 1, 4000)]
    [InlineData(FlowLimit.Current, 0.5, 16000)]
    [InlineData(FlowLimit.Current, 2, 4000)]
    public void The_rating_limits_the_chosen_quantity_at_the_busier_end(FlowLimit limit, double tap, double square)
    {
        NetworkCheck check = Network(Line with { Rating = 20, TapRatio = tap })
            .Check(Point with { Buses = [new(0.5 * tap, 0), new(0.5, -Lag)] }, flowLimit: limit);

        Assert.Equal(Math.Sqrt(square) / 20, check.Flows[0].Loading, Rounding);
        Assert.Equal(
            (Math.Sqrt(square) - 20) / 100,
            check.Violations.Single(v => v.Description == "the rating of branch 1").Amount,
            Rounding);
    }

    [Fact]
    public void Each_broken_condition_is_named_with_its_amount()
    {
        AssertOnly("the real power balance of bus 2", 0.03, Network(load: Load with { ShuntConductance = 3 }));
        AssertOnly("the reactive power balance of bus 2", 0.04, Network(load: Load with { ReactiveDemand = -100 }));
        Assert.True(Network(load: Load with { ReactiveDemand = -100, ShuntSusceptance = 4 }).Check(Point).IsFeasible);
        AssertOnly("the voltage limit of bus 2", 0.02, Network(load: Load with { MinVoltage = 1.02 }));
        AssertOnly("the angle limit of branch 1", Math.PI / 180, Network(Line with { MaxAngle = Lag - 1 }));
        AssertOnly("the angle limit of branch 1", Math.PI / 90, Network(Line with { MinAngle = Lag + 2 }));
        AssertOnly("the real power limit of generator 1", 0.2, Network(plant: Plant with { MaxReal = 100 }));
        AssertOnly("the reactive power limit of generator 1", 0.1, Network(plant: Plant with { MinReactive = -30 }));

        // At 120 MW the lower line, of slope 3/4, is at -30 MVAr. So the distance is 10 x 4/5.
        AssertOnly(
            "the capability curve of generator 1", 0.08, Network(plant: Plant with { Capability = new(0, -120, 9, 40, -90, 9) }));
    }

    [Fact]
    public void A_load_must_keep_its_power_factor_and_a_part_out_of_service_does_nothing()
    {
        var load = new Generator(1) { MinReal = -40, MaxReal = 0, MinReactive = -30, MaxReactive = 0 };
        load = load with { HasConstantPowerFactor = true };
        var network = new PowerNetwork(
            100,
            [new(1), new(2) { Type = BusType.Isolated, RealDemand = 9 }],
            [Plant, load, new(2) { MinReal = 5, RealCost = CostCurve.Polynomial(99) }],
            [Line]);
        var point = new OperatingPoint { Buses = [new(1, 0), default], Generators = [new(20, 15), new(-20, -15), default] };

        Assert.True(network.Check(point) is { IsFeasible: true, Cost: 0, Flows: [{ FromReal: 0, Loading: 0 }] });
        Assert.Equal(
            ["the power factor of generator 2", "the zero output of switched-off generator 3"],
            network.Check(point with { Generators = [new(20, 5), new(-20, -5), new(1, 0)] })
                .Violations.Select(v => v.Description));
    }

    [Fact]
    public void A_DC_line_delivers_its_flow_less_its_loss()
    {
        var line = new DcLine(1, 2) { FixedLoss = 3, LossFactor = 0.25, MinToReactive = -104, Cost = CostCurve.Polynomial(0, 2) };
        OperatingPoint point = Point with { Generators = [new(100, 0)], DcLines = [new(100, 0, -104)] };

        Assert.True(Check(line) is { IsFeasible: true, Cost: 200, RealLosses: 28 });
        Assert.Equal(
            [new("the flow limit of DC line 1", 0.5), new("the reactive power limit of DC line 1", 0.04)],
            Check(line with { MaxFlow = 50, MinToReactive = -100 }).Violations);

        NetworkCheck Check(DcLine link) => new PowerNetwork(100, [new(1), Load], [Plant], [], [link]).Check(point);
    }

    /// <summary>0.375 radians across 0.4 x 1.25 carry 75 MW, of which the shunt draws 3.</summary>
    [Fact]
    public void The_DC_model_has_no_losses_voltages_or_reactive_power()
    {
        PowerNetwork network = Network(
            Line with { TapRatio = 1.25, PhaseShift = 10, Charging = 1, Rating = 150 },
            Load with { ShuntConductance = 3, MinVoltage = 1.05 },
            Plant with { MinReactive = 5, ReactiveCost = CostCurve.Polynomial(7) });
        double lag = double.RadiansToDegrees(0.375);
        var point = new OperatingPoint { Buses = [new(1, 10), new(1, -lag)], Generators = [new(75, 0)] };

        NetworkCheck check = network.Check(point, PowerFlowModel.Dc);

        AssertFlow([75, 0, -75, 0], check.Flows[0]);
        Assert.Equal(0.5, check.Flows[0].Loading, Rounding);
        Assert.True(check is { IsFeasible: true, RealLosses: 0, Cost: 0 });
    }

    [Fact]
    public void A_point_that_is_no_number_is_infeasible()
    {
        NetworkCheck check = Network().Check(Point with { Buses = [new(1, double.NaN), new(1, 0)] });

        Assert.True(check is { IsFeasible: false, MaxViolation: double.PositiveInfinity });
    }

    [Fact]
    public void The_checker_uses_nothing_of_the_formulations()
    {
        string[] used =
        [
            .. from type in new ArchLoader().LoadAssembly(typeof(NetworkChecker).Assembly).Build().Types
               where type.Name is "NetworkChecker" or "PointAudit" or "PowerNetwork"
               from dependency in type.Dependencies
               select dependency.Target.FullName,
        ];

        Assert.Contains("Thalweg.Energy.Branch", used);
        Assert.DoesNotContain(used, name => name.Contains(".Formulations.", StringComparison.Ordinal));
    }

    private static PowerNetwork Network(Branch? line = null, Bus? load = null, Generator? plant = null) =>
        new(100, [new(1), load ?? Load], [plant ?? Plant], [line ?? Line]);

    private static void AssertFlow(double[] expected, BranchFlow flow) => Assert.Equal(
        expected, [flow.FromReal, flow.FromReactive, flow.ToReal, flow.ToReactive], (x, y) => Math.Abs(x - y) < Rounding);

    private static void AssertOnly(string description, double amount, PowerNetwork network)
    {
        NetworkViolation violation = Assert.Single(network.Check(Point).Violations);
        Assert.Equal(description, violation.Description);
        Assert.Equal(amount, violation.Amount, Rounding);
    }
}
