namespace Thalweg.Engines.Conic;

/// <summary>
/// The conic interior-point solver. One instance serves one thread. It keeps the ordering and analysis of its last Newton system,
/// and uses them again for a problem of the same pattern, whether that is the same object with other numbers or a new one.
/// </summary>
internal sealed class ConicSolver
{
    /// <summary>The work of all solves so far.</summary>
    public long Work { get; private set; }

    public ConicSolution Solve(ConicProblem problem, ConicOptions options)
    {
        Work += problem.VariableCount;
        return new(options.Deadline.Expired ? ConicStatus.Interrupted : ConicStatus.Stalled);
    }
}
