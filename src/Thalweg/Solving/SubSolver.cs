using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Presolve;
using Thalweg.Search;
using Thalweg.Search.Heuristics;
using Thalweg.Search.Relaxations;

namespace Thalweg.Solving;

/// <summary>
/// Searches the sub-problems of heuristics with our own tree, whose work can be counted, and without its dearer methods.
/// </summary>
internal sealed class SubSolver(SearchSettings outer, MethodLog log) : ISubSolver
{
    /// <summary>The work of building the formulation and the tree, for each entry of the problem.</summary>
    private const long SetUpWork = 150;

    private static readonly string[] DearMethods =
    [
        "presolve.probing", "propagation.optimization", "branching.strong", "symmetry",
        "structure.assignment", "cuts.eigenvector", "cuts.vertex-envelopes",
        "heuristics.locks", "heuristics.nlp-diving", "heuristics.multistart", "heuristics.local-search",
    ];

    public SubSolveResult Solve(Problem problem, IGate gate, double cutoff, long workLimit)
    {
        MethodLog light = log.Fork(DearMethods);
        PresolveResult presolved = Presolver.Run(problem, new(light), outer.Deadline);
        if (presolved.Reduced is not { } reduced)
        {
            return new(null, double.PositiveInfinity, presolved.Work);
        }

        long spent = presolved.Work + (SetUpWork * Effort.SizeOf(reduced));
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(outer.Deadline.Cancellation);
        double seconds = outer.Deadline.RemainingSeconds;
        var deadline = new Deadline(seconds < int.MaxValue ? TimeSpan.FromSeconds(seconds) : null, stop.Token);
        Strategy CreateStrategy(Formulation formulation, MethodLog methods)
        {
            Strategy strategy = Strategies.Spatial(formulation, methods);
            return strategy with { Separators = [.. strategy.Separators.Select(separator => new Brief(separator, stop))] };
        }

        var settings = new SearchSettings(outer.Gap, deadline, CreateStrategy)
        {
            Cutoff = cutoff,
            WorkLimit = Math.Max(workLimit - spent, workLimit / 3),
            Seed = outer.Seed,
        };
        SearchResult result = TreeMethod.Solve(reduced, new MappedGate(gate, presolved.Postsolve), settings, light);
        Solution? best = result.Best is null ? null : result.Best with { Point = presolved.Postsolve(result.Best.Point) };
        return new(best, result.Bound, spent + result.Work);
    }

    /// <summary>
    /// A separator that gives a fractional root only a few rounds. The tree looks at its work only between nodes, so this also
    /// stops it between rounds, as a deadline would.
    /// </summary>
    private sealed class Brief(ISeparator separator, CancellationTokenSource stop) : ISeparator
    {
        private const int MostRounds = 5;

        public string Name => separator.Name;

        public bool IsDue(SearchState search, int round)
        {
            if (search.Work >= search.Settings.WorkLimit)
            {
                stop.Cancel();
            }

            return (round < MostRounds || search.Point.IsIntegral) && separator.IsDue(search, round);
        }

        public int Separate(SearchState search) => separator.Separate(search);
    }
}
