using Thalweg.Numerics;

namespace Thalweg.Search.Complex;

/// <summary>The names of the methods of the complex search.</summary>
internal static class ComplexSwitches
{
    public const string Search = "complex";
    public const string Semidefinite = "complex.semidefinite";
    public const string ConeCuts = "complex.cone-cuts";
    public const string LinearCuts = "complex.linear-cuts";
    public const string Hull = "complex.hull";
    public const string Hubs = "complex.hubs";
    public const string Rows = "complex.rows";
    public const string Cycles = "complex.cycles";
    public const string Optimization = "complex.optimization";
    public const string Neighbourhoods = "complex.neighbourhoods";
    public const string NodeOptimization = "complex.node-optimization";
    public const string Centre = "complex.centre";
    public const string Reliability = "complex.reliability";

    /// <summary>These have a line in the statistics, but the search cannot do without them.</summary>
    public const string Products = "complex.products", Relaxation = "complex.relaxation", Recovery = "complex.recovery";

    public static IReadOnlyList<MethodSwitch> All { get; } =
    [
        new(Search, "Search quadratic models in complex variables by conic relaxations of W = w w*"),
        new(Semidefinite, "Keep W semidefinite on the cliques of a chordal extension"),
        new(ConeCuts, "Second-order cone cuts on the cliques that are not kept semidefinite"),
        new(LinearCuts, "Eigenvector cuts on those cliques"),
        new(Hull, "The convex hull of each 2 x 2 minor over its ranges, without which the search hands over to the linear tree"),
        new(Hubs, "Bound the current where rows bound both parts of a sum of products with one entry, as at a bus"),
        new(Rows, "Narrow magnitudes and angles by the rows and cones, in closed form"),
        new(Cycles, "Narrow angles and ratios of magnitudes around cycles"),
        new(Optimization, "Narrow magnitudes and angles by optimising them over the relaxation"),
        new(Neighbourhoods, "Where that gains more for its work, optimise over a few nearby entries and price the rest"),
        new(NodeOptimization, "Optimise also at the nodes where branching has gained little"),
        new(Centre, "Start those optimisations from the analytic centre of the relaxation, which is found once for several"),
        new(Reliability, "Choose among the entries to branch on by pseudo-costs and strong branching"),
    ];
}
