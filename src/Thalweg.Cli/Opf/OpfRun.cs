using Thalweg.Cli.Output;
using Thalweg.Energy;
using Thalweg.Energy.PowerFlow;

namespace Thalweg.Cli.Opf;

/// <summary>Reads a case and solves its optimal power flow.</summary>
internal sealed class OpfRun(string path, SolveRequest request, PowerFlowOptions options, Host host)
{
    private PowerNetwork? _network;
    private PointValues? _values;
    private OperatingPoint? _start, _debugPoint;
    private PowerFlowResult? _result;

    public OpfAnswer Run()
    {
        var supervisor = new Supervisor(path, request, host);
        if (!supervisor.TryRead(Read) || _network is not { } network || _values is not { } values)
        {
            return new(new(supervisor.StopStatus, _values?.Input, null), options, _network, null);
        }

        SolveResult general = supervisor.Solve(SizeOf(network), solver =>
        {
            var solve = new PowerFlowSolver(
                network, options with { Solver = solver, Start = _start, DebugPoint = _debugPoint }, host.Interruption);
            return Task.Run(() => values.ResultOf(_result = solve.Run()));
        });
        return new(new(general.Status, values.Input, general), options, network, _result);
    }

    private static string SizeOf(PowerNetwork network) =>
        $"{Display.Count(network.Buses.Count, "bus", "es")}, {Display.Count(network.Generators.Count, "generator")}, " +
        Display.Count(network.Branches.Count, "branch", "es") +
        (network.DcLines.Count > 0 ? $", {Display.Count(network.DcLines.Count, "DC line")}" : "") +
        (network.Islands.Count > 1 ? $", {Display.Count(network.Islands.Count, "island")}" : "");

    private static PowerNetwork ReadCase(string file, CancellationToken cancellation) =>
        Inputs.Abandonable(() => MatpowerFile.Read(file, cancellation), cancellation);

    private void Read(CancellationToken cancellation)
    {
        _network = ReadCase(path, cancellation);
        foreach (string warning in _network.Warnings)
        {
            host.Warn(warning);
        }

        _values = new(_network);
        _start = request.StartPath is { } start ? ReadPoint(start, _network, _values, cancellation) : null;
        _debugPoint = request.DebugSolutionPath is { } known ? ReadPoint(known, _network, _values, cancellation) : null;
    }

    private OperatingPoint ReadPoint(string file, PowerNetwork network, PointValues values, CancellationToken cancellation)
    {
        if (!OpfOutputs.IsCase(file))
        {
            return values.Read(file, cancellation);
        }

        PowerNetwork other = ReadCase(file, cancellation);
        return other.Buses.Select(bus => bus.Number).SequenceEqual(network.Buses.Select(bus => bus.Number))
            && other.Generators.Select(unit => unit.Bus).SequenceEqual(network.Generators.Select(unit => unit.Bus))
            ? StartPoints.Present(other) with { DcLines = new DcLineState[network.DcLines.Count] }
            : throw new InputException($"{file}: its buses and generators are not those of {path}.");
    }
}
