namespace Thalweg.Engines.Nonlinear;

/// <summary>Sets the duals of a method's iterate where Newton steps cannot: at the start, and when they have run wild.</summary>
internal sealed class DualEstimator(StandardForm form, BarrierMethod method)
{
    /// <summary>
    /// A bound takes up its variable's reduced cost as long as distance x dual stays within this many barriers.
    /// </summary>
    private const double LargestProduct = 1e3;

    /// <summary>Duals are wild from this <see cref="KktErrors.DualScale"/> on, at a point whose residuals are small.</summary>
    private const double WildScale = 100, SmallResidual = 1e-3;

    private const double TamingGain = 0.1;
    private const int TamingInterval = 3;

    private int _nextTaming;

    public void Initialise(LocalOptions options)
    {
        Iterate current = method.Current;
        ScaledProblem problem = form.Problem;
        if (options.RowDuals is { } duals)
        {
            for (int i = 0; i < current.RowDuals.Length; i++)
            {
                double dual = -duals[problem.Pattern.Rows[i]] * problem.ObjectiveScale / problem.RowScales[i];
                current.RowDuals[i] = double.IsFinite(dual) ? dual : 0;
            }

            form.MeasureErrors(current);
        }
        else
        {
            method.EstimateRowDuals(options.WarmStart);
        }

        if (options.WarmStart)
        {
            MatchBoundDuals();
        }
    }

    /// <summary>Replaces the duals by small ones that fit the point.</summary>
    public void Reset()
    {
        Iterate current = method.Current;
        for (int b = 0; b < current.BoundDuals.Length; b++)
        {
            current.BoundDuals[b] = Math.Min(current.BoundDuals[b], method.Barrier / current.Distances[b]);
        }

        method.EstimateRowDuals(isNearSolution: true);
        MatchBoundDuals();
    }

    /// <summary>
    /// Resets wild duals if that shrinks them. Those of degenerate rows swamp the Hessian and hide the dual residual, and Newton
    /// steps do not bring them back.
    /// </summary>
    public void Tame(Iterate scratch)
    {
        Iterate current = method.Current;
        int iteration = form.Problem.Effort.Iterations;
        if (current.Errors.DualScale < WildScale || current.Errors.Primal > SmallResidual || iteration < _nextTaming
            || method.Newton.PrimalShift == 0)
        {
            return;
        }

        _nextTaming = iteration + TamingInterval;
        scratch.CopyFrom(current);
        Reset();
        if (!(current.Errors.DualScale < TamingGain * scratch.Errors.DualScale))
        {
            current.CopyFrom(scratch);
        }
    }

    private void MatchBoundDuals()
    {
        Iterate current = method.Current;
        for (int b = 0; b < current.BoundDuals.Length; b++)
        {
            Bound bound = form.Bounds[b];
            double central = method.Barrier / current.Distances[b], wanted = bound.Sign * current.ReducedCosts[bound.Variable];
            current.BoundDuals[b] = Math.Min(Math.Max(wanted, central), LargestProduct * central);
        }

        form.MeasureErrors(current);
    }
}
