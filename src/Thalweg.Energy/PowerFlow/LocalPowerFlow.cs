using Thalweg.Energy.PowerFlow.Formulations;
using Thalweg.Numerics;

namespace Thalweg.Energy.PowerFlow;

/// <summary>A point that has passed the checker.</summary>
internal sealed record CheckedPoint(OperatingPoint Point, NetworkCheck Check, double? KktError = null)
{
    public double Cost => Check.Cost;

    /// <summary>Null if the point is infeasible.</summary>
    public static CheckedPoint? Of(
        PowerNetwork network, OperatingPoint point, PowerFlowOptions options, double? kktError = null) =>
        network.Check(point, options.Model, options.FlowLimit) is { IsFeasible: true } check ? new(point, check, kktError) : null;
}

/// <summary>Finds local optima and their prices by the interior-point method.</summary>
internal sealed class LocalPowerFlow(PowerNetwork network, PowerFlowOptions options, MethodLog log)
{
    /// <summary>Costs that differ by less than this share belong to one optimum.</summary>
    public const double SameCost = 1e-6;

    private const int MostDescents = 20;

    /// <summary>Why the last solve gave no point.</summary>
    private string? _failure;

    public string? Describe(CheckedPoint? best) =>
        best is null ? _failure
        : best.Point.HasPrices ? "The point is locally optimal; a local solve proves no bound."
        : "The point is feasible, but the local solve did not converge.";

    public static bool IsCheaper(double cost, double other) => cost < other - (SameCost * Math.Max(1, Math.Abs(other)));

    /// <summary>Tries the given start, a flat one and the network's own, until one leads to a local optimum.</summary>
    public CheckedPoint? Solve(Deadline deadline)
    {
        OperatingPoint flat = StartPoints.Flat(network), present = StartPoints.Present(network);
        CheckedPoint? given = options.Start is { } start ? CheckedPoint.Of(network, WithoutPrices(start), options) : null;
        CheckedPoint? best = options.Start is null ? null : Descend(options.Start, isWarm: given is not null, deadline);
        if (best is not { Point.HasPrices: true })
        {
            best = Better(best, Descend(flat, isWarm: false, deadline));
        }

        if (best is not { Point.HasPrices: true } && options.Model == PowerFlowModel.Ac
            && !present.Buses.SequenceEqual(flat.Buses))
        {
            best = Better(best, Descend(present, isWarm: false, deadline));
        }

        return Better(best, given);
    }

    /// <summary>
    /// A smooth formulation bounds each nonconvex piecewise cost from above, exactly around the start. So solving again from the
    /// last point can only lower the cost.
    /// </summary>
    public CheckedPoint? Descend(OperatingPoint start, bool isWarm, Deadline deadline)
    {
        CheckedPoint? best = null;
        try
        {
            for (int round = 0; round < MostDescents && !deadline.Expired; round++)
            {
                Formulation formulation = Formulation.Smooth(network, options, best?.Point ?? start, deadline);
                CheckedPoint? found = Solve(formulation, isWarm || round > 0, deadline);
                if (best is not null && !(found is { Point.HasPrices: true } && IsCheaper(found.Cost, best.Cost)))
                {
                    return Better(found, best);
                }

                best = found;
                if (best is null || formulation.HasExactCosts)
                {
                    break;
                }
            }
        }
        catch (DeadlineException)
        {
            // The best point so far stands.
        }

        return best;
    }

    /// <summary>The cheaper point; at one cost the first, unless only the second has prices.</summary>
    public static CheckedPoint? Better(CheckedPoint? first, CheckedPoint? second) =>
        first is null || second is null ? first ?? second
        : IsCheaper(first.Cost, second.Cost) ? first
        : IsCheaper(second.Cost, first.Cost) || (second.Point.HasPrices && !first.Point.HasPrices) ? second
        : first;

    private static OperatingPoint WithoutPrices(OperatingPoint point) => new()
    {
        Buses = [.. point.Buses.Select(bus => new BusState(bus.Voltage, bus.Angle))],
        Generators = [.. point.Generators.Select(unit => new GeneratorState(unit.Real, unit.Reactive))],
        DcLines = [.. point.DcLines.Select(line => new DcLineState(line.Flow, line.FromReactive, line.ToReactive))],
    };

    private CheckedPoint? Solve(Formulation formulation, bool isWarm, Deadline deadline)
    {
        SolveResult result = formulation.Solve(new() { Algorithm = Algorithm.Local, IsWarmStart = isWarm }, deadline, log);
        _failure = result.HasSolution ? "The local solve ended at a point that fails the check." : result.Message;
        return result.HasSolution ? CheckedPoint.Of(network, formulation.PricedPointOf(result), options, result.KktError) : null;
    }
}
