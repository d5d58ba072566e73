using System.Text;
using Thalweg.Energy;
using Thalweg.Energy.PowerFlow.Matlab;
using Thalweg.Formats;
using Thalweg.Tests.Formats;
using static Thalweg.Tests.Energy.Networks.CaseText;

namespace Thalweg.Tests.Energy.Networks;

public class MatpowerWriterTests
{
    [Fact]
    public void A_network_reads_back_the_same_with_any_name_and_every_digit()
    {
        var load = new Generator(7) { MinReal = -40, MaxReal = 0, MinReactive = -10, MaxReactive = 0 };
        var network = new PowerNetwork(
            100.0 / 3,
            [
                new(7) { Name = "it's\n}; system('x') % ...", Type = BusType.Reference, RealDemand = 0.1 + 0.2 },
                new(-2) { Name = "<script>=1+1 Zürich \"\\", MaxVoltage = double.PositiveInfinity, Angle = -1e-17 },
                new(3) { Type = BusType.Isolated },
            ],
            [
                new(7) { Name = "G", RealCost = CostCurve.Polynomial(1, 2, 3, Math.PI), Capability = new(0, -5, 5, 9, -1, 1) },
                new(-2) { InService = false, ReactiveCost = CostCurve.PiecewiseLinear((-1, 1), (0, 0), (1, 1)) },
                load,
                load with { HasConstantPowerFactor = true },
            ],
            [
                new(7, -2) { Name = "L", Reactance = 1e-5 / 3, MinAngle = 0, MaxAngle = 0, Rating = 5 },
                new(-2, 7) { Resistance = 1, PhaseShift = -2, MaxAngle = 0, InService = false },
            ],
            [new(7, -2) { FixedLoss = 1, LossFactor = 0.02, MaxToReactive = 3, Cost = CostCurve.Polynomial(4) }]);
        using var folder = new ScratchFolder();
        string path = Path.Combine(folder.Root, "2 solved.m");

        MatpowerFile.Write(path, network, StatedPoint(network));

        AssertSame(network, MatpowerFile.Read(path));
        Assert.Equal("case_2_solved", MatpowerFile.Read(path).Name);
        Assert.Equal([path], Directory.GetFiles(folder.Root));
    }

    [Fact]
    public void Results_stand_in_MATPOWERs_columns()
    {
        PowerNetwork network = After("mpc.dcline = [10 5 1 0 0 0 0 1 1 -5 50 -1 2 -3 4 0.5 0.25];");
        var point = new OperatingPoint
        {
            Buses = [new(1.1, 0) { RealPrice = 21, ReactivePrice = -2, VoltageShadowPrice = 3 }, new(1, -4), new(0.95, -6)],
            Generators = [new(99, 11) { RealShadowPrice = -4, ReactiveShadowPrice = 5 }, new(30, 6)],
            Branches = [new(6, 7, -8), default],
            DcLines = [new(10, 1, -2) { FlowShadowPrice = 9, FromReactiveShadowPrice = -1, ToReactiveShadowPrice = 2 }],
            HasPrices = true,
        };
        BranchFlow flow = network.Check(point).Flows[0];

        string text = Write(network, point);

        Assert.Equal([1.1, 0, 21, -2, 3, 0], Values(text, "mpc.bus(1, [VM VA LAM_P LAM_Q MU_VMAX MU_VMIN])"));
        Assert.Equal([99, 11, 1.1, 0, 4, 5, 0], Values(text, "mpc.gen(1, [PG QG VG MU_PMAX MU_PMIN MU_QMAX MU_QMIN])"));
        Assert.Equal(
            [flow.FromReal, flow.FromReactive, flow.ToReal, flow.ToReactive, 6, 7, 8, 0],
            Values(text, "mpc.branch(1, [PF QF PT QT MU_SF MU_ST MU_ANGMIN MU_ANGMAX])"));
        Assert.Equal([10, 7, 1, -2, 1.1, 0.95, 0, 9, 1, 0, 0, 2], Values(text, "mpc.dcline(1, [4:9 18:23])"));
        Assert.Equal([130, 140, 120, 7, 8], Values(text, "[mpc.branch(1, 7:8) mpc.gen(2, MBASE) mpc.gencost(1, 2:3)]"));
        Assert.Equal(
            [13, 21, 17],
            Values(Write(network, point with { HasPrices = false }), "[size(mpc.bus, 2) size(mpc.gen, 2) size(mpc.branch, 2)]"));
    }

    [Fact]
    public void A_load_of_the_DC_model_is_written_on_its_power_factor()
    {
        PowerNetwork network = After("mpc.gen(2, [2:5 9 10]) = [0 0 0 -10 0 -40];");
        OperatingPoint point = StatedPoint(network) with { Generators = [new(150, 0), new(-20, 0)] };

        Generator load = Read(Write(network, point, PowerFlowModel.Dc)).Generators[1];

        Assert.True(load is { HasConstantPowerFactor: true, ReactiveOutput: -5 });
    }

    [Fact]
    public void A_failed_write_leaves_the_old_file_and_nothing_else()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("case.m", "old");

        Assert.Throws<ArgumentException>(() => MatpowerFile.Write(path, Read(ThreeBuses), new() { Buses = [], Generators = [] }));

        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Root))));
    }

    private static double[] Values(string text, string expression)
    {
        byte[] script = Encoding.UTF8.GetBytes($"{text}define_constants; x = {expression};");
        return MatlabScript.Run(InputFile.FromText("case.m", script, CancellationToken.None)).Variables["x"].Value.Numbers;
    }
}
