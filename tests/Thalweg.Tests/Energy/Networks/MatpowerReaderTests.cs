using System.Text;
using Thalweg.Energy;
using Thalweg.Tests.Formats;
using static Thalweg.Tests.Energy.Networks.CaseText;

namespace Thalweg.Tests.Energy.Networks;

public class MatpowerReaderTests
{
    private const double Infinity = double.PositiveInfinity;

    [Fact]
    public void Every_column_reaches_its_property()
    {
        PowerNetwork network = After("mpc.bus_name = {'North'; ''; 'South'};");

        Assert.Equal(("three", 100), (network.Name, network.BaseMva));
        Assert.Empty(network.Warnings);
        Assert.Equal(
            new Bus(20) { RealDemand = 90, ReactiveDemand = 30, ShuntConductance = 2, ShuntSusceptance = 19 },
            network.Buses[1] with { BaseKilovolts = 0 });
        Assert.Equal([230, 230, 115], network.Buses.Select(bus => bus.BaseKilovolts));
        Assert.True(network.Buses[2] is { Name: "South", Type: BusType.Generator, Area: 2, Zone: 3, MinVoltage: 0.95 });
        Assert.True(network.Generators[0] is { Bus: 10, MinReal: 10, MaxReal: 200, MinReactive: -70, MaxReactive: 80 });
        Assert.Equal(CostCurve.Polynomial(5, 20, 0.1), network.Generators[0].RealCost);
        Assert.Equal(CostCurve.PiecewiseLinear((0, 0), (150, 4500)), network.Generators[1].RealCost);
        Assert.True(network.Branches[0] is { Resistance: 0.01, Charging: 0.02, Rating: 120, TapRatio: 1, MaxAngle: 40 });
        Assert.Equal(new Branch(20, 5) { Reactance = 0.2, TapRatio = 0.95, PhaseShift = 3 }, network.Branches[1]);
    }

    [Theory]
    [InlineData("0 0", -Infinity, Infinity)]
    [InlineData("-360 360", -Infinity, Infinity)]
    [InlineData("-400 10", -Infinity, 10)]
    [InlineData("0 10", 0, 10)]
    [InlineData("-10 0", -10, 0)]
    [InlineData("0 360", 0, Infinity)]
    public void Angle_limits_are_absent_at_a_full_turn_or_if_both_are_zero(string limits, double lower, double upper)
    {
        Branch branch = Read(With("-30  40", limits)).Branches[0];

        Assert.Equal((lower, upper), (branch.MinAngle, branch.MaxAngle));
    }

    [Fact]
    public void Version_1_has_results_where_version_2_has_limits()
    {
        string text = With("mpc.version = '2';", "")
            .Replace("function mpc", "function [baseMVA, bus, gen, branch, areas, gencost]")
            .Replace("mpc.", "");

        PowerNetwork network = Read(text + "branch(:, 14:17) = 1; gen(:, 11:14) = 1;");

        Assert.Equal(Infinity, network.Branches[0].MaxAngle);
        Assert.Null(network.Generators[0].Capability);
        Assert.Equal(Read(ThreeBuses).Generators, network.Generators);
        Assert.Empty(network.Warnings);
    }

    [Fact]
    public void Angle_limits_count_in_a_case_without_a_version_or_a_function_line() =>
        AssertSame(Read(ThreeBuses), Read(With("function mpc = three\nmpc.version = '2';", "")));

    [Fact]
    public void Reactive_costs_capability_curves_and_DC_lines_are_read()
    {
        PowerNetwork network = After("""
            mpc.gencost = [mpc.gencost; 2 0 0 2 3 0 0 0; 2 0 0 0 0 0 0 0];
            mpc.gen(1, 11:16) = [0 200 -70 80 -20 30];
            mpc.dcline = [10 5 1 0 0 0 0 1 1 -5 50 -1 2 -3 4 0.5 0.01];
            mpc.dclinecost = [2 0 0 2 7 0];
            """);

        Assert.Equal([CostCurve.Polynomial(0, 3), CostCurve.Zero], network.Generators.Select(unit => unit.ReactiveCost));
        Assert.Equal([new CapabilityCurve(0, -70, 80, 200, -20, 30), null], network.Generators.Select(unit => unit.Capability));
        Assert.True(network.DcLines is [{ From: 10, To: 5, MinFlow: -5, MaxFlow: 50, FixedLoss: 0.5, LossFactor: 0.01 }]);
        Assert.True(network.DcLines is [{ MinFromReactive: -1, MaxFromReactive: 2, MinToReactive: -3, MaxToReactive: 4 }]);
        Assert.Equal(70, network.DcLines[0].Cost.At(10));
        Assert.Contains("line 23: a DC line is in service", Assert.Single(network.Warnings));
    }

