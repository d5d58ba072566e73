using Thalweg.Modeling;
using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Search.Cuts;
using Thalweg.Solving;

namespace Thalweg.Tests.Search.Heuristics;

/// <summary>Searches the bare root of a model, with one heuristic or none, so that only that can find a solution.</summary>
internal static class RootSearch
{
    /// <summary>The best objective, to be minimised, after some calls of the heuristic; infinite without a solution.</summary>
    public static double Best(
        Model model, IHeuristic? heuristic, int calls = 1, double[]? known = null, Action<SearchState>? inspect = null)
    {
        var snapshot = new ModelSnapshot(model);
        var translator = new Translator(snapshot);
        var gate = new ModelGate(snapshot, translator);
        var log = new MethodLog("branching.strong", "structure.assignment");
        var settings = new SearchSettings(new(1e-6, 1e-6), Deadline.None, (formulation, methods) =>
            Strategies.Spatial(formulation, methods) with
            {
                Propagators = [],
                Separators = [new EstimatorSeparator()],
                Heuristics = [new Forced(heuristic, calls, inspect)],
            })
        {
            NodeLimit = 1,
            Start = translator.Start,
            Known =
                known is null ? null : gate.Check(known, "known") ?? throw new ArgumentException("The point is not feasible."),
        };
        settings = settings with { SubSolver = new SubSolver(settings, log) };
        return TreeMethod.Solve(translator.Problem, gate, settings, log).Best?.Objective ?? double.PositiveInfinity;
    }

    /// <summary>Runs a heuristic whatever its budget, and checks that it leaves the node as it was.</summary>
    private sealed class Forced(IHeuristic? heuristic, int calls, Action<SearchState>? inspect) : IHeuristic
    {
        public string Name => heuristic?.Name ?? "none";

        public bool IsDue(SearchState search) => search.Status is not null && search.Pass == 0;

        public void Run(SearchState search)
        {
            (Box box, double[] point, double[] primal) =
                (search.Domain.Copy(), [.. search.Point.Values], search.Relaxation.Lp.Primal.ToArray());
            search.AddWork(20_000_000);
            for (int call = 0; call < calls; call++)
            {
                heuristic?.Run(search);
            }

            Assert.Equal(box.Lower, search.Domain.Lower);
            Assert.Equal(box.Upper, search.Domain.Upper);
            Assert.Equal(point, search.Point.Values);
            Assert.Equal(primal, search.Relaxation.Lp.Primal.ToArray());
            inspect?.Invoke(search);
        }
    }
}
