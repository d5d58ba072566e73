using Thalweg.Bench.HardCases;
using Thalweg.Energy;

namespace Thalweg.Tests.Bench;

public sealed class HardCaseTests
{
    [Fact]
    public void A_hard_case_changes_only_costs_ratings_and_angle_limits()
    {
        PowerNetwork original = Energy.OpfNetworks.Ring();

        PowerNetwork network = (HardCase.All[0] with { Rating = 0.5 }).From(original);

        Assert.Equal(original.Buses, network.Buses);
        Assert.Equal(CostCurve.Polynomial(50, -10), network.Generators[0].RealCost);
        Assert.Equal(CostCurve.Polynomial(0, 22), network.Generators[4].RealCost);
        Assert.All(network.Branches, line => Assert.Equal((50, -30, 30), (line.Rating, line.MinAngle, line.MaxAngle)));
    }

    [Fact]
    public void The_command_gives_a_row_for_each_degree_of_tightening()
    {
        string folder = Path.GetDirectoryName(SampleData.Require("matpower/case9.m"))!;
        var output = new StringWriter();

        int code = HardCasesCommand.Create(output).Parse([folder, "--only", "9Na", "--time-limit", "0.3"]).Invoke();

        Assert.Equal(0, code);
        Assert.Equal(3, output.ToString().Split('\n').Count(line => line.StartsWith("| 9Na |", StringComparison.Ordinal)));
    }
}
