using Thalweg.Energy;
using static Thalweg.Tests.Energy.Networks.CaseText;

namespace Thalweg.Tests.Energy.Networks;

public class SampleCaseTests
{
    private static readonly Dictionary<string, string> Refused = new()
    {
        ["case5_strg.m"] = "mpc.storage has storage in service",
        ["case5_uc_strg.m"] = "mpc.storage has storage in service",
        ["case5_sw.m"] = "mpc.switch has a switch in service",
        ["case5_sw_nb.m"] = "mpc.switch has a switch in service",
    };

    [Theory]
    [InlineData("matpower", 52)]
    [InlineData("pglib-opf", 57)]
    [InlineData("powermodels-tests", 26)]
    [InlineData("opf-local-optima", 18)]
    public void Every_case_is_read_and_written_back_the_same_or_refused_for_a_listed_reason(string folder, int count)
    {
        string[] paths = Directory.GetFiles(SampleData.Require(folder), "*.m", SearchOption.AllDirectories);

        Assert.Equal(count, paths.Length);
        foreach (string path in paths)
        {
            if (Refused.TryGetValue(Path.GetFileName(path), out string? reason))
            {
                Assert.Contains(reason, Assert.Throws<ModelFormatException>(() => MatpowerFile.Read(path)).Message);
                continue;
            }

            PowerNetwork network = MatpowerFile.Read(path);
            if (network.Buses.Count <= 300)
            {
                AssertSame(network, Read(Write(network, StatedPoint(network))));
            }
        }
    }

    /// <summary>Baran and Wu (1989) give 3715 kW and 2300 kVAr, and 0.0922 ohms for the first line at 12.66 kV.</summary>
    [Fact]
    public void Statements_after_the_tables_convert_kilowatts_and_ohms()
    {
        PowerNetwork network = MatpowerFile.Read(SampleData.Require("matpower/case33bw.m"));

        Assert.Equal(3.715, network.Buses.Sum(bus => bus.RealDemand), 1e-12);
        Assert.Equal(2.3, network.Buses.Sum(bus => bus.ReactiveDemand), 1e-12);
        Assert.Equal(0.0922 * network.BaseMva / (12.66 * 12.66), network.Branches[0].Resistance, 1e-15);
    }

    /// <summary>The file is a power flow that PowerWorld solved, with a transformer, a shunt and charging.</summary>
    [Fact]
    public void The_checker_finds_the_flows_that_another_program_wrote()
    {
        PowerNetwork network = MatpowerFile.Read(SampleData.Require("powermodels-tests/frankenstein_00.m"));
        double[] written = [-27.46, -0.66, 27.50, 2.01, -18.98, -6.80, 18.98, -16.79, 28.45, -225.08, -28.23, 218.69];

        NetworkCheck check = network.Check(StatedPoint(network));

        IEnumerable<double> flows = check.Flows.SelectMany(f => new[] { f.FromReal, f.FromReactive, f.ToReal, f.ToReactive });
        Assert.Equal(written, flows, (one, other) => Math.Abs(one - other) < 0.01);
        Assert.InRange(check.MaxViolation, 0, 2e-3);
    }
}
