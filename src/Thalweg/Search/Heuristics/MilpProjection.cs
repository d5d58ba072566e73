using Thalweg.Engines.Highs;
using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Heuristics;

/// <summary>
/// Finds an integral point of the linear relaxation that is near a target in the 1-norm. No-good cuts keep it from the binaries
/// that were excluded before: the distance from each such choice is at least 1.
/// </summary>
internal sealed class MilpProjection(Sandbox sandbox)
{
    private const int MostNoGoods = 30;

    /// <summary>
    /// HiGHS cannot count its work, and its root alone may take seconds. It gets large problems only, under a node limit.
    /// </summary>
    private const long LeastSizeForHighs = 10_000, LeastScaleForHighs = 300_000_000;

    private const int HighsNodes = 20;

    private readonly Queue<Row> _noGoods = new();
    private int _failures;

    /// <summary>Excludes a point's binaries, unless general integers might make up for them.</summary>
    public void Exclude(SearchState search, double[] point)
    {
        LinearForm distance = DiscreteChoices.BinaryDistance(search.Problem, point);
        if (distance.Count > 0 && distance.Count == search.Formulation.Integers.Length)
        {
            _noGoods.Enqueue(Row.Of(distance, 1, double.PositiveInfinity));
        }

        if (_noGoods.Count > MostNoGoods)
        {
            _noGoods.Dequeue();
        }
    }

    /// <summary>The variables' values at such a point, if one is found.</summary>
    /// <param name="search">The worker's state.</param>
    /// <param name="target">The variables' values to come near to.</param>
    /// <param name="continuousWeight">The weight of a continuous variable's relative distance; an integer's is 1.</param>
    public double[]? Project(SearchState search, double[] target, double continuousWeight)
    {
        SearchState inner = sandbox.Enter(search, search.GlobalBounds);
        inner.Estimators.AddInitial();
        inner.Estimators.Linearize(target);
        Problem milp = Build(inner, target, continuousWeight);
        sandbox.Charge(search);
        long size = Effort.SizeOf(milp);
        search.AddWork(50 * size);
        double[]? point;
        if ((_failures > 0 || search.Status is null) && size >= LeastSizeForHighs && Effort.Scale(search) >= LeastScaleForHighs
            && search.Log["highs"].Enabled && HighsSolver.IsAvailable)
        {
            // The distance is never negative, so this gap ends the solve at its first point.
            var options = new HighsOptions { NodeLimit = HighsNodes, RelativeGap = 1, Seed = search.Random.Next() };
            HighsResult result = HighsSolver.Solve(milp, options, search.Deadline);
            search.AddWork(size * (result.Nodes > 1 || result.Point is null ? 30_000 : 5000));
            point = result.Point;
        }
        else
        {
            long work = (2 * SubSearch.LeastWork(search)) << Math.Min(_failures, 6);
            SubSolveResult result = search.Settings.SubSolver!.Solve(milp, new LinearGate(milp), double.PositiveInfinity, work);
            search.AddWork(result.Work);
            point = result.Best?.Point;
        }

        if (point is null)
        {
            _failures++;
            _noGoods.Clear();
        }

        return point?[..search.Problem.VariableCount];
    }

    private Problem Build(SearchState inner, double[] target, double continuousWeight)
    {
        Problem problem = inner.Problem;
        List<double> lower = [.. inner.Domain.Lower], upper = [.. inner.Domain.Upper];
        List<Row> rows = [.. _noGoods];
        for (int index = 0; index < inner.Relaxation.Lp.RowCount; index++)
        {
            RowView row = inner.Relaxation.RowAt(index);
            (int[] nodes, double[] values) = (row.Columns.ToArray(), row.Values.ToArray());
            Array.Sort(nodes, values);
            rows.Add(new(new(nodes, values, 0), row.Lower, row.Upper));
        }

        bool[] isNonlinear = new bool[problem.Graph.Count];
        for (int id = problem.VariableCount; id < problem.Graph.Count; id++)
        {
            Array.ForEach(problem.Graph[id].Children, child => isNonlinear[child] = true);
        }

        var distance = new FormAccumulator();
        for (int j = 0; j < problem.VariableCount; j++)
        {
            double value = inner.Domain[j].Clamp(target[j]), width = upper[j] - lower[j];
            double weight = problem.IsInteger[j] ? 1
                : isNonlinear[j] ? continuousWeight / Math.Clamp(width, 1, 1 + (10 * Math.Abs(value))) : 0;
            if (weight == 0 || width == 0)
            {
                continue;
            }

            // On two values the distance is linear, and so it is from a bound. Elsewhere a new variable bounds it from above.
            bool isLow = value - lower[j] <= Tolerances.Feasibility, isHigh = upper[j] - value <= Tolerances.Feasibility;
            if (isLow || isHigh || (problem.IsInteger[j] && width == 1))
            {
                double slope = isLow ? 1 : isHigh ? -1 : 1 - (2 * (value - lower[j]));
                distance.Add(new LinearForm([j], [1], slope > 0 ? -lower[j] : -upper[j]), weight * slope);
                continue;
            }

            rows.Add(new(new([j, lower.Count], [-1, 1], 0), -value, double.PositiveInfinity));
            rows.Add(new(new([j, lower.Count], [1, 1], 0), value, double.PositiveInfinity));
            distance.Add(LinearForm.OfNode(lower.Count), weight);
            lower.Add(0);
            upper.Add(double.PositiveInfinity);
        }

        bool[] isInteger = [.. problem.IsInteger, .. new bool[lower.Count - problem.VariableCount]];
        return new(new(lower.Count, []), [.. lower], [.. upper], isInteger, distance.Take(), [.. rows], problem.Sets);
    }

    /// <summary>
    /// Passes the points that roughly meet a linear problem's rows. They are starts for a local solve, not solutions.
    /// </summary>
    private sealed class LinearGate(Problem problem) : IGate
    {
        private const double Slack = 1e-4;

        public Solution? Check(ReadOnlySpan<double> point, string source)
        {
            foreach (Row row in problem.Rows)
            {
                double activity = row.Body.At(point);
                if (!(Math.Max(row.Lower - activity, activity - row.Upper) <= Slack * (1 + Math.Abs(activity))))
                {
                    return null;
                }
            }

            return new(problem.Objective.At(point), point.ToArray(), [], 0, source);
        }

        public IGate ForAnotherWorker() => this;
    }
}