    [Theory]
    [InlineData("-20 -5 0 -10", 0.25, 0)]
    [InlineData("-20 5 10 0", -0.25, 0)]
    [InlineData("-20 0 0 0", null, 0)]
    [InlineData("-20 0 0 -10", null, 1)]
    [InlineData("-20 -5 10 -10", null, 1)]
    public void A_load_keeps_its_power_factor_where_MATPOWER_would(string outputsAndLimits, double? ratio, int warnings)
    {
        PowerNetwork network = After($"mpc.gen(2, [2:5 9 10]) = [{outputsAndLimits} 0 -40];");

        Assert.Equal((ratio, warnings), (network.Generators[1].ReactiveRatio, network.Warnings.Count));
    }

    [Theory]
    [InlineData("20  5 0 ", "20  6 0 ", 15, "branch 2 from bus 20 to 6: there is no bus 6")]
    [InlineData("10 50 0 80", "11 50 0 80", 10, "generator 1 at bus 11: there is no bus 11")]
    [InlineData("90 30 2 19", "90 30 2", 6, "too short")]
    [InlineData("10 3  0  0", "10 3  0", 5, "too short")]
    [InlineData("90 30", "90,5 30", 6, "too long")]
    [InlineData("200 10;", "10 200;", 10, "real power limits are reversed: the lower, 200, is above the upper, 10")]
    [InlineData("80 -70", "-70 80", 10, "reactive power limits are reversed")]
    [InlineData("1.05 0.95", "0.95 1.05", 7, "voltage limits are reversed")]
    [InlineData("-30  40", "40 -30", 14, "angle limits are reversed")]
    [InlineData(" 5 2 40", "20 2 40", 7, "another bus has this number")]
    [InlineData(" 5 2 40", "5.5 2 40", 7, "not a whole number")]
    [InlineData(" 5 2 40", " 5 7 40", 7, "its type is 7")]
    [InlineData("90 30", "NaN 30", 6, "not a finite number")]
    [InlineData("200 10;", "NaN 10;", 10, "no number lies between")]
    [InlineData("0.01 0.1 ", "0 0 ", 14, "no impedance")]
    [InlineData("0.02 120", "0.02 -120", 14, "its rating, -120, is not positive")]
    [InlineData("3 1 -360", "3 2 -360", 15, "not 0 or 1")]
    [InlineData("2 7 8 3", "2 7 8 5", 18, "its count of 5 needs 9")]
    [InlineData("2 7 8 3", "2 7 8 2000000000", 18, "too short")]
    [InlineData("2 7 8 3", "3 7 8 3", 18, "the cost model is 3")]
    [InlineData("0 150 4500", "0 -150 4500", 19, "must rise, but -150 follows 0")]
    [InlineData("= 100", "= 0", 3, "the base power, 0, is not a positive number")]
    [InlineData("'2'", "'3'", 2, "must be '1' or '2'")]
    [InlineData("mpc.branch", "mpc.lines", null, "mpc.branch is missing")]
    public void Bad_data_are_refused_by_their_line(string old, string replacement, int? line, string cause) =>
        AssertRefused(With(old, replacement), line, cause);

    [Theory]
    [InlineData("mpc.gen = [];", NextLine, "no generator in service")]
    [InlineData("mpc.gen(:, 8) = 0;", 9, "no generator in service")]
    [InlineData("mpc.gen(:, 10) = [];", 10, "it has 9 entries, and mpc.gen needs 10")]
    [InlineData("mpc.gen(2, 10) = 999;", 11, "(line 21 changes this row)")]
    [InlineData("mpc.gen(2, [11 12 16]) = [0 100 0];", 11, "capability curve")]
    [InlineData("mpc.gencost(2, :) = [];", 17, "mpc.gencost has 1 rows for 2 generators")]
    [InlineData("mpc.storage = [10 ones(1, 16)];", NextLine, "mpc.storage has storage in service")]
    [InlineData("mpc.switch = [10 20 0 0 1 99 1];", NextLine, "mpc.switch has a switch in service")]
    [InlineData("mpc.A = [1 0 0];", NextLine, "mpc.A holds user constraints")]
    [InlineData("mpc.N = [1 0 0];", NextLine, "mpc.N holds user costs")]
    [InlineData("mpc = toggle_reserves(mpc, 'on');", NextLine, "'mpc' is not defined")]
    public void What_cannot_be_solved_as_meant_is_refused(string statement, int line, string cause) =>
        AssertRefused(ThreeBuses + statement, line, cause);

