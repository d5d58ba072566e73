using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search;

namespace Thalweg.Solving.Algorithms;

/// <summary>
/// The gate of a relaxation that is searched as a problem in its own right. Its solutions are points of that relaxation, and never
/// answers to the user's model.
/// </summary>
internal sealed class ProblemGate(Problem problem) : IGate
{
    private readonly double[] _values = new double[problem.Graph.Count];

    public Solution? Check(ReadOnlySpan<double> point, string source)
    {
        for (int j = 0; j < problem.VariableCount; j++)
        {
            _values[j] = Math.Min(Math.Max(problem.IsInteger[j] ? Math.Round(point[j]) : point[j], problem.Lower[j]), problem.Upper[j]);
        }

        problem.Graph.Evaluate(_values);
        double violation = problem.Rows.Select(ViolationOf).Append(0).Max();
        if (!Array.TrueForAll(_values, double.IsFinite) || violation > Tolerances.Feasibility || !Array.TrueForAll(problem.Sets, Holds))
        {
            return null;
        }

        double[] variables = _values[..problem.VariableCount];
        return new(problem.Objective.At(_values), variables, variables, violation, source);
    }

    public IGate ForAnotherWorker() => new ProblemGate(problem);

    private double ViolationOf(Row row)
    {
        var activity = default(CompensatedSum);
        for (int k = 0; k < row.Body.Count; k++)
        {
            activity.Add(row.Body.Coefficients[k] * _values[row.Body.Nodes[k]]);
        }

        return Math.Max(row.Lower - activity.Value, activity.Value - row.Upper) / Math.Max(1, Tolerances.SummandScale * activity.LargestTerm);
    }

    private bool Holds(OrderedSet set)
    {
        bool IsNonzero(int variable) => Math.Abs(_values[variable]) > Tolerances.Feasibility;
        return Array.FindLastIndex(set.Variables, IsNonzero) - Array.FindIndex(set.Variables, IsNonzero) < set.Width;
    }
}
