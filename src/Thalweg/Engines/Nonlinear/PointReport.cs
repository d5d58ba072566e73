using Thalweg.Expressions;
using Thalweg.Expressions.Tapes;
using Thalweg.Numerics;

namespace Thalweg.Engines.Nonlinear;

/// <summary>Evaluates a point on the whole unscaled problem, and decides the status that it earns.</summary>
internal sealed class PointReport(Problem problem, ProblemTape tape, KktPattern pattern)
{
    public static LocalSolution WithoutDuals(
        Problem problem, LocalStatus status, double[] point, double objective, double violation) =>
        new(status, point, objective, violation, new double[problem.Rows.Length], double.PositiveInfinity, 0, 0);

    /// <summary>A point without multipliers.</summary>
    public LocalSolution Of(LocalStatus status, double[] point)
    {
        tape.MoveTo(point);
        double violation = double.IsFinite(DenseKernels.MaxNorm(tape.Values)) ? 0 : double.PositiveInfinity;
        for (int i = 0; i < problem.Rows.Length && double.IsFinite(violation); i++)
        {
            violation = Math.Max(violation, ViolationOf(i));
        }

        return WithoutDuals(problem, status, point, tape.Values[^1], violation);
    }

    /// <summary>
    /// A point with the given error on the pattern's rows. If it is acceptable and the rows hold, that is its status.
    /// </summary>
    public LocalSolution Of(LocalStatus status, double[] point, double kktError, bool isAcceptable, double tolerance)
    {
        LocalSolution solution = Of(status, point);
        if (isAcceptable && Array.TrueForAll(pattern.Rows, row => Holds(row, 0.5)))
        {
            bool isConverged = kktError <= tolerance && solution.Violation <= Convergence.ConvergedViolation;
            status = isConverged ? LocalStatus.Converged : LocalStatus.Acceptable;
        }

        return solution with { Status = status, KktError = double.IsNaN(kktError) ? double.PositiveInfinity : kktError };
    }

    /// <summary>Whether the rows without a free variable hold at the tape's point.</summary>
    public bool FixedRowsHold()
    {
        for (int i = 0, next = 0; i < problem.Rows.Length; i++)
        {
            if (next < pattern.Rows.Length && pattern.Rows[next] == i)
            {
                next++;
            }
            else if (!Holds(i, 1))
            {
                return false;
            }
        }

        return true;
    }

    private double ViolationOf(int row) =>
        Math.Max(problem.Rows[row].Lower - tape.Values[row], tape.Values[row] - problem.Rows[row].Upper);

    /// <summary>Whether the row holds at the tape's point to the given fraction of the feasibility tolerance.</summary>
    private bool Holds(int row, double fraction)
    {
        LinearForm body = problem.Rows[row].Body;
        double largest = 0;
        for (int k = 0; k < body.Count; k++)
        {
            largest = Math.Max(largest, Math.Abs(body.Coefficients[k] * tape.Tape.Values[body.Nodes[k]]));
        }

        return ViolationOf(row) <= fraction * Tolerances.Feasibility * Math.Max(1, Tolerances.SummandScale * largest);
    }
}
