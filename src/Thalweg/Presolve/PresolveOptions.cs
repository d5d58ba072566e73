using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Presolve;

internal sealed record PresolveOptions(MethodLog Log)
{
    /// <summary>Only the cheapest reductions, which leave a clean problem for a local solver and add no implied bounds.</summary>
    public bool Quick { get; init; }

    /// <summary>Whether reductions may drop feasible points, as long as an optimum stays.</summary>
    public bool DualReductions { get; init; } = true;

    /// <summary>Variables that stay as they are unless they are fixed, and that no dual reduction touches.</summary>
    public int[] Kept { get; init; } = [];

    public DebugSolution? Debug { get; init; }

    /// <summary>Points with a larger objective may be dropped.</summary>
    public double Cutoff { get; init; } = double.PositiveInfinity;
}
