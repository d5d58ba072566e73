namespace Thalweg.Engines.Conic;

/// <summary>A point and duals of a problem, laid out as in <see cref="ConicSolution"/>, or a pair of rays.</summary>
internal sealed record PrimalDual(double[] Point, double[] RowDuals, double[][] ConeDuals);

/// <summary>An equivalent problem that is cheaper to solve.</summary>
internal interface IReformulation
{
    ConicProblem Problem { get; }

    /// <summary>The original problem's counterpart of a solution, or of rays. It may reuse the arrays.</summary>
    PrimalDual Recover(PrimalDual solution, bool isRay);
}
