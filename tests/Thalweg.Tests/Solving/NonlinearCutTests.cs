using Thalweg.Solving;
using static Thalweg.Expr;
using static Thalweg.Tests.Solving.Solves;

namespace Thalweg.Tests.Solving;

/// <summary>The root bound with one method and without it, all other tightening being off.</summary>
public class NonlinearCutTests
{
    private readonly Model _model = new();

    [Fact]
    public void Perspective_cuts_lift_the_bound_of_switched_squares()
    {
        double[] c = [1, 2, 3], a = [8, 6, 4];
        Variable[] x = _model.ContinuousArray("x", 3, 0, 1), y = _model.BinaryArray("y", 3);
        _model.Add(Sum(x) == 1);
        Array.ForEach([0, 1, 2], i => _model.Add(x[i] <= y[i]));
        _model.Minimize(Sum([0, 1, 2], i => (c[i] * y[i]) + (a[i] * x[i] * x[i])));
        AssertBounds("cuts.perspective", 3.9904, 6.42820, 45.0 / 7, tolerance: 0.01);
    }

    [Fact]
    public void An_extracted_diagonal_gives_perspective_cuts_on_a_dense_quadratic()
    {
        Variable[] x = _model.ContinuousArray("x", 3, 0, 1), y = _model.BinaryArray("y", 3);
        _model.Add(Sum(x) == 1);
        _model.Add(Sum(y) <= 1);
        Array.ForEach([0, 1, 2], i => _model.Add(x[i] <= y[i]));
        _model.Minimize((10 * Sum(x, v => v * v)) + (2 * ((x[0] * x[1]) + (x[0] * x[2]) + (x[1] * x[2]))));
        Assert.InRange(RootBound(Only("cuts.perspective", "structure.squares")), 3.99, 7);
        Assert.Equal(10, RootBound(Only("cuts.perspective", "structure.squares", "structure.diagonal")), 0.05);
        AssertOptimum(10, _model);
    }

    [Fact]
    public void A_lifted_tangent_uses_the_bounds_of_the_product()
    {
        Variable x = _model.Continuous("x", 1, 4), y = _model.Continuous("y", 1, 4), w = _model.Continuous("w", 2, 8);
        _model.Add(w == x * y);
        _model.Minimize(x + y - (Math.Sqrt(2) / 3 * w));
        AssertBounds("cuts.lifted-tangents", 1.02876, 1.88562, 1.88562, tolerance: 0.005, "propagation.constraints");
    }

    [Fact]
    public void Multiplying_an_equation_by_its_variables_closes_the_gap()
    {
        Variable x = _model.Continuous("x", 0, 1), y = _model.Continuous("y", 0, 1);
        _model.Add(x + y == 1);
        _model.Minimize(-((x * x) + (2 * x * y) + (y * y)));
        AssertBounds("cuts.rlt", -2, -1, -1);
    }

    [Fact]
    public void A_cone_is_found_behind_the_sign_of_its_radius()
    {
        Variable x = _model.Integer("x", 0, 3), y = _model.Integer("y", 0, 3), z = _model.Continuous("z", -2, 5);
        _model.Add((x * x) + (y * y) <= z * z);
        _model.Add(x + y >= 3);
        _model.Minimize(z);
        AssertOptimum(Math.Sqrt(5), _model);

        // The root and the two parts of one branch, of which that with z <= 0 is infeasible.
        x.IsInteger = y.IsInteger = false;
        Assert.Equal(2.12132, RootBound(Only("structure.cones") with { NodeLimit = 3 }), 1e-3);
        Assert.True(RootBound(Only() with { NodeLimit = 3 }) < 2);
    }

    [Fact]
    public void Odd_cycle_cuts_bound_the_cut_of_a_pentagon()
    {
        Variable[] x = _model.BinaryArray("x", 5);
        _model.Maximize(Sum(Enumerable.Range(0, 5), i => x[i] + x[(i + 1) % 5] - (2 * x[i] * x[(i + 1) % 5])));
        AssertBounds("cuts.odd-cycle", 5, 4, 4);
    }

