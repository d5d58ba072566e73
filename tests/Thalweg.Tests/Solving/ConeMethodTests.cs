using Thalweg.Expressions;
using Thalweg.Modeling;
using Thalweg.Numerics;
using Thalweg.Presolve;
using Thalweg.Search;
using Thalweg.Search.Relaxations;
using Thalweg.Solving;
using static Thalweg.Tests.Solving.Solves;

namespace Thalweg.Tests.Solving;

/// <summary>The methods for mixed-integer conic models, each with it and without it.</summary>
public class ConeMethodTests
{
    private readonly Model _model = new();

    [Fact]
    public void The_envelope_of_a_binary_norm_closes_the_gap_at_the_root()
    {
        (Variable[] x, Variable t) = (_model.BinaryArray("x", 4), _model.Continuous("t"));
        _model.AddSecondOrderCone(t, x);
        _model.Maximize((0.9 * x[0]) + (0.3 * Expr.Sum(x)) - t);
        Assert.Equal(0.2, Relaxed().Bound, 1e-6);
        Assert.Equal(1.2 - Math.Sqrt(1 - (3 * 0.3 * 0.3)), Relaxed("structure.binary-norms").Bound, 1e-4);
    }

    [Fact]
    public void A_switched_logarithm_loses_its_big_m()
    {
        (Variable x, Variable y, Variable z) = (_model.Continuous("x", 0), _model.Continuous("y", 0), _model.Continuous("z"));
        Variable on = _model.Binary("on");
        _model.AddExponentialCone(1 + x, 1, z);
        _model.Add(y <= z + 1 - on);
        _model.Add(x <= 10 * on);
        _model.Add(y <= 2 * on);
        _model.Maximize((5 * y) - x - (3 * on));
        double RootBound(params string[] off) => _model.Solve(
            Without(["cuts", "heuristics", "propagation", "branching.strong", .. off]) with { NodeLimit = 1 }).RootBound;
        Assert.InRange(RootBound(), 1, 2);
        Assert.InRange(RootBound("presolve.implied-coefficients"), 2.5, 9);
        Assert.InRange(RootBound("presolve.cone-dual"), 2.5, 9);
        AssertOptimum((5 * Math.Log(5)) - 7, _model);
    }

    [Fact]
    public void A_square_that_is_written_as_a_norm_becomes_a_rotated_cone()
    {
        (Variable x, Variable t) = (_model.Continuous("x"), _model.Continuous("t"));
        _model.AddSecondOrderCone(t + 1, [2 * x, t - 1]);
        _model.Minimize(t - (200 * x));
        Assert.Equal(ConeKind.Rotated, Assert.Single(Presolved().Cones).Kind);
        Assert.Equal(ConeKind.SecondOrder, Assert.Single(Presolved("presolve.cone-rotation").Cones).Kind);
        AssertOptimum(-10_000, _model);
    }

    [Fact]
    public void Cones_at_their_tips_become_rows()
    {
        (Variable[] x, Variable off) = (_model.ContinuousArray("x", 4, -1, 1), _model.Continuous("off", 0, 0));
        _model.AddRotatedCone(off, 1e6, [x[0]]);
        _model.AddPowerCone(off, 1, x[1], 0.1);
        _model.AddExponentialCone(1, off, x[2]);
        _model.AddSemidefinite(new SymmetricMatrix(3, [(0, 0, off), (2, 0, x[3]), (1, 1, 1), (2, 2, 1e6)]));
        _model.Maximize(Expr.Sum(x));
        Assert.Empty(Presolved().Cones);
        Assert.Equal(4, Presolved("presolve.cones").Cones.Length);
        AssertOptimum(0, _model);
    }

    [Fact]
    public void A_cone_bounds_its_entries()
    {
        Variable[] n = _model.IntegerArray("n", 2);
        _model.AddSecondOrderCone(3.5, [n[0], 2 * n[1]]);
        Assert.Equal([3, 1], Presolved().Upper);
        Assert.All(Presolved("presolve.cone-bounds").Upper, upper => Assert.Equal(double.PositiveInfinity, upper));
    }

    [Fact]
    public void The_duals_of_the_conic_relaxation_give_the_root_its_bound()
    {
        // The optimum is the matrix of ones. It has six zero eigenvalues, of which a tangent there sees only one.
        const int Order = 7;
        Variable[] x = [_model.Integer("n"), .. _model.ContinuousArray("x", Order - 1)];
        _model.AddSemidefinite(new SymmetricMatrix(Order, (i, j) => i == j ? x[i] : 1));
        _model.Minimize(Expr.Sum(x));
        double FirstLinearBound(params string[] off)
        {
            (Problem problem, MethodLog log) = (Presolved(), new(off));
            Formulation formulation = Reformulator.Build(problem, log, Deadline.None)!;
            var settings = new SearchSettings(new(1e-4, 1e-6), Deadline.None, Strategies.Spatial);
            var search = new SearchState(formulation, formulation.Bounds, settings, new ProblemGate(problem), log, worker: 0);
            search.Estimators.Linearize(search.ContinuousSolver.Relaxed);
            search.Relaxation.Solve(double.PositiveInfinity);
            return search.Relaxation.SafeBound;
        }

        Assert.Equal(Order, FirstLinearBound(), 1e-5);
        Assert.InRange(FirstLinearBound("cuts.cone-duals"), 0, Order - 1);
        AssertOptimum(Order, _model);
    }

    [Fact]
    public void A_matrix_too_large_for_the_tree_is_refused_with_its_order()
    {
        Variable n = _model.Integer("n", 0, 9);
        _model.AddSemidefinite(new SymmetricMatrix(600, Enumerable.Range(0, 600).SelectMany(i =>
            new (int, int, Expr)[] { (i, i, n), (i, (i + 1) % 600, 1) })));
        _model.Minimize(n);
        SolveResult result = _model.Solve(Without());
        Assert.Equal(SolveStatus.Unproven, result.Status);
        Assert.Contains("order 600", result.Message);
    }

    private Problem Presolved(params string[] off) =>
        Presolver.Run(new Translator(new ModelSnapshot(_model)).Problem, new(new(off)), Deadline.None).Reduced!;

    private SolveResult Relaxed(params string[] off) =>
        new RootBounds(_model, Without(off), CancellationToken.None).Compute(RootRelaxation.Perspective);
}
