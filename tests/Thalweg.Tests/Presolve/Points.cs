using Thalweg.Expressions;

namespace Thalweg.Tests.Presolve;

/// <summary>Judges points of a problem by plain evaluation.</summary>
internal static class Points
{
    /// <summary>The objective, or infinity if the point is infeasible.</summary>
    public static double ValueAt(Problem problem, double[] point, double tolerance = 1e-6)
    {
        double[] values = Evaluate(problem, point);
        bool Within(double value, double lower, double upper) => value >= lower - tolerance && value <= upper + tolerance;

        bool Holds(OrderedSet set)
        {
            int first = Array.FindIndex(set.Variables, j => Math.Abs(point[j]) > tolerance);
            return Array.FindLastIndex(set.Variables, j => Math.Abs(point[j]) > tolerance) - first < set.Width;
        }

        bool isFeasible = values.All(double.IsFinite) && problem.Sets.All(Holds)
            && problem.Rows.All(row => Within(row.Body.At(values), row.Lower, row.Upper))
            && point.Select((x, j) => Within(x, problem.Lower[j], problem.Upper[j])
                && (!problem.IsInteger[j] || Within(x - Math.Round(x), 0, 0))).All(holds => holds);
        return isFeasible ? problem.Objective.At(values) : double.PositiveInfinity;
    }

    public static double[] Evaluate(Problem problem, double[] point)
    {
        double[] values = new double[problem.Graph.Count];
        point.CopyTo(values, 0);
        problem.Graph.Evaluate(values);
        return values;
    }

    /// <summary>Every point of a box of integers.</summary>
    public static IEnumerable<double[]> All(Problem problem)
    {
        double[] point = [.. problem.Lower];
        for (int j = 0; j >= 0;)
        {
            yield return [.. point];
            for (j = point.Length - 1; j >= 0 && ++point[j] > problem.Upper[j]; j--)
            {
                point[j] = problem.Lower[j];
            }
        }
    }
}
