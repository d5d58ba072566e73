using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Verification;

namespace Thalweg.Solving;

/// <summary>
/// Checks a point on a problem that stands in for the model, such as a component or a master. It is stricter than the model's own
/// gate, through which whatever is made of the point must still pass.
/// </summary>
internal sealed class ProblemGate(Problem problem, Deadline? deadline = null) : IGate
{
    private const double Tolerance = 0.9 * Tolerances.Feasibility;

    private readonly double[] _values = new double[problem.Graph.Count];
    private readonly ConeResidual _residual = new(deadline ?? Deadline.None);

    public Solution? Check(ReadOnlySpan<double> point, string source)
    {
        for (int j = 0; j < problem.VariableCount; j++)
        {
            _values[j] =
                Math.Max(problem.Lower[j], Math.Min(problem.Upper[j], problem.IsInteger[j] ? Math.Round(point[j]) : point[j]));
        }

        problem.Graph.Evaluate(_values);
        if (!Array.TrueForAll(_values, double.IsFinite) || !Array.TrueForAll(problem.Rows, Holds)
            || !Array.TrueForAll(problem.Sets, Holds) || !Array.TrueForAll(problem.Cones, Holds))
        {
            return null;
        }

        double[] checkedPoint = _values[..problem.VariableCount];
        return new(problem.Objective.At(_values), checkedPoint, checkedPoint, 0, source);
    }

    public IGate ForAnotherWorker() => new ProblemGate(problem, deadline);

    private bool Holds(Row row)
    {
        var activity = default(CompensatedSum);
        for (int k = 0; k < row.Body.Count; k++)
        {
            activity.Add(row.Body.Coefficients[k] * _values[row.Body.Nodes[k]]);
        }

        double slack = Tolerance * Math.Max(1, Tolerances.SummandScale * activity.LargestTerm);
        return activity.Value >= row.Lower - slack && activity.Value <= row.Upper + slack;
    }

    private bool Holds(ConeRow cone) =>
        _residual.Of(cone.Shape, cone.At(_values), cone.ScalesAt(_values, Tolerances.SummandScale), isVerdict: true) <= Tolerance;

    private bool Holds(OrderedSet set)
    {
        bool IsNonzero(int j) => Math.Abs(_values[j]) > Tolerance;
        return Array.FindLastIndex(set.Variables, IsNonzero) - Array.FindIndex(set.Variables, IsNonzero) < set.Width;
    }
}
