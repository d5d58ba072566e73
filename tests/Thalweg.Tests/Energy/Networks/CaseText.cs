using System.Text;
using Thalweg.Energy;
using Thalweg.Energy.PowerFlow.Matpower;
using Thalweg.Formats;

namespace Thalweg.Tests.Energy.Networks;

/// <summary>A small case that tests change, and the reading of cases from text.</summary>
internal static class CaseText
{
    /// <summary>A statement that is appended stands on this line.</summary>
    public const int NextLine = 21;

    public const string ThreeBuses = """
        function mpc = three
        mpc.version = '2';
        mpc.baseMVA = 100;
        mpc.bus = [
            10 3  0  0 0  0 1 1 0 230 1 1.1 0.9;
            20 1 90 30 2 19 1 1 0 230 1 1.1 0.9;
             5 2 40 10 0  0 2 1 0 115 3 1.05 0.95;
        ];
        mpc.gen = [
            10 50 0 80 -70 1 100 1 200 10;
             5 50 0 Inf -Inf 1 120 1 150 0;
        ];
        mpc.branch = [
            10 20 0.01 0.1 0.02 120 130 140 0    0 1 -30  40;
            20  5 0    0.2 0      0   0   0 0.95 3 1 -360 360;
        ];
        mpc.gencost = [
            2 7 8 3 0.1 20  5    0;
            1 0 0 2 0   0 150 4500;
        ];

        """;

    public static PowerNetwork Read(string text) =>
        MatpowerReader.Read(InputFile.FromText("case.m", Encoding.UTF8.GetBytes(text), CancellationToken.None));

    public static PowerNetwork After(string statements) => Read(ThreeBuses + statements);

    public static string With(string old, string replacement)
    {
        Assert.Contains(old, ThreeBuses);
        return ThreeBuses.Replace(old, replacement, StringComparison.Ordinal);
    }

    public static void AssertRefused(string text, int? line, string cause)
    {
        ModelFormatException error = Assert.Throws<ModelFormatException>(() => Read(text));
        Assert.Contains(cause, error.Message);
        Assert.Equal(line, error.Line);
    }

    public static void AssertSame(PowerNetwork expected, PowerNetwork actual)
    {
        Assert.Equal(expected.BaseMva, actual.BaseMva);
        Assert.True(expected.Buses.SequenceEqual(actual.Buses), $"The buses of {expected.Name} differ.");
        Assert.True(expected.Generators.SequenceEqual(actual.Generators), $"The generators of {expected.Name} differ.");
        Assert.True(expected.Branches.SequenceEqual(actual.Branches), $"The branches of {expected.Name} differ.");
        Assert.True(expected.DcLines.SequenceEqual(actual.DcLines), $"The DC lines of {expected.Name} differ.");
    }

    /// <summary>The voltages and outputs that the network itself states.</summary>
    public static OperatingPoint StatedPoint(PowerNetwork network) => new()
    {
        Buses = [.. network.Buses.Select(bus => new BusState(bus.Voltage, bus.Angle))],
        Generators = [.. network.Generators.Select(unit => new GeneratorState(unit.RealOutput, unit.ReactiveOutput))],
        DcLines = new DcLineState[network.DcLines.Count],
    };

    public static string Write(PowerNetwork network, OperatingPoint point, PowerFlowModel model = PowerFlowModel.Ac)
    {
        using var writer = new StringWriter();
        MatpowerFile.Write(writer, network.Name, network, point, model);
        return writer.ToString();
    }
}
