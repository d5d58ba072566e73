using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Search.Heuristics;
using Thalweg.Search.Relaxations;

namespace Thalweg.Solving;

/// <summary>The heuristics, in the order in which they are asked.</summary>
internal static class Heuristics
{
    public static IReadOnlyList<MethodSwitch> Methods { get; } =
    [
        new("heuristics", "All heuristics"),
        new("heuristics.start", "Solve locally from the start values"),
        new("heuristics.repair", "Complete a partial or infeasible start by a search"),
        new("heuristics.local-search", "Anneal by flips and swaps where all variables are integers, or there are no constraints"),
        new("heuristics.fix-and-solve", "Fix an integral point's integers and solve locally for the rest"),
        new("heuristics.rounding", "Round with propagation, then solve locally"),
        new("heuristics.locks", "Send the integers to their bounds with propagation, then solve locally"),
        new("heuristics.diving", "Round step by step, solving the linear relaxation in between"),
        new("heuristics.nlp-diving", "Round step by step, solving the nonlinear relaxation in between"),
        new("heuristics.rens", "Search the roundings of the relaxation's point"),
        new("heuristics.undercover", "Fix enough variables to leave a linear problem, and search that"),
        new("heuristics.milp-rounding", "Round the nonlinear relaxation's point by a series of linear problems"),
        new("heuristics.pump", "Alternate between integral points and points that meet the nonlinear constraints"),
        new("heuristics.rins", "Search where the best solution and the relaxation differ"),
        new("heuristics.mutation", "Search a random connected part of the best solution"),
        new("heuristics.local-branching", "Search within a few changes of the best solution"),
        new("heuristics.multistart", "Solve locally from random points"),
    ];

    public static IHeuristic[] Create(Formulation formulation)
    {
        (var schedule, var sandbox) = (new Schedule(), new Sandbox());
        IHeuristic[] first = LocalSearchHeuristic.Suits(formulation.Problem) ? [new LocalSearchHeuristic()] : [];
        IHeuristic[] later = formulation.Integers.Length == 0
            ? [new RoundingHeuristic(), new UndercoverHeuristic(sandbox), new MultistartHeuristic()]
            :
            [
                new RoundingHeuristic(), new RepairHeuristic(sandbox), new LocksHeuristic(), new RinsHeuristic(),
                new DivingHeuristic(sandbox), new RensHeuristic(), new MutationHeuristic(), new UndercoverHeuristic(sandbox),
                new NonlinearDivingHeuristic(sandbox), new IterativeRoundingHeuristic(sandbox), new FeasibilityPump(sandbox),
                new LocalBranchingHeuristic(), new MultistartHeuristic(),
            ];

        // The local solves at integral points are part of bounding a convex problem, so the schedule does not hold them back.
        return [new StartHeuristic(), .. first.Select(schedule.Add), new FixAndSolveHeuristic(), .. later.Select(schedule.Add)];
    }
}
