using Thalweg.Expressions;
using Thalweg.Expressions.Tapes;
using Thalweg.Numerics;

namespace Thalweg.Search;

/// <summary>
/// Derives a bound on a convex problem from any point and multipliers y. The Lagrangian f - sum y_i (g_i - side_i) is convex and
/// at most f on the feasible set, so the least value of its tangent plane on the box is a bound.
/// </summary>
internal static class DualBound
{
    /// <summary>
    /// A slope towards a missing bound that counts as zero is still charged for this many times the variable's size.
    /// </summary>
    private const double ChargedReach = 10;

    /// <summary>
    /// A slope whose charge is above this share of the bound is real, however small: -log x is flat far out, and has no minimum.
    /// </summary>
    private const double LargestCharge = 1e-4;

    private const double Roundoff = 1e-15;

    public static double Of(Problem problem, ReadOnlySpan<double> point, ReadOnlySpan<double> rowDuals)
    {
        var lagrangian = new FormAccumulator();
        lagrangian.Add(problem.Objective);
        double size = 0;
        for (int i = 0; i < problem.Rows.Length; i++)
        {
            double side = rowDuals[i] > 0 ? problem.Rows[i].Lower : problem.Rows[i].Upper;
            if (double.IsFinite(side))
            {
                lagrangian.Add(problem.Rows[i].Body, -rowDuals[i]);
                lagrangian.AddConstant(rowDuals[i] * side);
                size += Math.Abs(rowDuals[i] * side);
            }
        }

        double tolerance =
            Tolerances.Dual * Tangent(problem.Graph, problem.Objective, point).Slopes.Select(Math.Abs).Append(1).Max();
        (double bound, int[] variables, double[] slopes) = Tangent(problem.Graph, lagrangian.Take(), point);
        double largestCharge = LargestCharge * Math.Max(1, Math.Abs(bound));
        for (int k = 0; k < variables.Length; k++)
        {
            int j = variables[k];
            double reach = Math.Abs((slopes[k] > 0 ? problem.Lower[j] : problem.Upper[j]) - point[j]);
            double charged = ChargedReach * Math.Max(1, Math.Abs(point[j]));
            if (Math.Abs(slopes[k]) <= Math.Min(tolerance, largestCharge / charged) && double.IsInfinity(reach))
            {
                reach = charged;
            }

            bound -= Math.Abs(slopes[k]) * reach;
        }

        return double.IsNaN(bound) ? double.NegativeInfinity : bound - (Roundoff * size);
    }

    private static (double Value, int[] Variables, double[] Slopes) Tangent(
        ExpressionGraph graph, LinearForm function, ReadOnlySpan<double> point)
    {
        var tape = new FunctionTape(graph, function);
        double[] slopes = new double[tape.Variables.Length];
        return (tape.Gradient(point, slopes), tape.Variables, slopes);
    }
}
