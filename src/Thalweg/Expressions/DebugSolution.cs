using Thalweg.Numerics;
using Thalweg.Verification;

namespace Thalweg.Expressions;

/// <summary>Thrown when a step of the solver cuts off the debug solution.</summary>
internal sealed class DebugSolutionException(string culprit, string detail)
    : Exception($"{culprit} cuts off the debug solution: {detail}")
{
    public string Culprit { get; } = culprit;
}

/// <summary>
/// A known feasible point and its objective. Each reduction, cut, bound change and prune shows that it keeps the point.
/// </summary>
internal sealed record DebugSolution(double[] Point, double Objective)
{
    /// <summary>The point is itself feasible only within tolerance, and reductions can magnify that.</summary>
    private const double Slack = 100 * Tolerances.Feasibility;

    public static bool Allows(double value, double lower, double upper, double scale = 0)
    {
        double slack = Slack * Math.Max(1, Math.Max(scale, Math.Abs(value)));
        return !(value < lower - slack || value > upper + slack);
    }

    public void CheckBounds(string culprit, int variable, double lower, double upper)
    {
        if (!Allows(Point[variable], lower, upper))
        {
            throw Failure(culprit, $"variable {variable} is {Point[variable]}, outside [{lower}, {upper}]");
        }
    }

    /// <summary>Checks a linear row over the point's entries.</summary>
    public void CheckRow(
        string culprit, ReadOnlySpan<int> variables, ReadOnlySpan<double> coefficients, double lower, double upper)
    {
        var activity = default(CompensatedSum);
        double scale = 0;
        for (int k = 0; k < variables.Length; k++)
        {
            activity.Add(coefficients[k] * Point[variables[k]]);
            scale = Math.Max(scale, Math.Abs(coefficients[k]));
        }

        if (!Allows(activity.Value, lower, upper, Math.Max(scale, activity.LargestTerm)))
        {
            throw Failure(culprit, $"a row's activity is {activity.Value}, outside [{lower}, {upper}]");
        }
    }

    /// <summary>Checks that the point is feasible for the problem, with the same objective.</summary>
    public void CheckProblem(string culprit, Problem problem)
    {
        double[] values = new double[problem.Graph.Count];
        for (int j = 0; j < problem.VariableCount; j++)
        {
            CheckBounds(culprit, j, problem.Lower[j], problem.Upper[j]);
            if (problem.IsInteger[j])
            {
                CheckBounds(culprit, j, Math.Round(Point[j]), Math.Round(Point[j]));
            }

            values[j] = Math.Clamp(Point[j], problem.Lower[j], problem.Upper[j]);
        }

        problem.Graph.Evaluate(values);
        var overNodes = new DebugSolution(values, Objective);
        foreach (Row row in problem.Rows.Append(Row.Of(problem.Objective, Objective, Objective)))
        {
            overNodes.CheckRow(culprit, row.Body.Nodes, row.Body.Coefficients, row.Lower, row.Upper);
        }

        var residual = new ConeResidual(Deadline.None);
        foreach (ConeRow cone in problem.Cones)
        {
            if (residual.Of(cone.Shape, cone.At(values), cone.ScalesAt(values, 1)) is > Slack and var amount)
            {
                throw Failure(culprit, $"a cone's residual is {amount}");
            }
        }
    }

    public static DebugSolutionException Failure(string culprit, FormattableString detail) =>
        new(culprit, FormattableString.Invariant(detail));
}
