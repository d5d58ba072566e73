using Thalweg.Energy;
using Thalweg.Energy.PowerFlow.Formulations;
using static Thalweg.Tests.Energy.OpfNetworks;

namespace Thalweg.Tests.Energy;

/// <summary>The line of the pair carries 200 sin(angle) MW, and each MW on it saves 20 $/h from 3000.</summary>
public class OptimalPowerFlowTests
{
    private const double None = double.PositiveInfinity;

    [Theory]
    [InlineData(-None, None, 100)]
    [InlineData(-10, 10, 34.729636)]
    [InlineData(-None, 10, 34.729636)]
    [InlineData(-170, 10, 34.729636)]
    [InlineData(-175, 20, 68.404029)]
    [InlineData(10, 10, 34.729636)]
    [InlineData(40, None, 100)]
    [InlineData(160, 175, 68.404029)]
    [InlineData(160, 370, 68.404029)]
    public void Angle_limits_hold_as_given(double least, double most, double flow) =>
        AssertOptimum(3000 - (20 * flow), Pair(line => line with { MinAngle = least, MaxAngle = most }));

    [Fact]
    public void Angles_that_add_up_to_a_whole_turn_around_a_cycle_are_no_solution()
    {
        int[] numbers = [1, 2, 3];
        var network = new PowerNetwork(
            100, numbers.Select(number => new Bus(number)), numbers.Select(number => Unit(number, 10)),
            numbers.Select(number => new Branch(number, (number % 3) + 1) { Reactance = 2, MinAngle = 100, MaxAngle = 140 }));

        Assert.True(Solve(network, new() { Solver = Global }) is { Status: SolveStatus.Unproven, HasSolution: false });
    }

    [Fact]
    public void A_rating_limits_what_is_asked_for()
    {
        // At an angle a the apparent power and the current are both 400 sin(a / 2).
        double flow = 200 * Math.Sin(2 * Math.Asin(60 / 400.0));
        PowerNetwork network = Pair(line => line with { Rating = 60 });
        PowerNetwork raised = network.With(0, AtVoltage(1.1)).With(1, AtVoltage(1.1));
        static Func<Bus, Bus> AtVoltage(double voltage) => bus => bus with { MinVoltage = voltage, MaxVoltage = voltage };

        AssertOptimum(3000 - (20 * flow), network);
        AssertOptimum(3000 - (20 * 60), network, new() { FlowLimit = FlowLimit.RealPower });
        AssertOptimum(3000 - (20 * 242 * Math.Sin(2 * Math.Asin(60 / 440.0))), raised, new() { FlowLimit = FlowLimit.Current });
    }

    [Fact]
    public void The_DC_model_has_a_linear_flow_with_tap_and_shift()
    {
        PowerNetwork network = Pair(line => line with { Resistance = 0.3, TapRatio = 1.25, PhaseShift = -5, MaxAngle = 10 });

        AssertOptimum(3000 - (20 * 160 * double.DegreesToRadians(15)), network, new() { Model = PowerFlowModel.Dc });
    }

    [Theory]
    [InlineData(PowerFlowModel.Ac)]
    [InlineData(PowerFlowModel.Dc)]
    public void A_convex_piecewise_cost_stops_at_its_kink(PowerFlowModel model) => AssertOptimum(
        400 + (30 * 60), Priced(CostCurve.PiecewiseLinear((10, 100), (40, 400), (50, 900))), new() { Model = model });

    [Theory]
    [InlineData(PowerFlowModel.Ac, 110)]
    [InlineData(PowerFlowModel.Dc, 110)]
    [InlineData(PowerFlowModel.Dc, None)]
    public void A_nonconvex_piecewise_cost_is_exact_where_a_local_solve_stops_short(PowerFlowModel model, double capacity)
    {
        PowerNetwork network = Priced(CostCurve.PiecewiseLinear((0, 0), (20, 200), (70, 2200), (100, 2260)))
            .WithUnit(0, unit => unit with { MaxReal = capacity });

        Assert.Equal(2600, Solve(network, new() { Model = model, Solver = Local }).Cost!.Value, 1e-3);
        AssertOptimum(2260, network, new() { Model = model });
    }

    [Theory]
    [InlineData(new[] { 5, 0, 0, 0.004 }, 2005)]
    [InlineData(new[] { 0, 0, 0, 0, 0.00006 }, 1875)]
    [InlineData(new[] { 0, 50, -0.25 }, 2500)]
    public void Polynomial_costs_may_have_any_degree_and_curvature(double[] coefficients, double cost) =>
        AssertOptimum(cost, Priced(CostCurve.Polynomial(coefficients)).WithUnit(0, unit => unit with { MaxReal = 120 }));

    [Fact]
    public void Supporting_lines_stay_below_a_polynomial_and_come_close_to_its_least_value()
    {
        CostCurve cost = CostCurve.Polynomial(500, 3, -0.4, -0.002, 0.0001);
        (double Slope, double Intercept)[] lines = [.. SupportingLines.Of(cost, -60, 90)];
        double Envelope(double power) => lines.Max(line => line.Intercept + (line.Slope * power));
        double[] powers = [.. Enumerable.Range(-6000, 15_001).Select(k => k / 100.0)];

        Assert.DoesNotContain(powers, power => Envelope(power) > cost.At(power));
        Assert.Equal(powers.Min(cost.At), powers.Min(Envelope), 0.002 * (powers.Max(cost.At) - powers.Min(cost.At)));
    }

    [Fact]
    public void A_dispatchable_load_keeps_its_power_factor()
    {
        Generator load =
            Unit(1, 40) with { MinReal = -50, MaxReal = 0, MinReactive = -25, MaxReactive = 0, HasConstantPowerFactor = true };
        var network = new PowerNetwork(100, [new(1)], [Unit(1, 10) with { MaxReactive = 10 }, load], []);

        Assert.Equal(-10, AssertOptimum(-600, network).Point!.Generators[1].Reactive, 1e-3);
    }

