using Thalweg.Energy;

namespace Thalweg.Tests.Energy;

/// <summary>Each price is compared with a central difference of the optimal cost.</summary>
public class PriceTests
{
    private static readonly PowerNetwork Ring = OpfNetworks.Ring();

    [Theory]
    [InlineData(PowerFlowModel.Ac, FlowLimit.ApparentPower)]
    [InlineData(PowerFlowModel.Ac, FlowLimit.RealPower)]
    [InlineData(PowerFlowModel.Ac, FlowLimit.Current)]
    [InlineData(PowerFlowModel.Dc, FlowLimit.ApparentPower)]
    public void Prices_are_the_rates_at_which_the_cost_changes(PowerFlowModel model, FlowLimit flowLimit)
    {
        var options = new PowerFlowOptions { Model = model, FlowLimit = flowLimit, Solver = OpfNetworks.Local };
        OperatingPoint point = Solve(Ring, options).Point!;
        void Rate(double expected, double step, Func<double, PowerNetwork> changed) =>
            AssertRate(expected, step, changed, options);

        for (int k = 0; k < Ring.Buses.Count; k++)
        {
            Rate(point.Buses[k].RealPrice, 0.05, d => Ring.With(k, bus => bus with { RealDemand = bus.RealDemand + d }));
        }

        BranchPrices rated = point.Branches[0];
        Rate(-rated.FromRating - rated.ToRating, 0.05, d => Ring.WithBranch(0, line => line with { Rating = line.Rating + d }));
        Rate(-point.Branches[3].Angle, 0.005, d => Ring.WithBranch(3, line => line with { MinAngle = line.MinAngle + d }));
        Rate(-point.Generators[1].RealShadowPrice, 0.05, d => Ring.WithUnit(1, unit => unit with { MaxReal = unit.MaxReal + d }));
        Rate(-point.Generators[3].RealShadowPrice, 0.05, d => Ring.WithUnit(3, unit => unit with { MinReal = unit.MinReal + d }));
        if (model == PowerFlowModel.Ac)
        {
            Rate(point.Buses[2].ReactivePrice, 0.05, d => Ring.With(2, b => b with { ReactiveDemand = b.ReactiveDemand + d }));
            Rate(-point.Buses[0].VoltageShadowPrice, 1e-4, d => Ring.With(0, b => b with { MaxVoltage = b.MaxVoltage + d }));
            Rate(-point.Generators[3].ReactiveShadowPrice, 0.05, d => Ring.WithUnit(
                3, unit => unit with { MinReactive = unit.MinReactive + d, MaxReactive = unit.MaxReactive + d }));
        }
    }

    [Fact]
    public void A_limit_that_does_not_bind_has_no_shadow_price()
    {
        PowerNetwork network = OpfNetworks.Pair(line => line with { Rating = 500 });

        OperatingPoint point = Solve(network, new() { Solver = OpfNetworks.Local }).Point!;

        Assert.Equal(default, point.Branches[0]);
        Assert.Equal(0, point.Generators[0].RealShadowPrice);
        Assert.Equal(-20, point.Generators[1].RealShadowPrice, 1e-4);
    }

    [Theory]
    [InlineData(PowerFlowModel.Ac)]
    [InlineData(PowerFlowModel.Dc)]
    public void The_global_result_has_prices_too(PowerFlowModel model)
    {
        PowerFlowResult local = Solve(Ring, new() { Model = model, Solver = OpfNetworks.Local });
        PowerFlowResult global = Solve(Ring, new() { Model = model, Solver = OpfNetworks.Global });

        Assert.Equal(SolveStatus.Optimal, global.Status);
        Assert.True(global.Point!.HasPrices);
        Assert.Equal(local.Point!.Buses[2].RealPrice, global.Point.Buses[2].RealPrice, 1e-3);
    }

    private static PowerFlowResult Solve(PowerNetwork network, PowerFlowOptions options) =>
        network.Solve(options, TestContext.Current.CancellationToken);

    private static void AssertRate(double expected, double step, Func<double, PowerNetwork> changed, PowerFlowOptions options)
    {
        double rate = (Solve(changed(step), options).Cost!.Value - Solve(changed(-step), options).Cost!.Value) / (2 * step);

        Assert.True(Math.Abs(rate) > 0.01, "The limit must bind for the test to mean anything.");
        Assert.Equal(rate, expected, 2e-3 * Math.Max(1, Math.Abs(rate)));
    }
}
