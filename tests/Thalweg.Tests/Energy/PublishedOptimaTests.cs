using Thalweg.Energy;

namespace Thalweg.Tests.Energy;

public class PublishedOptimaTests
{
    [Theory]
    [InlineData("pglib-opf/pglib_opf_case14_ieee.m", 2178.1, 0.05)]
    [InlineData("pglib-opf/sad/pglib_opf_case5_pjm__sad.m", 26109, 0.5)]
    [InlineData("matpower/case30.m", 576.892333, 1e-3)]
    [InlineData("powermodels-tests/case5_dc.m", 18156.2, 0.05)]
    public void The_local_cost_is_the_published_one(string file, double cost, double tolerance) =>
        Assert.Equal(cost, Solve(file, OpfNetworks.Local).Cost!.Value, tolerance);

    [Theory]
    [InlineData("opf-local-optima/original/WB2.m", 877.78)]
    [InlineData("opf-local-optima/original/WB5.m", 946.58)]
    [InlineData("opf-local-optima/original/case9mod.m", 3087.84)]
    public void The_best_of_several_local_optima_is_proved_and_priced(string file, double cost)
    {
        PowerFlowResult result = Solve(file, OpfNetworks.Global);

        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.Equal(cost, result.Cost!.Value, 0.005);
        Assert.True(result.Point!.HasPrices);
    }

    /// <summary>MATPOWER's test of its printing changes five costs and a rating before it solves the case.</summary>
    [Fact]
    public void The_auction_with_dispatchable_loads_has_MATPOWERs_cost()
    {
        CancellationToken cancellation = TestContext.Current.CancellationToken;
        PowerNetwork network = Enumerable.Range(0, 5).Aggregate(
            MatpowerFile.Read(SampleData.Require("matpower/t_auction_case.m"), cancellation)
                .WithBranch(17, line => line with { Rating = 25 }),
            (changed, k) => changed.WithUnit(k, unit => unit with { RealCost = CostCurve.Polynomial(0, 45, 0.1) }));

        Assert.Equal(2525.32, network.Solve(new() { Solver = OpfNetworks.Local }, cancellation).Cost!.Value, 0.005);
    }

    private static PowerFlowResult Solve(string file, SolveOptions solver)
    {
        CancellationToken cancellation = TestContext.Current.CancellationToken;
        return MatpowerFile.Read(SampleData.Require(file), cancellation).Solve(new() { Solver = solver }, cancellation);
    }
}
