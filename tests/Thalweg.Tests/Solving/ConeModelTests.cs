using System.Numerics;
using Thalweg.Solving;
using static Thalweg.Tests.Solving.Solves;

namespace Thalweg.Tests.Solving;

public class ConeModelTests
{
    [Fact]
    public void A_symmetric_variable_finds_the_least_eigenvalue_and_its_dual()
    {
        var model = new Model();
        SymmetricMatrix x = model.Symmetric("X", 3);
        model.AddSemidefinite(x);
        Constraint trace = model.Add(x.Trace == 1);
        model.Minimize(x.Inner(new(new double[,] { { 2, -1, 0 }, { -1, 2, -1 }, { 0, -1, 2 } })));
        SolveResult result = AssertOptimum(2 - Math.Sqrt(2), model);
        Assert.Equal(0.5, result[x][1, 1], 1e-2);
        Assert.Equal(result[x[2, 0]], result[x][0, 2]);
        Assert.Equal(2 - Math.Sqrt(2), result.Duals![trace], 1e-5);
    }

    [Fact]
    public void A_hermitian_variable_finds_the_largest_eigenvalue()
    {
        var model = new Model();
        HermitianMatrix w = model.Hermitian("W", 2);
        model.AddSemidefinite(w);
        model.Add(w.Trace == 1);
        model.Maximize(w.Inner(new(new Complex[,] { { 1, new(3, 4) }, { new(3, -4), 1 } })));
        SolveResult result = AssertOptimum(6, model);
        Assert.Equal(0, (result[w][0, 1] - new Complex(0.3, 0.4)).Magnitude, 1e-2);
        Assert.Equal(Complex.Conjugate(result[w[0, 1]]), result[w][1, 0]);
    }

    [Fact]
    public void Matrices_that_cannot_be_had_are_refused()
    {
        var model = new Model();
        ArgumentException refusal = Assert.ThrowsAny<ArgumentException>(() => model.Symmetric("X", 1_000_000));
        Assert.Contains("500000500000 variables", refusal.Message);
        Assert.Empty(model.Variables);
        Assert.Throws<ArgumentException>(() => new SymmetricMatrix(new double[,] { { 1, 2 }, { 3, 1 } }));
        Assert.Throws<ArgumentException>(() => new HermitianMatrix(new Complex[,] { { Complex.ImaginaryOne } }));
        Assert.Throws<ArgumentException>(() => SymmetricMatrix.Identity(2) + SymmetricMatrix.Identity(3));
        Assert.Throws<ArgumentOutOfRangeException>(() => SymmetricMatrix.Identity(2)[0, 2]);
    }

    [Fact]
    public void Entries_need_not_be_affine()
    {
        // The matrix asks for x y >= 2 only once its determinant is multiplied out.
        var model = new Model();
        (Variable x, Variable y) = (model.Continuous("x", 0, 5), model.Continuous("y", 0, 5));
        model.AddSemidefinite(new SymmetricMatrix(3, [(0, 0, (x * y) + 1), (1, 0, 1), (1, 1, 1), (2, 0, 1), (2, 2, 0.5)]));
        model.AddSecondOrderCone(Expr.Sqrt(y) + 10, [x * x, y]);
        model.Minimize(x + (2 * y));
        AssertOptimum(4, model, Without() with { DebugSolution = [2, 1] });
        Assert.Equal(4, model.Solve(Without() with { Algorithm = Algorithm.Local }).Objective!.Value, 1e-4);
    }

    [Theory]
    [InlineData(Algorithm.Automatic)]
    [InlineData(Algorithm.Spatial)]
    [InlineData(Algorithm.Oa)]
    [InlineData(Algorithm.LpNlp)]
    [InlineData(Algorithm.Benders)]
    [InlineData(Algorithm.Local)]
    public void Independent_cones_of_every_kind_are_all_enforced(Algorithm algorithm)
    {
        var model = new Model();
        (Variable[] x, Variable[] y) = (model.ContinuousArray("x", 4), model.ContinuousArray("y", 4));
        model.AddSecondOrderCone(x[0], [y[0] - 1, 1, y[0] + 1]);
        model.AddRotatedCone(x[1], y[1], [2]);
        model.AddExponentialCone(x[2], y[2], 1);
        model.AddPowerCone(x[3], y[3], 2, 0.5);
        model.Minimize(Expr.Sum(x) + (2 * y[1]) + y[3]);
        SolveResult result = model.Solve(Without() with { Algorithm = algorithm });
        Assert.Equal(algorithm == Algorithm.Local ? SolveStatus.Unproven : SolveStatus.Optimal, result.Status);
        Assert.Equal(Math.Sqrt(3) + 4 + Math.E + 4, result.Objective!.Value, 2e-3);
    }

    [Fact]
    public void An_algorithm_that_cannot_take_cones_says_so()
    {
        var model = new Model();
        ConeConstraint cone = model.AddSecondOrderCone(model.Integer("n", 0, 9), [1.5], "reach");
        SolveOptions options = Without() with { Algorithm = Algorithm.NlpBb };
        Assert.Contains("'reach'", Assert.Throws<NotSupportedException>(() => model.Solve(options)).Message);
        Assert.True(model.Remove(cone));
        AssertOptimum(0, model, options);
    }

    [Fact]
    public void Symmetry_does_not_swap_variables_that_a_cone_tells_apart()
    {
        foreach (int dear in (int[])[0, 1, 2])
        {
            var model = new Model();
            Variable[] x = model.IntegerArray("x", 3, 0, 5);
            model.AddSecondOrderCone(5.5, x.Select((variable, j) => (j == dear ? 6 : 1) * variable));
            model.Maximize(Expr.Sum(x));
            AssertOptimum(7, model, Without("presolve"));
        }
    }

    [Fact]
    public void A_mixed_integer_model_can_be_unbounded_along_a_cone()
    {
        var model = new Model();
        (Variable t, Variable n) = (model.Continuous("t"), model.Integer("n"));
        model.AddSecondOrderCone(t, [n, 1]);
        model.Minimize(t - (2 * n));
        Assert.Equal(SolveStatus.Unbounded, model.Solve(Without()).Status);
    }

    [Fact]
    public void The_continuous_relaxation_keeps_the_cones()
    {
        var model = new Model();
        Variable[] x = model.IntegerArray("x", 2);
        model.AddSecondOrderCone(2.5, x);
        model.Maximize((3 * x[0]) + (4 * x[1]));
        AssertOptimum(11, model);
        foreach (RootRelaxation relaxation in (RootRelaxation[])[RootRelaxation.Continuous, RootRelaxation.Mccormick])
        {
            Assert.Equal(12.5, new RootBounds(model, Without(), CancellationToken.None).Compute(relaxation).Bound, 1e-4);
        }
    }
}
