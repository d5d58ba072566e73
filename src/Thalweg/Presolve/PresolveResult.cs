using Thalweg.Expressions;

namespace Thalweg.Presolve;

/// <summary>
/// The reduced problem, and the maps between its points and the original's. The maps are safe for many threads.
/// </summary>
internal sealed class PresolveResult(Problem? reduced, DebugSolution? debug, long work, History history)
{
    /// <summary>Null if no point is feasible and within the cut-off. The objective keeps its constant, so values agree.</summary>
    public Problem? Reduced => reduced;

    /// <summary>
    /// The debug solution as a point of the reduced problem, or null if a dual reduction or the cut-off dropped it.
    /// </summary>
    public DebugSolution? Debug => debug;

    public long Work => work;

    public double[] Postsolve(ReadOnlySpan<double> reducedPoint) => history.Postsolve(reducedPoint);

    /// <summary>The variable of the reduced problem that each original one has become, or -1 if it is gone.</summary>
    public int[] Places() => history.Places();

    /// <summary>A start for the reduced problem, which need not lie within its bounds. NaN stays NaN.</summary>
    public double[] Project(ReadOnlySpan<double> originalPoint) => history.Project(originalPoint);
}
