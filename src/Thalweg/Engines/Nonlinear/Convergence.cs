using Thalweg.Numerics;

namespace Thalweg.Engines.Nonlinear;

/// <summary>The tests of how good an iterate is.</summary>
/// <remarks>
/// Scaling and large multipliers can hide errors, so the dual residual and the gap are also judged without them.
/// </remarks>
internal sealed class Convergence(StandardForm form, double tolerance)
{
    /// <summary>The KKT error of an acceptable point.</summary>
    public const double AcceptableError = 1e-6;

    /// <summary>The unscaled violation of a converged point.</summary>
    public const double ConvergedViolation = 0.1 * Tolerances.Feasibility;

    /// <summary>The dual residual of an acceptable point, relative to the gradient.</summary>
    private const double AcceptableDual = 1e-4;

    /// <summary>
    /// The unscaled dual residual and gap of a converged point, relative to gradient and objective, in tolerances.
    /// </summary>
    private const double UnscaledAllowance = 10;

    public static bool IsFeasible(Iterate iterate) => iterate.Measures.Violation <= 0.5 * Tolerances.Feasibility;

    public static bool IsAcceptable(Iterate iterate) => iterate.Errors.Overall <= AcceptableError
        && iterate.Errors.Dual <= AcceptableDual * Math.Max(1, DenseKernels.MaxNorm(iterate.CostGradient));

    /// <summary>
    /// Prefers the smallest error among acceptable iterates, then the best feasible one, then the least violated.
    /// </summary>
    public static bool IsAtLeastAsGood(Iterate a, Iterate b)
    {
        return RankOf(a).CompareTo(RankOf(b)) <= 0;

        static (int Class, double Value) RankOf(Iterate iterate) =>
            IsAcceptable(iterate) ? (IsFeasible(iterate) ? 0 : 1, iterate.Errors.Overall)
            : IsFeasible(iterate) ? (2, iterate.Measures.Objective) : (3, iterate.Measures.Violation);
    }

    public bool IsConverged(Iterate iterate) =>
        iterate.Errors.Overall <= tolerance && iterate.Measures.Violation <= ConvergedViolation
        && iterate.Errors.Gap <= Allowed(iterate.Measures.Cost)
        && iterate.Errors.Dual <= Allowed(DenseKernels.MaxNorm(iterate.CostGradient));

    public bool HasDiverged(Iterate iterate) =>
        DenseKernels.MaxNorm(iterate.Point.AsSpan(0, form.Problem.VariableCount)) > Tolerances.Huge
        || (iterate.Measures.Objective < -Tolerances.Huge && IsFeasible(iterate));

    /// <summary>A barrier small enough for convergence. Powers of ten keep it from following each change of the cost.</summary>
    public double SmallestBarrier(Iterate iterate)
    {
        double forGap = Allowed(iterate.Measures.Cost) / (2 * Math.Max(1, form.Bounds.Length));
        return Math.Min(tolerance / 11, Math.Pow(10, Math.Floor(Math.Log10(forGap))));
    }

    private double Allowed(double size) => UnscaledAllowance * tolerance * Math.Max(form.Problem.ObjectiveScale, Math.Abs(size));
}