    [Fact]
    public void A_capability_curve_trades_real_for_reactive_output()
    {
        var network = new PowerNetwork(
            100, [new(1) { RealDemand = 100, ReactiveDemand = 30 }],
            [Unit(1, 10) with { Capability = new(0, -60, 60, 100, -10, 10) }, Unit(1, 30) with { MaxReactive = 0 }], []);

        Assert.Equal(40, AssertOptimum(600 + 1200, network).Point!.Generators[0].ReactiveShadowPrice, 1e-3);
    }

    [Theory]
    [InlineData(PowerFlowModel.Ac)]
    [InlineData(PowerFlowModel.Dc)]
    public void A_DC_line_joins_islands_that_keep_their_own_angles(PowerFlowModel model)
    {
        var network = new PowerNetwork(
            100,
            [
                new(1) { Type = BusType.Reference, Angle = 15 }, new(2), new(3) { Angle = -40 }, new(4) { RealDemand = 100 },
                new(5) { Type = BusType.Isolated, RealDemand = 70 },
            ],
            [Unit(1, 10), Unit(4, 30), Unit(5, 1), Unit(4, 1) with { InService = false }],
            [new(1, 2) { Reactance = 0.1 }, new(3, 4) { Reactance = 0.1 }, new(2, 3) { Reactance = 0.1, InService = false }],
            [new(2, 3) { MaxFlow = 50, FixedLoss = 1, LossFactor = 0.1, Cost = CostCurve.Polynomial(0, 2) }]);

        OperatingPoint point = AssertOptimum((12 * 50) + (30 * 56), network, new() { Model = model }).Point!;

        Assert.Equal((15, -40), (point.Buses[0].Angle, point.Buses[2].Angle));
        Assert.Equal((0.9 * 30) - 12, point.DcLines[0].FlowShadowPrice, 1e-3);
    }

    [Theory]
    [InlineData(PowerFlowModel.Ac)]
    [InlineData(PowerFlowModel.Dc)]
    public void A_demand_that_cannot_be_met_is_proved_so(PowerFlowModel model)
    {
        PowerNetwork network = Pair(line => line with { Rating = 60 }).WithUnit(1, unit => unit with { MaxReal = 30 });
        PowerNetwork stranded = new(100, [.. Pair().Buses, new(3) { RealDemand = 1 }], Pair().Generators, Pair().Branches);

        Assert.Equal(SolveStatus.Infeasible, Solve(network, new() { Model = model, Solver = Global }).Status);
        Assert.Equal(SolveStatus.Infeasible, Solve(stranded, new() { Model = model, Solver = Global }).Status);
        Assert.True(
            Solve(network, new() { Model = model, Solver = Local }) is { Status: SolveStatus.Unproven, HasSolution: false });
    }

    [Fact]
    public void The_search_keeps_a_known_point_under_each_flow_limit() => Assert.All(Enum.GetValues<FlowLimit>(), limit =>
    {
        PowerFlowResult local = Solve(Ring(), new() { FlowLimit = limit, Solver = Local });

        PowerFlowResult result = AssertOptimum(local.Cost!.Value, Ring(), new() { FlowLimit = limit, DebugPoint = local.Point });

        Assert.Contains(result.Statistics, method => method.Name.StartsWith("complex", StringComparison.Ordinal));
    });

    [Fact]
    public void A_stopped_solve_says_so_and_keeps_a_feasible_start()
    {
        PowerFlowResult first = Solve(Ring(), new() { Solver = Local });

        PowerFlowResult late = Solve(Ring(), new() { Start = first.Point, Solver = new() { TimeLimit = TimeSpan.Zero } });
        PowerFlowResult cancelled = Ring().Solve(null, new CancellationToken(canceled: true));

        Assert.Equal((SolveStatus.TimeLimit, first.Cost, double.NegativeInfinity), (late.Status, late.Cost, late.Bound));
        Assert.Equal((SolveStatus.Interrupted, false), (cancelled.Status, cancelled.HasSolution));
    }

    [Fact]
    public void Options_without_meaning_are_refused()
    {
        Assert.Throws<ArgumentException>(() => Solve(Ring(), new() { Solver = new() { AssumeConvex = true } }));
        Assert.Throws<ArgumentException>(() => Solve(Ring(), new() { Solver = new() { Algorithm = Algorithm.Oa } }));
        Assert.Throws<ArgumentException>(() => Solve(Ring(), new() { Start = new() { Buses = [], Generators = [] } }));
    }

    private static PowerNetwork Priced(CostCurve cost) => Pair(cheap: unit => unit with { RealCost = cost });

    private static PowerFlowResult Solve(PowerNetwork network, PowerFlowOptions options) =>
        network.Solve(options, TestContext.Current.CancellationToken);

    private static PowerFlowResult AssertOptimum(double cost, PowerNetwork network, PowerFlowOptions? options = null)
    {
        options = (options ?? new()) with { Solver = Global with { NodeLimit = 2000 } };

        PowerFlowResult result = Solve(network, options);

        Assert.True(result.Status == SolveStatus.Optimal, $"{result}: {result.Message}");
        Assert.Equal(cost, result.Cost!.Value, 1e-5 * Math.Abs(cost));
        Assert.InRange(result.Bound, cost - (1.1e-4 * Math.Abs(cost)), cost + (1e-6 * Math.Abs(cost)));
        Assert.True(network.Check(result.Point!, options.Model, options.FlowLimit).IsFeasible);
        Assert.True(result.Point!.HasPrices);
        return result;
    }
}
