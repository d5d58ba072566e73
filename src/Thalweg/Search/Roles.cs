using Thalweg.Expressions;
using Thalweg.Search.Extensions;

namespace Thalweg.Search;

/// <summary>Takes a point of the problem being searched back to the user's model, and checks it there. For one thread.</summary>
internal interface IGate
{
    /// <summary>Why lazy constraints have refused points here; null if there can be none.</summary>
    Refusals? Refusals => null;

    /// <summary>The solution that the point gives, or null if it gives none.</summary>
    Solution? Check(ReadOnlySpan<double> point, string source);

    IGate ForAnotherWorker();
}

/// <summary>Searches a smaller problem for a heuristic.</summary>
internal interface ISubSolver
{
    /// <summary>Looks for solutions of the problem below the cut-off, passing each through the gate.</summary>
    SubSolveResult Solve(Problem problem, IGate gate, double cutoff, long workLimit);
}

/// <summary>The best solution of a sub-solve, with its point in that problem; and a bound on those below the cut-off.</summary>
internal sealed record SubSolveResult(Solution? Best, double Bound, long Work);

/// <summary>A method of the search. Each worker has its own instances, which may therefore keep state.</summary>
internal interface ISearchMethod
{
    /// <summary>The name of its switch and its line in the statistics.</summary>
    string Name { get; }
}

/// <summary>Narrows the domain of a node by what its solved relaxation shows.</summary>
internal interface IPropagator : ISearchMethod
{
    bool IsDue(SearchState search);

    /// <summary>False if the node holds no better solution.</summary>
    bool Tighten(SearchState search);
}

/// <summary>Adds rows to the relaxation that cut off its point.</summary>
internal interface ISeparator : ISearchMethod
{
    /// <summary>Whether its rows approximate the nonlinear terms, rather than strengthen that approximation.</summary>
    bool IsLinearization => false;

    bool IsDue(SearchState search, int round);

    /// <summary>Returns the number of rows added.</summary>
    int Separate(SearchState search);
}

/// <summary>Looks for solutions, and leaves the domain as it was.</summary>
internal interface IHeuristic : ISearchMethod
{
    /// <summary>Asked before the root's relaxation is solved, and at each node after.</summary>
    bool IsDue(SearchState search);

    void Run(SearchState search);
}

/// <summary>Splits a node so that the relaxation's point is in neither part, or is relaxed more tightly there.</summary>
internal interface IBranchingRule : ISearchMethod
{
    /// <summary>The split; null if the rule finds nothing to branch on, or has narrowed the domain instead.</summary>
    Split? Choose(SearchState search);
}

/// <summary>Learns from a node that holds no better solution, while its domain is still as it was when that was proved.</summary>
internal interface ILearner : ISearchMethod
{
    /// <param name="search">The worker's state.</param>
    /// <param name="byRelaxation">Whether the proof is in the relaxation's duals, rather than in propagation.</param>
    void Learn(SearchState search, bool byRelaxation);
}

/// <summary>The methods of one worker, each kind in the order in which they are tried.</summary>
internal sealed record Strategy(
    IReadOnlyList<IPropagator> Propagators,
    IReadOnlyList<ISeparator> Separators,
    IReadOnlyList<IHeuristic> Heuristics,
    IReadOnlyList<IBranchingRule> BranchingRules,
    IReadOnlyList<ILearner> Learners)
{
    /// <summary>Propagators that need no relaxation. They run before a node's is solved, and again with the others.</summary>
    public IReadOnlyList<IPropagator> BoxPropagators { get; init; } = [];

    /// <summary>
    /// Separators of constraints that the formulation lacks. A node is not split while they still cut off its point.
    /// </summary>
    public IReadOnlyList<ISeparator> Enforcers { get; init; } = [];
}
