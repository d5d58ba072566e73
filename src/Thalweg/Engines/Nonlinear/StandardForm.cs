using Thalweg.Numerics;

namespace Thalweg.Engines.Nonlinear;

/// <summary>Sign x (v[Variable] - Value) &gt;= 0. Width is the distance to the opposite bound.</summary>
internal readonly record struct Bound(int Variable, double Sign, double Value, double Width);

/// <summary>A variable that appears in one row, with coefficient Sign (1 or -1), and costs Cost v + Curvature v^2 / 2.</summary>
internal readonly record struct Slack(int Row, double Sign, double Cost = 0, double Curvature = 0);

/// <summary>
/// Minimise a cost over v, subject to residuals c(v) = 0 and bounds; v is a problem's free variables x, then slacks.
/// </summary>
/// <remarks>
/// The cost is ObjectiveWeight f(x) + the slacks' costs + Proximity / 2 x sum ((x - centre) / max(1, |centre|))^2, which covers
/// both the problem itself and its restoration problem. The Lagrangian is cost + y'c - z'(distances to the bounds).
/// </remarks>
internal sealed class StandardForm(ScaledProblem problem, Slack[] slacks, Bound[] bounds, double[]? centre = null)
{
    /// <summary>A variable with one bound costs this times the barrier times its distance, lest it drift away.</summary>
    private const double Damping = 1e-5;

    private const double LargeMultiplier = 100;

    /// <summary>A slack follows its row if the product of its distances keeps this fraction.</summary>
    private const double KeptDistance = 0.1;

    private readonly double[] _dualResiduals = new double[problem.VariableCount + slacks.Length];

    public ScaledProblem Problem => problem;

    public Slack[] Slacks => slacks;

    public Bound[] Bounds => bounds;

    public int Size { get; } = problem.VariableCount + slacks.Length;

    public int RowCount { get; } = problem.RowScales.Length;

    public double ObjectiveWeight => centre is null ? 1 : 0;

    /// <summary>The weight of the distance from the centre, if there is one.</summary>
    public double Proximity { get; set; }

    /// <summary>The work of one pass over the vectors and the Jacobian.</summary>
    public long PassWork { get; } =
        30 + problem.Pattern.JacobianColumn.Length + (2L * (problem.Pattern.Size + slacks.Length + bounds.Length));

    public static double DampingOf(in Bound bound) => double.IsPositiveInfinity(bound.Width) ? Damping : 0;

    public double ProximityCurvature(int variable) =>
        centre is null ? 0 : Proximity / Math.Max(1, centre[variable] * centre[variable]);

    /// <summary>
    /// Computes the residuals and measures from the point and distances; false where a function is undefined. At a trial point,
    /// slacks may first move to the values of their rows.
    /// </summary>
    public bool TryEvaluate(Iterate iterate, bool isTrial = false)
    {
        problem.Effort.Spend(2 * PassWork);
        double[] point = iterate.Point;
        if (!problem.TryEvaluate(point, iterate.Residuals, out double objective, out double violation))
        {
            return false;
        }

        double cost = ObjectiveWeight * problem.ObjectiveScale * objective;
        for (int j = 0; centre is not null && j < centre.Length; j++)
        {
            cost += 0.5 * ProximityCurvature(j) * (point[j] - centre[j]) * (point[j] - centre[j]);
        }

        for (int k = 0, j = problem.VariableCount; k < slacks.Length; k++, j++)
        {
            iterate.Residuals[slacks[k].Row] += slacks[k].Sign * point[j];
            cost += (slacks[k].Cost + (0.5 * slacks[k].Curvature * point[j])) * point[j];
        }

        if (isTrial && centre is null)
        {
            ResetSlacks(iterate);
        }

        iterate.Measures =
            new(cost, BarrierTerm(iterate.Distances), DenseKernels.SumNorm(iterate.Residuals), objective, violation);
        return double.IsFinite(cost + iterate.Measures.Infeasibility);
    }

    /// <summary>Computes the gradient and Jacobian. False where they are not finite.</summary>
    public bool TryDifferentiate(Iterate iterate)
    {
        problem.Effort.Spend(PassWork);
        double[] gradient = iterate.CostGradient;
        bool isFinite = problem.TryDifferentiate(iterate.Point, gradient, iterate.Jacobian);
        for (int j = 0; centre is not null && j < centre.Length; j++)
        {
            gradient[j] = ProximityCurvature(j) * (iterate.Point[j] - centre[j]);
        }

        for (int k = 0, j = problem.VariableCount; k < slacks.Length; k++, j++)
        {
            gradient[j] = slacks[k].Cost + (slacks[k].Curvature * iterate.Point[j]);
        }

        return isFinite;
    }

