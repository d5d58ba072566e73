namespace Thalweg.Expressions;

/// <summary>
/// Lower &lt;= Body &lt;= Upper. The body has no constant. A row without finite sides only demands that its body is defined.
/// </summary>
internal readonly record struct Row(LinearForm Body, double Lower, double Upper)
{
    public bool IsEquality => Lower == Upper;

    public bool IsFree => double.IsNegativeInfinity(Lower) && double.IsPositiveInfinity(Upper);

    /// <summary>The row lower &lt;= form &lt;= upper, with the form's constant moved to the sides.</summary>
    public static Row Of(LinearForm form, double lower, double upper) =>
        new(form.WithConstant(0), lower - form.Constant, upper - form.Constant);
}

/// <summary>At most Width (1 or 2) of the variables are nonzero, and those are neighbours in the list.</summary>
internal sealed record OrderedSet(int Width, int[] Variables);

/// <summary>
/// What the algorithms solve: minimise the objective over rows, cones, ordered sets, bounds and integrality. Every node of the
/// graph is used by the objective or a row, and must be defined at a solution. Nobody writes to the arrays.
/// </summary>
internal sealed record Problem(
    ExpressionGraph Graph, double[] Lower, double[] Upper, bool[] IsInteger, LinearForm Objective, Row[] Rows, OrderedSet[] Sets)
{
    public int VariableCount => Graph.VariableCount;

    public ConeRow[] Cones { get; init; } = [];

    /// <summary>Whether the objective and the rows are linear, so that only cones can be curved.</summary>
    public bool HasLinearFunctions => Graph.Count == Graph.VariableCount;

    public bool IsLinear => HasLinearFunctions && Cones.Length == 0;

    public bool IsContinuous => Sets.Length == 0 && !IsInteger.Contains(true);
}
