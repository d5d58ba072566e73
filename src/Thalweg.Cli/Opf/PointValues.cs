using Thalweg.Energy;
using Thalweg.Energy.PowerFlow;
using Thalweg.Formats;

namespace Thalweg.Cli.Opf;

/// <summary>
/// An operating point as named values in the units of the case, such as vm[4] and pg[1]. So it is printed, and read back as a
/// start, just as the point of any model is.
/// </summary>
internal sealed class PointValues
{
    private readonly PowerNetwork _network;

    public PointValues(PowerNetwork network)
    {
        _network = network;
        IEnumerable<string> names =
        [
            .. network.Buses.SelectMany(bus => Named(bus.Number, "vm", "va")),
            .. network.Generators.SelectMany((_, k) => Named(k + 1, "pg", "qg")),
            .. network.DcLines.SelectMany((_, k) => Named(k + 1, "pdc", "qdc_from", "qdc_to")),
        ];
        foreach (string name in names)
        {
            Input.Model.Continuous(name);
        }
    }

    /// <summary>A model of nothing but the names.</summary>
    public LoadedModel Input { get; } = new(new(), "MATPOWER", [], null);

    public SolveResult ResultOf(PowerFlowResult result) => new(Input.Model, result.Point is { } point ? ValuesOf(point) : null)
    {
        Status = result.Status,
        Objective = result.Cost,
        Bound = result.Bound,
        RootBound = result.RootBound,
        Nodes = result.Nodes,
        Elapsed = result.Elapsed,
        MaxViolation = result.Check?.MaxViolation,
        KktError = result.KktError,
        Message = result.Message,
        Statistics = result.Statistics,
    };

    /// <summary>The point in a file of values. Those that it lacks are the flat start's.</summary>
    public OperatingPoint Read(string path, CancellationToken cancellation)
    {
        Queue<double> values = new(Inputs.ReadValues(path, Input.Model, cancellation)
            .Zip(ValuesOf(StartPoints.Flat(_network)), (given, flat) => double.IsFinite(given) ? given : flat));
        return new()
        {
            Buses = [.. _network.Buses.Select(_ => new BusState(values.Dequeue(), values.Dequeue()))],
            Generators = [.. _network.Generators.Select(_ => new GeneratorState(values.Dequeue(), values.Dequeue()))],
            DcLines = [.. _network.DcLines.Select(_ => new DcLineState(values.Dequeue(), values.Dequeue(), values.Dequeue()))],
        };
    }

    private static IEnumerable<string> Named(int number, params string[] quantities) =>
        quantities.Select(quantity => FormattableString.Invariant($"{quantity}[{number}]"));

    private static double[] ValuesOf(OperatingPoint point) =>
    [
        .. point.Buses.SelectMany(bus => (double[])[bus.Voltage, bus.Angle]),
        .. point.Generators.SelectMany(unit => (double[])[unit.Real, unit.Reactive]),
        .. point.DcLines.SelectMany(line => (double[])[line.Flow, line.FromReactive, line.ToReactive]),
    ];
}
