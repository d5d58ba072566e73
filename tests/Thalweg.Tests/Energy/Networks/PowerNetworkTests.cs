using Thalweg.Energy;

namespace Thalweg.Tests.Energy.Networks;

public class PowerNetworkTests
{
    [Fact]
    public void Only_branches_in_service_join_islands()
    {
        var network = new PowerNetwork(
            100,
            [new(9), new(8), new(7) { Type = BusType.Reference }, new(6) { Type = BusType.Isolated }, new(5)],
            [new(9)],
            [Line(9, 7), Line(7, 6), Line(6, 8), Line(8, 5), Line(5, 9) with { InService = false }],
            [new(9, 5)]);

        Assert.Equal([[0, 2], [1, 4]], network.Islands.Select(island => island.Buses.ToArray()));
        Assert.Equal([2, 1], network.Islands.Select(island => island.Reference));
    }

    [Fact]
    public void Senseless_data_are_refused_with_the_part_and_the_cause()
    {
        Assert.Equal("Branch 1 from bus 1 to 3: there is no bus 3.", Fault(new(1), Line(1, 3)));
        Assert.Equal("The network has no generator in service.", Fault(new(1) { InService = false }, Line(1, 2)));
        Assert.Contains("both its ends are at one bus", Fault(new(1), Line(2, 2)));
        Assert.Contains("its tap ratio, 0, is not a positive number", Fault(new(1), Line(1, 2) with { TapRatio = 0 }));
        Assert.Contains("its rating, 0, is not positive", Fault(new(1), Line(1, 2) with { Rating = 0 }));
        Assert.Contains("a constant power factor needs", Fault(new(1) { HasConstantPowerFactor = true }, Line(1, 2)));

        static string Fault(Generator generator, Branch branch) =>
            Assert.Throws<ArgumentException>(() => new PowerNetwork(100, [new(1), new(2)], [generator], [branch])).Message;
    }

    [Fact]
    public void A_piecewise_linear_cost_follows_its_points_and_continues_beyond_them()
    {
        var cost = CostCurve.PiecewiseLinear((0, 10), (10, 40), (20, 50));

        Assert.Equal([-20, 25, 40, 45, 60], new double[] { -10, 5, 10, 15, 30 }.Select(cost.At));
        Assert.Equal(CostCurve.Polynomial(1, 2), CostCurve.Polynomial(1, 2, 0));
        Assert.Throws<ArgumentException>(() => CostCurve.PiecewiseLinear((1, 0), (1, 5)));
    }

    private static Branch Line(int from, int to) => new(from, to) { Reactance = 0.1 };
}
