namespace Thalweg.Engines.Nonlinear;

/// <summary>A primal-dual point of a <see cref="StandardForm"/>, with what has been evaluated there.</summary>
internal sealed class Iterate(StandardForm form)
{
    public double[] Point { get; } = new double[form.Size];

    /// <summary>The distance to each bound, kept apart from the point so that it stays accurate beside a large bound.</summary>
    public double[] Distances { get; } = new double[form.Bounds.Length];

    public double[] BoundDuals { get; } = new double[form.Bounds.Length];

    public double[] RowDuals { get; } = new double[form.RowCount];

    public double[] Residuals { get; } = new double[form.RowCount];

    public double[] CostGradient { get; } = new double[form.Size];

    /// <summary>The scaled Jacobian of the rows by the problem's variables.</summary>
    public double[] Jacobian { get; } = new double[form.Problem.Pattern.JacobianColumn.Length];

    /// <summary>The gradient of the cost plus RowDuals x residuals.</summary>
    public double[] ReducedCosts { get; } = new double[form.Size];

    public PointMeasures Measures { get; set; }

    public KktErrors Errors { get; set; }

    public double BarrierCost(double barrier) => Measures.Cost + (barrier * Measures.BarrierTerm);

    public void CopyFrom(Iterate other)
    {
        other.Point.AsSpan().CopyTo(Point);
        other.Distances.AsSpan().CopyTo(Distances);
        other.BoundDuals.AsSpan().CopyTo(BoundDuals);
        other.RowDuals.AsSpan().CopyTo(RowDuals);
        other.Residuals.AsSpan().CopyTo(Residuals);
        other.CostGradient.AsSpan().CopyTo(CostGradient);
        other.Jacobian.AsSpan().CopyTo(Jacobian);
        other.ReducedCosts.AsSpan().CopyTo(ReducedCosts);
        (Measures, Errors) = (other.Measures, other.Errors);
    }
}

/// <summary>
/// The form's cost, barrier term and 1-norm of the residuals, and the problem's own unscaled objective and violation.
/// </summary>
internal readonly record struct PointMeasures(
    double Cost, double BarrierTerm, double Infeasibility, double Objective, double Violation);

/// <summary>
/// The maximum norms of the Lagrangian's gradient and of the residuals, the 1-norm of the first, the extremes and the sum of the
/// products distance x dual, and the divisors that allow for large multipliers.
/// </summary>
internal readonly record struct KktErrors(
    double Dual, double Primal, double DualSum, double SmallestProduct, double LargestProduct, double Gap,
    double DualScale, double ProductScale)
{
    public double Overall => Math.Max(Math.Max(Dual / DualScale, Primal), LargestProduct / ProductScale);

    /// <summary>The error in the optimality conditions of the barrier problem.</summary>
    public double For(double barrier) => Math.Max(
        Math.Max(Dual / DualScale, Primal), Math.Max(LargestProduct - barrier, barrier - SmallestProduct) / ProductScale);
}

/// <summary>A Newton step, with the longest multiples of it that keep the distances and the bound duals positive.</summary>
internal sealed class Direction(StandardForm form)
{
    /// <summary>The change of the point, followed by that of the row duals.</summary>
    public double[] Change { get; } = new double[form.Size + form.RowCount];

    public double[] BoundDuals { get; } = new double[form.Bounds.Length];

    /// <summary>The primal limit before it is capped at a full step.</summary>
    public double Reach { get; private set; }

    public double PrimalLimit => Math.Min(1, Reach);

    public double DualLimit { get; private set; }

    public double CommonLimit => Math.Min(PrimalLimit, DualLimit);

    /// <summary>Sets the limits so that each distance and bound dual loses at most the given fraction.</summary>
    public void Limit(Iterate from, double fraction)
    {
        double primal = double.MaxValue, dual = 1;
        Bound[] bounds = form.Bounds;
        for (int b = 0; b < bounds.Length; b++)
        {
            double approach = -bounds[b].Sign * Change[bounds[b].Variable];
            if (primal * approach > fraction * from.Distances[b])
            {
                primal = fraction * from.Distances[b] / approach;
            }

            if (dual * -BoundDuals[b] > fraction * from.BoundDuals[b])
            {
                dual = fraction * from.BoundDuals[b] / -BoundDuals[b];
            }
        }

        (Reach, DualLimit) = (primal, dual);
    }

    public void CopyFrom(Direction other)
    {
        other.Change.AsSpan().CopyTo(Change);
        other.BoundDuals.AsSpan().CopyTo(BoundDuals);
        (Reach, DualLimit) = (other.Reach, other.DualLimit);
    }
}
