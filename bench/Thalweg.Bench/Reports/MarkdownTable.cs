using System.Text.RegularExpressions;
using Thalweg.Bench.Solvers;

namespace Thalweg.Bench.Reports;

/// <summary>The counts and mean times of a run, and every outcome that needs a look.</summary>
internal static class MarkdownTable
{
    public static string Of(Comparison comparison)
    {
        bool isLocal = comparison.Sides[0].Outcomes.Any(outcome => outcome.Verdict == Verdict.Converged);
        List<string> lines =
        [
            $"{comparison.Names.Length} instances, {comparison.TimeLimit} s each.",
            "",
            $"| Solver | {(isLocal ? "Converged" : "Solved")} | Unsolved | Wrong | Errors | Overruns | Mean time (s) |",
            "|---|--:|--:|--:|--:|--:|--:|",
            .. comparison.Sides.Select(side => Row(side, comparison)),
        ];
        if (comparison.TimeRatio is { } ratio)
        {
            lines.AddRange(
                "", $"Time ratio {ratio:F2}, on the {comparison.SolvedByAny.Length} instances that at least one solves.");
        }

        string[] flagged =
        [
            .. from side in comparison.Sides
               from run in comparison.Names.Zip(side.Outcomes)
               where run.Second.IsFlagged
               select $"| {Escape(run.First)} | {Escape(side.Name)} | {Escape($"{run.Second}")} |",
        ];
        if (flagged.Length > 0)
        {
            lines.AddRange(["", "| Flagged | Solver | Outcome |", "|---|---|---|", .. flagged]);
        }

        return string.Join('\n', lines) + '\n';
    }

    private static string Row(Side side, Comparison comparison)
    {
        int Count(params Verdict[] verdicts) => side.Outcomes.Count(outcome => verdicts.Contains(outcome.Verdict));

        return $"| {Escape(side.Name)} | {Count(Verdict.Solved, Verdict.Converged)} " +
            $"| {Count(Verdict.Feasible, Verdict.NoPoint)} | {Count(Verdict.Wrong)} | {Count(Verdict.Error)} " +
            $"| {Count(Verdict.Overrun)} | {comparison.Mean(side.Outcomes):F3} |";
    }

    private static string Escape(string text) => Regex.Replace(text.ReplaceLineEndings(" "), @"[\\|<>*`\[\]]", @"\$0");
}
