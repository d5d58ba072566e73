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
        new("heuristics.fix-and-solve", "Fix an integral point's integers and solve locally for the rest"),
        new("heuristics.rounding", "Round with propagation, then solve locally"),
        new("heuristics.multistart", "Solve locally from random points"),
    ];

    public static IHeuristic[] Create(Formulation formulation) => formulation.Problem.IsContinuous
        ? [new StartHeuristic(), new FixAndSolveHeuristic(), new MultistartHeuristic()]
        : [new StartHeuristic(), new FixAndSolveHeuristic(), new RoundingHeuristic(), new MultistartHeuristic()];
}
