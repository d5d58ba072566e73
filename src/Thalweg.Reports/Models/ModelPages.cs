using Thalweg.Reports.Pages;
using Thalweg.Verification;

namespace Thalweg.Reports.Models;

/// <summary>The pages about a general model, one for each thing that can be done with it.</summary>
internal static class ModelPages
{
    public static Page Solve(string title, Model model, SolveResult result, SolveHistory? history)
    {
        Tile[] tiles = result.Status is SolveStatus.Infeasible or SolveStatus.Unbounded ? [] :
        [
            new("Objective", result.HasSolution ? Format.Number(result.Objective) : "none", ViolationOf(result)),
            new("Bound", Format.Number(result.Bound), $"{Format.Number(result.RootBound, digits: 8)} at the root"),
            new("Gap", Format.Gap(result.Gap), result.KktError is { } error ? $"KKT error {Format.Number(error, 2)}" : null),
        ];
        return new(
            title,
            Describe(model),
            SolveSections.VerdictOf(result.Status, result.HasSolution, result.Message),
            [.. tiles, SolveSections.TimeTile(Run.Of(result))],
            [
                .. ProgressCharts.Of(Run.Of(result), history),
                .. SolveSections.Time(Run.Of(result)),
                .. Solutions(result),
                .. ModelTables.Of(model, result.HasSolution ? [.. result.Values] : null, result.Duals),
            ]);
    }

    public static Page Bound(string title, Model model, string relaxation, SolveResult result, SolveHistory? history) => new(
        title,
        Describe(model),
        SolveSections.VerdictOnRelaxation(relaxation, result.Status, result.Message),
        [new("Relaxation", relaxation), new("Bound", Format.Number(result.Bound)), SolveSections.TimeTile(Run.Of(result))],
        [.. ProgressCharts.Of(Run.Of(result), history), .. SolveSections.Time(Run.Of(result)), .. ModelTables.Of(model, null)]);

    /// <summary>Of a run that was stopped before its input was read.</summary>
    public static Page Unstarted(string title, SolveStatus status, string? message) =>
        new(title, "", SolveSections.VerdictOf(status, hasPoint: false, message), [], []);

    public static Page Check(string title, Model model, double[] point, PointCheck check, Func<Violation, string> describe)
    {
        Violation[] worstFirst = [.. check.Violations.OrderByDescending(violation => violation.Amount)];
        Table violations = Table.Of(
            "violations",
            worstFirst,
            new("Name", violation => violation.Name, IsNumeric: false),
            new("Amount", violation => Format.Number(violation.Amount, digits: 4)),
            new("Fault", describe, IsNumeric: false));
        return new(
            title,
            Describe(model),
            check.IsFeasible
                ? new("feasible", Tone.Good, "The point meets every condition of the model as it is written.")
                : new("infeasible", Tone.Bad, $"The point breaks {Format.Count(worstFirst.Length, "condition")} of the model."),
            [
                new("Objective", Format.Number(check.Objective)),
                new("Violations", Format.Fixed(worstFirst.Length, 0)),
                new("Largest violation", Format.Number(check.MaxViolation, digits: 4)),
            ],
            [.. check.IsFeasible ? [] : new Section[] { new("Violations", violations) }, .. ModelTables.Of(model, point)]);
    }

    public static Page Inspection(string title, Model model, IEnumerable<(string Label, string Value)> findings) =>
        new(title, Describe(model), null, [], [new("Structure", new Facts(findings)), .. ModelTables.Of(model, null)]);

    private static string Describe(Model model)
    {
        int integers = model.Variables.Count(variable => variable.IsInteger);
        return $"{(model.Sense == ObjectiveSense.Minimize ? "Minimise" : "Maximise")} · "
            + Format.Count(model.Variables.Count, "variable") + (integers > 0 ? $" ({Format.Fixed(integers, 0)} integer)" : "")
            + $" · {Format.Count(model.Constraints.Count, "constraint")}"
            + (model.Cones.Count > 0 ? $" · {Format.Count(model.Cones.Count, "cone")}" : "");
    }

    private static string? ViolationOf(SolveResult result) =>
        result.MaxViolation is { } violation ? $"largest violation {Format.Number(violation, digits: 2)}" : null;

    private static IEnumerable<Section> Solutions(SolveResult result)
    {
        if (result.Solutions.Count > 1)
        {
            Table table = Table.Of<(int Index, RankedSolution Item)>(
                "solutions",
                [.. result.Solutions.Index()],
                new("Rank", row => Format.Fixed(row.Index + 1, 0), IsNumeric: false),
                new("Objective", row => Format.Number(row.Item.Objective)),
                new("Largest violation", row => Format.Number(row.Item.MaxViolation, digits: 2)));
            yield return new("Best solutions", table, "The tables below are of the first.");
        }
    }
}
