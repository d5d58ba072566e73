using System.Globalization;
using Thalweg.Cli.Output;
using Thalweg.Energy;
using Thalweg.Energy.PowerFlow;
using static System.FormattableString;

namespace Thalweg.Cli.Opf;

/// <summary>The answer in a few lines, with the dearest limits that bind.</summary>
internal static class OpfSummary
{
    private const int ListedOfAKind = 4;

    public static void Write(TextWriter writer, OpfAnswer answer, TimeSpan elapsed)
    {
        Display.Pairs(writer, Lines(answer, elapsed));
        if (answer.Solved is { } solved && BindingLimits.Of(solved, answer.Options.FlowLimit).ToArray() is [_, ..] kinds)
        {
            writer.WriteLine();
            WriteLimits(writer, kinds, solved.Point.HasPrices);
        }
    }

    private static IEnumerable<(string, string)> Lines(OpfAnswer answer, TimeSpan elapsed)
    {
        yield return ("status", answer.General.StatusName);
        if (answer.General.Message is { } message)
        {
            yield return ("note", message);
        }

        if (answer.Result is { Status: not (SolveStatus.Infeasible or SolveStatus.Unbounded) } result)
        {
            yield return ("cost", result.Cost is { } cost ? Money(cost) : "none");
            if (double.IsFinite(result.Bound))
            {
                yield return ("bound", Money(result.Bound));
            }

            if (double.IsFinite(result.Gap))
            {
                yield return ("gap", Display.Gap(result.Gap));
            }
        }

        foreach ((string, string) line in answer.Solved is { } solved ? Describe(solved) : [])
        {
            yield return line;
        }

        yield return ("time", Invariant($"{elapsed.TotalSeconds:F3} s, {Display.Count(answer.Result?.Nodes ?? 0, "node")}"));
    }

    private static IEnumerable<(string, string)> Describe(SolvedNetwork solved)
    {
        (PowerNetwork network, OperatingPoint point, NetworkCheck check, PowerFlowModel model) = solved;
        (Bus Bus, BusState State)[] live = [.. network.Buses.Zip(point.Buses).Where(bus => bus.First.Type != BusType.Isolated)];
        double generation =
            network.Generators.Zip(point.Generators).Sum(unit => unit.First.IsDispatchableLoad ? 0 : unit.Second.Real);
        double demand = live.Sum(bus => bus.Bus.RealDemand) + generation - point.Generators.Sum(unit => unit.Real);
        string Span(Func<BusState, double> quantity, string format, string unit)
        {
            string At((Bus Bus, BusState State) bus) => quantity(bus.State).ToString(format, CultureInfo.InvariantCulture);
            var (least, most) = (live.MinBy(bus => quantity(bus.State)), live.MaxBy(bus => quantity(bus.State)));
            return At(least) == At(most)
                ? $"{At(least)} {unit} at every bus"
                : Invariant($"{At(least)} at bus {least.Bus.Number} to {At(most)} {unit} at bus {most.Bus.Number}");
        }

        yield return ("generation", Invariant($"{generation:0.00} MW for a demand of {demand:0.00} MW"));
        yield return ("losses", Invariant($"{check.RealLosses:0.00} MW"));
        if (model == PowerFlowModel.Ac)
        {
            yield return ("voltages", Span(state => state.Voltage, "0.000", "p.u."));
        }

        yield return ("prices", point.HasPrices ? Span(state => state.RealPrice, "0.00", "$/MWh") : "none");
        yield return ("violation", $"{Display.Number(check.MaxViolation, digits: 2)} p.u.");
    }

    private static string Money(double cost) =>
        Math.Abs(cost) >= 100 ? Invariant($"{cost:0.00} $/h") : $"{Display.Number(cost, digits: 6)} $/h";

    private static void WriteLimits(TextWriter writer, BindingLimit[][] kinds, bool hasPrices)
    {
        List<string[]> rows = [["binding limit", "", "", hasPrices ? "easing it saves" : ""]];
        foreach (BindingLimit[] kind in kinds)
        {
            int listed = kind.Length > ListedOfAKind + 1 ? ListedOfAKind : kind.Length;
            rows.AddRange(kind.Take(listed).Select(limit => (string[])
            [
                limit.Kind, Display.Printable(limit.Place), limit.Limit,
                hasPrices ? Invariant($"{limit.Saving:0.00} $/h per {limit.Unit}") : "",
            ]));
            rows.AddRange(listed < kind.Length ? [["", Invariant($"and {kind.Length - listed:N0} more"), "", ""]] : []);
        }

        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        rows.ForEach(
            row => writer.WriteLine(string.Join("  ", row.Zip(widths, (cell, width) => cell.PadRight(width))).TrimEnd()));
    }
}
