using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Search.Branching;
using Thalweg.Search.Cuts;
using Thalweg.Search.Propagation;
using Thalweg.Search.Relaxations;

namespace Thalweg.Solving;

/// <summary>Puts together the methods that a worker runs.</summary>
internal static class Strategies
{
    public static IReadOnlyList<MethodSwitch> Methods { get; } =
    [
        new("propagation", "All tightening of bounds in the tree"),
        new("propagation.constraints", "Carry bounds through the rows, the terms and the objective's cut-off"),
        new("propagation.reduced-costs", "Tighten bounds by the reduced costs of the root and of each node"),
        new("propagation.optimization", "Minimise and maximise the arguments of nonconvex terms over the relaxation"),
        new("cuts", "All cuts but the estimators of nonlinear terms, without which nothing converges"),
        new("cuts.pool", "Bring back earlier cuts when they are violated again"),
        new("cuts.perspective", "Strengthen the tangents of convex terms that a binary switches off"),
        new("cuts.rlt", "Multiply linear rows by the bounds of variables whose products have columns"),
        new("cuts.lifted-tangents", "Use the bounds of a product, as well as those of its factors"),
        new("cuts.odd-cycle", "Cut odd cycles in the graph of products"),
        new("cuts.minors", "Keep the 2 x 2 minors of the matrix of products nonnegative"),
        new("cuts.eigenvector", "Cut negative eigenvalues of dense blocks of the matrix of products"),
        new("cuts.vertex-envelopes", "Use the envelopes of multilinear products and of small edge-concave quadratics"),
        new("cuts.matrices", "Cut several negative eigenvalues of a semidefinite constraint at once"),
        new(DualCuts.Name, "Turn the duals of conic solves at the root and at integral points into cuts"),
        .. IntegerCuts.Methods,
        .. Heuristics.Methods,
        new("branching.strong", "Try both parts of a split while its pseudo-costs are unreliable"),
        new(SecondOpinion.Name, "Ask HiGHS about a relaxation on which the simplex fails"),
    ];

    public static Strategy Spatial(Formulation formulation, MethodLog log)
    {
        T[] Enabled<T>(params T[] methods)
            where T : ISearchMethod => Array.FindAll(methods, method => log[method.Name].Enabled);

        return new(
            Enabled<IPropagator>(new ReducedCostPropagator(), new OptimizationPropagator(formulation)),
            [
                new EstimatorSeparator(),
                .. Enabled(
                    [new PoolSeparator(), .. NonlinearSeparators(formulation), .. IntegerCuts.Separators(formulation, log)]),
            ],
            Enabled(Heuristics.Create(formulation)),
            [new OrderedSetBranching(), new ReliabilityBranching(formulation)],
            Enabled(IntegerCuts.Learners(formulation)));
    }

    private static ISeparator[] NonlinearSeparators(Formulation formulation)
    {
        var products = new ProductTable(formulation);
        return
        [
            new MatrixSeparator(formulation), new PerspectiveSeparator(formulation), new LiftedTangentSeparator(formulation),
            new RltSeparator(formulation, products),
            new OddCycleSeparator(formulation, products), new MinorSeparator(formulation, products),
            new EigenvectorSeparator(formulation, products),
            new VertexEnvelopeSeparator(formulation, products),
        ];
    }
}
