using System.Numerics;

namespace Thalweg.Tests.Solving;

public sealed class ConicMethodTests
{
    [Fact]
    public void The_nearest_point_of_a_ball_is_found_without_a_tree()
    {
        var model = new Model();
        (Variable x, Variable y) = (model.Continuous("x"), model.Continuous("y"));
        model.AddSecondOrderCone(1, [x, y]);
        model.Minimize(Expr.Pow(x - 3, 2) + Expr.Pow(y - 4, 2));

        SolveResult result = model.Solve();

        Assert.Equal((SolveStatus.Optimal, 0, true), (result.Status, result.Nodes, Uses(result, "conic")));
        Assert.Equal(0.6, result[x], 1e-5);
        Assert.InRange(result.Bound, 16 - 1e-6, 16);
    }

    [Theory]
    [InlineData("on")]
    [InlineData("off")]
    public void A_matrix_variable_has_the_same_optimum_with_and_without_the_dual(string setting)
    {
        const int Order = 15;
        var model = new Model();
        SymmetricMatrix matrix = model.Symmetric("X", Order);
        model.AddSemidefinite(matrix);
        Expr sum = 0;
        for (int i = 0; i < Order; i++)
        {
            model.Add(matrix[i, i] == 1);
            sum += matrix[i, (i + 1) % Order];
        }

        model.Add(matrix[0, 2] == matrix[1, 3]);
        model.Minimize(sum);

        SolveResult result = Solve(model, "conic.dual", setting);

        Assert.Equal((SolveStatus.Optimal, setting == "on"), (result.Status, Uses(result, "conic.dual")));
        Assert.Equal(-Order * Math.Cos(Math.PI / Order), result.Bound, 1e-5);
    }

    [Fact]
    public void A_hermitian_variable_is_solved_through_its_dual()
    {
        // The ring's eigenvalues are 2 cos(2 pi k / order + angle).
        const int Order = 12;
        const double Angle = 0.1;
        var ring = new Complex[Order, Order];
        for (int i = 0; i < Order; i++)
        {
            (ring[i, (i + 1) % Order], ring[(i + 1) % Order, i]) = (Complex.Exp(new(0, Angle)), Complex.Exp(new(0, -Angle)));
        }

        var model = new Model();
        HermitianMatrix matrix = model.Hermitian("W", Order);
        model.AddSemidefinite(matrix);
        model.Add(matrix.Trace == 1);
        model.Maximize(matrix.Inner(new(ring)));

        SolveResult result = model.Solve();

        Assert.Equal((SolveStatus.Optimal, true), (result.Status, Uses(result, "conic.dual")));
        Assert.Equal(2 * Math.Cos(Angle), result.Bound, 1e-6);
    }

    [Theory]
    [InlineData("on")]
    [InlineData("off")]
    public void A_sparse_matrix_has_the_same_optimum_with_and_without_cliques(string setting)
    {
        SolveResult result = Solve(Path(150), "conic.cliques", setting);

        Assert.Equal((SolveStatus.Optimal, setting == "on"), (result.Status, Uses(result, "conic.cliques")));
        Assert.Equal(2 * 149, result.Bound, 1e-3);
    }

    [Fact]
    public void A_matrix_beyond_the_memory_limit_is_refused_with_its_size()
    {
        SolveResult result = Path(5000).Solve(new() { MemoryLimitMegabytes = 400 });

        Assert.Equal(SolveStatus.MemoryLimit, result.Status);
        Assert.Matches(@"would need \d+ MB", result.Message);
    }

    [Theory]
    [InlineData(1, SolveStatus.Unbounded)]
    [InlineData(-1, SolveStatus.Infeasible)]
    public void A_ray_makes_only_a_feasible_model_unbounded(double corner, SolveStatus status)
    {
        var model = new Model();
        (Variable t, Variable x, Variable y) = (model.Continuous("t"), model.Continuous("x"), model.Continuous("y"));
        model.AddSemidefinite(
            new SymmetricMatrix(3, [(0, 0, t), (1, 0, x), (1, 1, corner + x - y), (2, 2, corner - x + y), (2, 1, y)]));
        model.Maximize(t);

        Assert.Equal(status, model.Solve().Status);
    }

    [Fact]
    public void A_shallow_ray_inside_a_cone_is_a_ray()
    {
        var model = new Model();
        (Variable t, Variable x, Variable y) = (model.Continuous("t"), model.Continuous("x"), model.Continuous("y"));
        model.AddSecondOrderCone(t, [1e5 * x, y]);
        model.Maximize(x);

        SolveResult result = model.Solve(Solves.Without() with { NodeLimit = 20 });

        Assert.Equal((SolveStatus.Unbounded, 0), (result.Status, result.Nodes));
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1, 1e6)]
    [InlineData(1e-3, 1e3)]
    public void A_logarithm_that_rises_for_ever_gets_no_bound(double weight, double constant)
    {
        var model = new Model();
        (Variable x, Variable z) = (model.Continuous("x"), model.Continuous("z"));
        model.AddExponentialCone(x, 1, z);
        model.Maximize((weight * z) + constant);

        Assert.Equal(double.PositiveInfinity, model.Solve(Solves.Without() with { NodeLimit = 20 }).Bound);
    }

    [Theory]
    [InlineData("hinf1", 2.7e-5)]
    [InlineData("hinf4", 274)]
    [InlineData("hinf7", 390)]
    public void An_ill_posed_program_gets_no_bound_above_its_true_optimum(string name, double known)
    {
        SolveResult result = ModelFile.Read(SampleData.Require($"sdplib/{name}.dat-s")).Solve();

        Assert.Equal(SolveStatus.Unproven, result.Status);
        Assert.True(result.Bound <= known);
    }

    [Theory]
    [InlineData("sdplib/control3.dat-s", 13.63326623)]
    [InlineData("sdplib/qap6.dat-s", -381.4384022)]
    [InlineData("cblib/demb761.cbf", 22.310863)]
    public void A_program_that_is_hard_to_finish_is_bounded_from_below(string file, double optimum)
    {
        SolveResult result = ModelFile.Read(SampleData.Require(file)).Solve();

        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.InRange(result.Bound, optimum - (1e-4 * Math.Abs(optimum)), optimum + 1e-7);
    }

    /// <summary>The least trace of a semidefinite matrix with ones beside its diagonal, which is twice their number.</summary>
    private static Model Path(int order)
    {
        var model = new Model();
        Variable[] diagonal = [.. Enumerable.Range(0, order).Select(i => model.Continuous($"d{i}"))];
        IEnumerable<(int, int, Expr)> ones = Enumerable.Range(1, order - 1).Select(i => (i, i - 1, (Expr)1));
        var matrix = new SymmetricMatrix(order, [.. diagonal.Select((d, i) => (i, i, (Expr)d)), .. ones]);
        model.AddSemidefinite(matrix);
        model.Minimize(matrix.Trace);
        return model;
    }

    private static SolveResult Solve(Model model, string key, string value) =>
        model.Solve(new() { Settings = new Dictionary<string, string> { [key] = value } });

    private static bool Uses(SolveResult result, string method) => result.Statistics.Any(line => line.Name == method);
}
