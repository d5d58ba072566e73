using Thalweg.Formats;
using Thalweg.Modeling;

namespace Thalweg.Tests.Formats;

/// <summary>Puts what a reader built in forms that a test can compare at a glance.</summary>
internal static class ModelProbe
{
    /// <summary>The model, after a check that it came with just the one warning given, or with none.</summary>
    public static Model Expecting(this LoadedModel loaded, string? warning)
    {
        if (warning is null)
        {
            Assert.Empty(loaded.Warnings);
        }
        else
        {
            Assert.Contains(warning, Assert.Single(loaded.Warnings));
        }

        return loaded.Model;
    }

    public static double ObjectiveAt(this Model model, params double[] point) => Evaluate([model.Objective], point)[0];

    public static double[] RowsAt(this Model model, params double[] point) =>
        Evaluate([.. model.Constraints.Select(constraint => constraint.Body)], point);

    /// <summary>For example "x 0..inf, int y 0..1, semi z 2..5".</summary>
    public static string Columns(this Model model) => string.Join(", ", model.Variables.Select(
        v => $"{(v.IsSemicontinuous ? "semi " : "")}{(v.IsInteger ? "int " : "")}{v.Name} {Range(v.Lower, v.Upper)}"));

    /// <summary>For example "c1 -inf..4, c2 1..1 if !b".</summary>
    public static string Rows(this Model model) => string.Join(", ", model.Constraints.Select(
        c => $"{c.Name} {Range(c.Lower, c.Upper)}" + (c.Indicator is { } b ? $" if {(c.IndicatorValue ? "" : "!")}{b}" : "")));

    /// <summary>For example "S1 x y, S2 y z".</summary>
    public static string Sets(this Model model) =>
        string.Join(", ", model.SpecialOrderedSets.Select(set => $"S{set.Type} {string.Join(' ', set.Variables)}"));

    /// <summary>The structure, and the values at one point.</summary>
    public static string Fingerprint(this Model model)
    {
        double[] point = [.. model.Variables.Select(variable => 1.25 + variable.Index)];
        IEnumerable<long> values = model.RowsAt(point).Append(model.ObjectiveAt(point)).Select(BitConverter.DoubleToInt64Bits);
        return $"{model.Sense}; {model.Columns()}; {model.Rows()}; {model.Sets()}; {string.Join(' ', values)}";
    }

    private static string Range(double lower, double upper) =>
        FormattableString.Invariant($"{lower + 0.0}..{upper + 0.0}").Replace("Infinity", "inf", StringComparison.Ordinal);

    private static double[] Evaluate(Expr[] roots, double[] point)
    {
        var evaluator = new ExprEvaluator(new ExprProgram(roots));
        evaluator.Evaluate(point);
        return [.. Enumerable.Range(0, roots.Length).Select(evaluator.ValueOf)];
    }
}
