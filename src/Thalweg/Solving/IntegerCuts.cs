using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Search.Conflicts;
using Thalweg.Search.Cuts.Discrete;
using Thalweg.Search.Relaxations;

namespace Thalweg.Solving;

/// <summary>The cuts and the learning that rest on integrality.</summary>
internal static class IntegerCuts
{
    public static IReadOnlyList<MethodSwitch> Methods { get; } =
    [
        new(IntegerSeparator.Switch, "All cuts that rest on integrality"),
        new(RootProbing.Switch, "Propagate both values of binary variables at the root, for bounds, implications and cliques"),
        new(ImpliedBoundCuts.Switch, "Cut by the bounds that the value of a binary variable implies"),
        new(CliqueCuts.Switch, "Cut by sets of binary variables that exclude each other"),
        new(AggregationCuts.Switch, "Sum rows along continuous variables, for rounding, cover and flow cover cuts"),
        new(AggregationCuts.RoundingName, "Cut by mixed-integer rounding of rows and their sums"),
        new(KnapsackCuts.CoverName, "Cut by lifted covers of integer knapsacks"),
        new(KnapsackCuts.FlowCoverName, "Cut by lifted covers of knapsacks with flows"),
        new(GomoryCuts.Switch, "Cut by mixed-integer rounding of the rows of the simplex tableau"),
        new(ZeroHalfCuts.Switch, "Cut by halving and rounding sums of integer rows"),
        new("conflicts", "All learning from nodes that hold no better solution"),
        new(ConflictLearner.ProofsName, "Keep and propagate the sum of rows by which a relaxation was infeasible or cut off"),
        new(ConflictLearner.NoGoodsName, "Keep and propagate short sets of bounds that led to a contradiction"),
    ];

    public static ISeparator[] Separators(Formulation formulation, MethodLog log)
    {
        ICutFamily[] families =
            [new ImpliedBoundCuts(), new CliqueCuts(), new AggregationCuts(), new GomoryCuts(), new ZeroHalfCuts()];
        return formulation.Integers.Length == 0 ? [] : [new IntegerSeparator(Array.FindAll(families, family =>
            log[family.Name].Enabled))];
    }

    public static ILearner[] Learners(Formulation formulation) => formulation.Integers.Length == 0 ? [] : [new ConflictLearner()];
}
