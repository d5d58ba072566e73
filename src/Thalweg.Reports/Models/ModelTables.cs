using Thalweg.Modeling;
using Thalweg.Numerics;
using Thalweg.Reports.Pages;

namespace Thalweg.Reports.Models;

/// <summary>A model's variables and constraints, with their values where there is a point.</summary>
internal static class ModelTables
{
    public static IEnumerable<Section> Of(Model model, double[]? point, IReadOnlyDictionary<Constraint, double>? duals = null)
    {
        if (model.Variables.Count > 0)
        {
            yield return new("Variables", Variables(model, point));
        }

        if (model.Constraints.Count > 0)
        {
            string? note = duals is null ? null : "A dual is the rate at which the objective changes as the active side rises.";
            yield return new("Constraints", Constraints(model, point, duals), note);
        }
    }

    private static Table Variables(Model model, double[]? point) => Table.Of(
        "variables",
        model.Variables,
        new("Name", variable => variable.Name, IsNumeric: false),
        new("Value", variable => Format.Number(point?[variable.Index])),
        new("Lower", variable => Format.Number(variable.Lower)),
        new("Upper", variable => Format.Number(variable.Upper)),
        new("Kind", KindOf, IsNumeric: false),
        new("State", variable => point is null ? "" : StateOf(variable, point[variable.Index]), IsNumeric: false));

    private static Table Constraints(Model model, double[]? point, IReadOnlyDictionary<Constraint, double>? duals)
    {
        ExprEvaluator? evaluator = null;
        if (point is not null)
        {
            evaluator = new(new ModelSnapshot(model).Program);
            evaluator.Evaluate(point);
        }

        string StateAt(int index, Constraint constraint) =>
            point is null ? ""
            : constraint.Indicator is { } indicator && point[indicator.Index] > 0.5 != constraint.IndicatorValue ? "switched off"
            : StateOf(
                evaluator!.ValueOf(index), constraint.Lower, constraint.Upper,
                Tolerances.Feasibility * Math.Max(1, Tolerances.SummandScale * evaluator.LargestSummandOf(index)));

        return Table.Of<(int Index, Constraint Item)>(
            "constraints",
            [.. model.Constraints.Index()],
            new("Name", row => row.Item.Name, IsNumeric: false),
            new("Value", row => ActivityOf(evaluator?.ValueOf(row.Index))),
            new("Lower", row => Format.Number(row.Item.Lower)),
            new("Upper", row => Format.Number(row.Item.Upper)),
            new("Dual", row => duals is not null && duals.TryGetValue(row.Item, out double dual) ? Format.Number(dual, 6) : ""),
            new("State", row => StateAt(row.Index, row.Item), IsNumeric: false));
    }

    /// <summary>A value within the tolerance of zero is mostly rounding, of which two digits say enough.</summary>
    private static string ActivityOf(double? value) =>
        Format.Number(value, digits: value is > -Tolerances.Feasibility and < Tolerances.Feasibility ? 2 : 8);

    public static string KindOf(Variable variable) => variable switch
    {
        { IsSemicontinuous: true } => variable.IsInteger ? "semi-integer" : "semicontinuous",
        { IsInteger: true, Lower: >= 0, Upper: <= 1 } => "binary",
        _ => variable.IsInteger ? "integer" : "continuous",
    };

    private static string StateOf(Variable variable, double value) =>
        variable.IsSemicontinuous && value == 0 ? "switched off"
        : value < variable.Lower || value > variable.Upper ? "violated"
        : variable.IsInteger && value != Math.Round(value) ? "fractional"
        : StateOf(value, variable.Lower, variable.Upper, Tolerances.Feasibility);

    private static string StateOf(double value, double lower, double upper, double tolerance) =>
        !double.IsFinite(value) ? "undefined"
        : value < lower - tolerance || value > upper + tolerance ? "violated"
        : lower == upper ? "equal"
        : value <= lower + tolerance ? "at lower"
        : value >= upper - tolerance ? "at upper"
        : "";
}