    /// <summary>Computes the reduced costs and errors from the derivatives and duals.</summary>
    public void MeasureErrors(Iterate iterate)
    {
        problem.Effort.Spend(2 * PassWork);
        double[] reduced = iterate.ReducedCosts, duals = iterate.RowDuals, jacobian = iterate.Jacobian;
        int[] columns = problem.Pattern.JacobianColumn;
        iterate.CostGradient.AsSpan().CopyTo(reduced);
        for (int i = 0, k = 0; i < duals.Length; i++)
        {
            for (int end = problem.Pattern.JacobianStart[i + 1]; k < end; k++)
            {
                reduced[columns[k]] += duals[i] * jacobian[k];
            }
        }

        for (int k = 0; k < slacks.Length; k++)
        {
            reduced[problem.VariableCount + k] += slacks[k].Sign * duals[slacks[k].Row];
        }

        reduced.AsSpan().CopyTo(_dualResiduals);
        double smallest = double.PositiveInfinity, largest = 0, gap = 0, dualSum = 0;
        for (int b = 0; b < bounds.Length; b++)
        {
            double dual = iterate.BoundDuals[b], product = dual * iterate.Distances[b];
            _dualResiduals[bounds[b].Variable] -= bounds[b].Sign * dual;
            (smallest, largest) = (double.MinNative(smallest, product), double.MaxNative(largest, product));
            gap += product;
            dualSum += dual;
        }

        iterate.Errors = new(
            DenseKernels.MaxNorm(_dualResiduals), DenseKernels.MaxNorm(iterate.Residuals), DenseKernels.SumNorm(_dualResiduals),
            smallest, largest, gap,
            Math.Max(1, (dualSum + DenseKernels.SumNorm(duals)) / (LargeMultiplier * Math.Max(1, bounds.Length + duals.Length))),
            Math.Max(1, dualSum / (LargeMultiplier * Math.Max(1, bounds.Length))));
    }

    /// <summary>Evaluates everything at the iterate. False where a function or derivative is undefined.</summary>
    public bool TryComplete(Iterate iterate)
    {
        if (!TryEvaluate(iterate) || !TryDifferentiate(iterate))
        {
            return false;
        }

        MeasureErrors(iterate);
        return true;
    }

    /// <summary>Sets the point and distances of one iterate to those of another plus a multiple of a direction.</summary>
    public void Move(Iterate from, Direction direction, double length, Iterate to)
    {
        double[] point = to.Point;
        from.Point.AsSpan().CopyTo(point);
        DenseKernels.AddMultiple(point, length, direction.Change.AsSpan(0, Size));
        for (int b = 0; b < bounds.Length; b++)
        {
            // Of the distance and the point, the one nearer zero is the more accurate, and the other follows from it.
            (int j, double sign, double value, double width) = bounds[b];
            double distance = from.Distances[b] + (length * sign * direction.Change[j]), fromPoint = sign * (point[j] - value);
            if (2 * distance < double.MinNative(Math.Abs(point[j]), width) || fromPoint <= 0)
            {
                (to.Distances[b], point[j]) = (distance, value + (sign * distance));
            }
            else
            {
                to.Distances[b] = fromPoint;
            }
        }
    }

    /// <summary>The derivative of the barrier cost along a direction.</summary>
    public double Slope(Iterate from, Direction direction, double barrier)
    {
        double slope = DenseKernels.Dot(from.CostGradient, direction.Change);
        for (int b = 0; b < bounds.Length; b++)
        {
            double change = bounds[b].Sign * direction.Change[bounds[b].Variable];
            slope += barrier * change * (DampingOf(bounds[b]) - (1 / from.Distances[b]));
        }

        return slope;
    }

    /// <summary>
    /// Lets the slack of an inequality take up its row's residual, unless that brings it much nearer to a bound.
    /// </summary>
    private void ResetSlacks(Iterate iterate)
    {
        for (int b = bounds.Length - 1; b >= 0 && bounds[b].Variable >= problem.VariableCount; b--)
        {
            int j = bounds[b].Variable, last = b;
            b -= b > 0 && bounds[b - 1].Variable == j ? 1 : 0;
            Slack slack = slacks[j - problem.VariableCount];
            double residual = iterate.Residuals[slack.Row], kept = 1;
            for (int side = b; side <= last; side++)
            {
                kept *= Math.Max(0, 1 + (bounds[side].Sign * residual / iterate.Distances[side]));
            }

            if (kept >= KeptDistance)
            {
                (iterate.Point[j], iterate.Residuals[slack.Row]) = (iterate.Point[j] + residual, 0);
                for (int side = b; side <= last; side++)
                {
                    iterate.Distances[side] += bounds[side].Sign * residual;
                }
            }
        }
    }

    private double BarrierTerm(double[] distances)
    {
        // One logarithm serves as many distances as multiply without overflow.
        double sum = 0, product = 1;
        for (int b = 0; b < bounds.Length; b++)
        {
            sum += DampingOf(bounds[b]) * distances[b];
            product *= distances[b];
            if (product is < 1e-150 or > 1e150)
            {
                sum -= Math.Log(product);
                product = 1;
            }
        }

        return sum - Math.Log(product);
    }
}