    [Theory]
    [InlineData("cuts.minors", 2)]
    [InlineData("cuts.eigenvector", 4)]
    public void Semidefinite_cuts_see_that_a_multiplied_out_square_is_not_negative(string method, int size)
    {
        Variable[] x = _model.ContinuousArray("x", size, -1, 1);
        _model.Minimize(Sum(x, u => Sum(x, v => u * v)));
        AssertBounds(method, -size * (size - 1), 0, 0, tolerance: 0.05);
    }

    [Fact]
    public void The_envelope_of_an_edge_concave_quadratic_beats_those_of_its_products()
    {
        Variable[] x = _model.ContinuousArray("x", 3, -1, 1);
        _model.Minimize((x[0] * x[1]) + (x[0] * x[2]) + (x[1] * x[2]));
        AssertBounds("cuts.vertex-envelopes", -3, -1, -1);
    }

    [Fact]
    public void The_envelope_of_a_trilinear_product_beats_two_bilinear_steps()
    {
        Variable x = _model.Continuous("x", 1, 3), y = _model.Continuous("y", 1, 4), z = _model.Continuous("z", 1, 5);
        _model.Add(x == 2);
        _model.Add(y == 2.5);
        _model.Add(z == 3);
        _model.Minimize(x * y * z);
        double plain = RootBound(Only()), envelope = RootBound(Only("cuts.vertex-envelopes"));
        Assert.InRange(envelope, plain + 0.4, 15);
    }

    [Fact]
    public void Logarithms_bound_a_signomial_better_than_its_products()
    {
        Variable[] x = _model.ContinuousArray("x", 4, 1, 10);
        _model.Minimize((500 * Pow(x[0], -0.5) * Pow(x[1], -0.7) * Pow(x[2], -0.3) * Pow(x[3], -0.4)) + Sum(x));
        double optimum = _model.Solve(Without()).Objective!.Value;
        Assert.Equal(optimum, RootBound(Only("structure.signomials")), 0.01 * optimum);
        Assert.True(RootBound(Only()) < 0.9 * optimum);
    }

    [Fact]
    public void A_quotient_is_bounded_better_when_multiplied_back()
    {
        Variable x = _model.Continuous("x", 1, 10), y = _model.Continuous("y", 1, 10);
        _model.Add(x / y <= 2);
        _model.Maximize(x - (2 * y));
        Assert.True(RootBound(Only("propagation.constraints")) > 1);
        Assert.Equal(0, RootBound(Only("structure.quotients", "propagation.constraints")), 1e-4);
    }

    [Fact]
    public void Products_of_assignment_rows_settle_a_small_quadratic_assignment()
    {
        const int Size = 5;
        var random = new Random(3);
        Variable[,] x = _model.BinaryMatrix("x", Size, Size);
        int[] all = [.. Enumerable.Range(0, Size)];
        Array.ForEach(all, i => _model.Add(Sum(all, j => x[i, j]) == 1));
        Array.ForEach(all, j => _model.Add(Sum(all, i => x[i, j]) == 1));
        int[] flows = [.. Enumerable.Range(0, Size * Size).Select(_ => random.Next(1, 9))];
        _model.Minimize(Sum(all, i => Sum(all.Where(k => k != i), k =>
            Sum(all, j => Sum(all.Where(l => l != j), l => flows[(i * Size) + k] * Math.Abs(j - l) * x[i, j] * x[k, l])))));
        double optimum = _model.Solve(Without("structure.assignment")).Objective!.Value;
        AssertBounds("structure.assignment", 0, optimum, optimum);
    }

    /// <summary>Options under which only these methods run, and only the root is solved.</summary>
    private static SolveOptions Only(params string[] methods) =>
        Without([.. Settings.All.Select(method => method.Name)
            .Where(name => !methods.Any(on => on == name || on.Split('.')[0] == name))])
            with
        { NodeLimit = 1 };

    private double RootBound(SolveOptions options) => _model.Solve(options).Bound;

    private void AssertBounds(
        string method, double without, double with, double optimum, double tolerance = 1e-3, params string[] needed)
    {
        Assert.Equal(without, RootBound(Only(needed)), tolerance);
        Assert.Equal(with, RootBound(Only([method, .. needed])), tolerance + (1e-4 * Math.Abs(with)));
        AssertOptimum(optimum, _model);
    }
}