    [Theory]
    [InlineData("mpc.reserves.req = 25; mpc.reserves.cost = [1; 2];", "line 21: mpc.reserves is not used")]
    [InlineData("mpc.if.map = [1 1];", "line 21: mpc.if is not used")]
    [InlineData("%column_names% c_rating_a\nmpc.amps = [1; 2];", "line 22: mpc.amps is not used, with its columns 'c_rating_a'")]
    [InlineData("mcp.baseMVA = 10;", "has no effect ('mcp.baseMVA')")]
    [InlineData("mpc.switch = [10 20 0 0 1 99 0];", "out of service")]
    [InlineData("mpc.branch(:, 14) = 1;", "those after column 13 are not used")]
    [InlineData("mpc.gencost = [];", "the case has no costs")]
    [InlineData("mpc.gencost(1, 4) = 2;", "line 18: a cost has more numbers")]
    [InlineData("mpc.gencost(2, [4 9 10]) = [3 200 4600];", "line 19: a piecewise-linear cost is not convex")]
    [InlineData("mpc.bus_name = {'one'};", "not a cell array of 3 names")]
    [InlineData("mpc.bus(3, 2) = 4;", "line 7: an isolated bus")]
    [InlineData("mpc.bus(3, 2) = 3;", "line 7: an island has a further reference bus")]
    [InlineData("mpc.branch(2, 11) = 0;", "line 7: an island has no reference bus")]
    [InlineData("mpc.branch(2, 11) = 0; mpc.bus(3, 2) = 3; mpc.gen(2, 8) = 0;", "this bus has no generator")]
    public void What_is_left_out_or_decided_gets_one_warning(string statement, string warning) =>
        Assert.Contains(warning, Assert.Single(After(statement).Warnings));

    [Fact]
    public void Files_may_be_gzipped_or_saved_on_Windows_and_reading_can_be_cancelled()
    {
        using var folder = new ScratchFolder();
        byte[] windows = Encoding.Unicode.GetBytes(ThreeBuses.ReplaceLineEndings("\r\n"));
        string path = folder.Write("case.m.gz", ScratchFolder.Gzip(windows));

        AssertSame(Read(ThreeBuses), MatpowerFile.Read(path));
        Assert.Throws<OperationCanceledException>(() => MatpowerFile.Read(path, new CancellationToken(canceled: true)));
        Assert.Contains(
            "savecase",
            Assert.Throws<ModelFormatException>(() => MatpowerFile.Read(folder.Write("a.mat", "MATLAB 5.0\0"))).Message);
    }

    [Fact]
    public void A_damaged_case_is_read_or_refused_and_never_crashes_the_reader()
    {
        const string Marks = "[](){}:;,'\"=-+*/^.%~&<\n 019e";
        string whole = ThreeBuses + "k = mpc.bus(:, 3) > 0; mpc.bus(k, [3 4]) = 2 * mpc.bus(k, 3:4); mpc.gen(end, :) = [];\n"
            + "mpc.gencost(2, :) = []; mpc.bus_name = {'a'; 'b'; 'c'}'; x = max(find(k)); x(1) = size(k, 1);";
        var random = new Random(5);
        int refused = 0;
        for (int trial = 0; trial < 4000; trial++)
        {
            var text = new StringBuilder(whole);
            for (int edit = random.Next(3); edit >= 0; edit--)
            {
                int at = random.Next(trial % 2 * ThreeBuses.Length, text.Length - 3);
                text.Remove(at, random.Next(3)).Insert(at, Marks[random.Next(Marks.Length)]);
            }

            Exception? error = Record.Exception(() => Read(text.ToString()));
            Assert.True(error is null or ModelFormatException, $"{text}\n{error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, 3999);
    }
}
