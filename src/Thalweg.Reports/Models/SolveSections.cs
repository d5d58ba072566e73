using System.Text.Json;
using Thalweg.Numerics;
using Thalweg.Reports.Charts;
using Thalweg.Reports.Pages;

namespace Thalweg.Reports.Models;

/// <summary>What the report of any solve says of its ending and of its time.</summary>
internal static class SolveSections
{
    private const int MostBars = 10;

    /// <summary>The verdict, in which a point goes by the application's word for it.</summary>
    public static Verdict VerdictOf(SolveStatus status, bool hasPoint, string? message, string point = "point")
    {
        string soFar = hasPoint ? $"This is the best {point} found so far." : $"No {point} was found so far.";
        (Tone tone, string explanation) = status switch
        {
            SolveStatus.Optimal => (Tone.Good, $"The {point} is checked, and proved optimal within the gap asked for."),
            SolveStatus.Infeasible => (Tone.Bad, $"It is proved that no {point} meets all the constraints."),
            SolveStatus.Unbounded => (Tone.Bad, "It is proved that the objective improves without limit."),
            SolveStatus.TimeLimit => (Tone.Caution, $"The time limit stopped the solve. {soFar}"),
            SolveStatus.NodeLimit => (Tone.Caution, $"The node limit stopped the solve. {soFar}"),
            SolveStatus.MemoryLimit => (Tone.Caution, $"The memory limit stopped the solve. {soFar}"),
            SolveStatus.Interrupted => (Tone.Caution, $"The solve was interrupted. {soFar}"),
            _ => (Tone.Caution, message is null ? "The solve ended without a proof." : ""),
        };
        return new(WordOf(status), tone, $"{explanation} {message}".Trim());
    }

    /// <summary>The verdict where only a relaxation was solved.</summary>
    public static Verdict VerdictOnRelaxation(string relaxation, SolveStatus status, string? message)
    {
        (Tone tone, string ending) = status switch
        {
            SolveStatus.Optimal => (Tone.Good, "was solved, and its value is a valid bound"),
            SolveStatus.Infeasible => (Tone.Bad, "is infeasible, and so is the problem itself"),
            SolveStatus.Unbounded => (Tone.Caution, "is unbounded, and gives no bound"),
            _ => (Tone.Caution, "was not solved to the end; the bound is valid, but may be weaker than its value"),
        };
        return new($"relaxation: {WordOf(status)}", tone, $"The relaxation '{relaxation}' {ending}. {message}".TrimEnd());
    }

    public static Tile TimeTile(Run run) =>
        new("Time", Format.Duration(run.Elapsed.TotalSeconds), Format.Count(run.Nodes, "node"));

    /// <summary>The dearest methods as bars, if any method was timed.</summary>
    public static IEnumerable<Section> Time(Run run)
    {
        static double Seconds(IEnumerable<Method> methods) => methods.Sum(method => method.Time.TotalSeconds);
        static Bar BarOf(string label, double seconds, string? detail = null) =>
            new(label, seconds, Format.Duration(seconds), detail, detail is null ? "neutral" : "primary");

        Method[] timed =
            [.. run.Statistics.Where(method => method.Time > TimeSpan.Zero).OrderByDescending(method => method.Time)];
        if (timed.Length > 0)
        {
            Bar[] bars =
            [
                .. timed.Take(MostBars)
                    .Select(method => BarOf(method.Name, method.Time.TotalSeconds, Format.Count(method.Calls, "call"))),
                BarOf(Format.Count(timed.Length - MostBars, "other method"), Seconds(timed.Skip(MostBars))),
                BarOf("outside these methods", run.Elapsed.TotalSeconds - Seconds(timed)),
            ];
            const string Note = "Summed over the threads. A method's time includes the methods that it calls.";
            yield return new("Where the time went", new BarList([.. bars.Where(bar => bar.Size > 0)]), Note, IsNarrow: true);
        }
    }

    private static string WordOf(SolveStatus status) =>
        JsonNamingPolicy.SnakeCaseLower.ConvertName(status.ToString()).Replace('_', ' ');
}
