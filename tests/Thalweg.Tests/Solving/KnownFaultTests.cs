using System.Globalization;
using static Thalweg.Expr;
using static Thalweg.Tests.Solving.Solves;

namespace Thalweg.Tests.Solving;

/// <summary>
/// Models that solvers have got wrong, and their neighbours. Each runs with presolve and heuristics, and without.
/// </summary>
public class KnownFaultTests
{
    private const double Infinity = double.PositiveInfinity;

    private readonly Model _model = new();

    [Fact]
    public void An_unbounded_integer_under_a_square_keeps_its_small_optimum()
    {
        Variable x = _model.Continuous("x", 0, 10), y = _model.Integer("y", 0);
        _model.Add(y * y >= (2 * x) + 1.5);
        _model.Minimize(x + y);
        Assert.Equal([0, 2], AssertAlways(2).Values.Select(value => Math.Round(value, 3)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_free_variable_outside_a_disc_is_unbounded(double direction)
    {
        Variable x = _model.Continuous("x");
        _model.Add(x * x >= 1);
        _model.Minimize(direction * x);
        AssertAlways(SolveStatus.Unbounded);
    }

    [Fact]
    public void An_unbounded_relaxation_of_a_bounded_model_is_not_called_unbounded()
    {
        Variable x = _model.Continuous("x"), y = _model.Continuous("y");
        _model.Minimize(Pow(x, 4) + Pow(y, 2) - (2 * x * y));
        AssertAlways(-0.25);
    }

    [Fact]
    public void An_unbounded_direction_of_an_infeasible_model_is_not_called_unbounded()
    {
        Variable x = _model.Continuous("x"), y = _model.Continuous("y", -3, 3), n = _model.Integer("n", -3, 3);
        _model.Add(y * y == 2);
        _model.Add(y == n);
        _model.Minimize(x);
        AssertAlways(SolveStatus.Infeasible);
    }

    [Fact]
    public void A_slowly_falling_objective_is_never_called_optimal()
    {
        _model.Minimize(-Log(_model.Continuous("x", 1)));
        Assert.NotEqual(SolveStatus.Optimal, _model.Solve(Without() with { NodeLimit = 2000 }).Status);
    }

    [Fact]
    public void A_sine_of_an_unbounded_variable_is_feasible()
    {
        Variable x = _model.Continuous("x", 0), y = _model.Continuous("y", 0);
        _model.Add(Sin(x) + y >= 1);
        _model.Minimize(x + y);
        AssertAlways(1);
    }

    [Fact]
    public void A_product_with_an_unbounded_integer_reaches_its_optimum()
    {
        Variable x = _model.Integer("x", 0), y = _model.Binary("y");
        _model.Add(x * y <= 10);
        _model.Maximize((x * y) - y);
        AssertAlways(9);
    }

    [Fact]
    public void Integers_between_an_exponential_and_a_sine_reach_the_global_optimum()
    {
        Variable x = _model.Integer("x", 0, 4), y = _model.Integer("y", 0, 4);
        _model.Add(Exp(x - 2) - 1.5 <= y);
        _model.Add(y <= Pow(Sin(x), 2) + 2);
        _model.Maximize(x + Math.PI);
        AssertAlways(3 + Math.PI);
    }

    [Theory]
    [InlineData(2, 3, 32)]
    [InlineData(-3, -2, 32)]
    [InlineData(-3, 2, 0)]
    public void The_bound_on_a_fourth_power_does_not_stall(double lower, double upper, double optimum)
    {
        _model.Minimize(2 * Pow(_model.Continuous("h", lower, upper), 4));
        AssertAlways(optimum);
    }

    [Fact]
    public void A_logarithm_needs_no_invented_bounds()
    {
        Variable t = _model.Continuous("t"), x = _model.Continuous("x", upper: 2);
        _model.Add(t <= Log(x));
        _model.Maximize(t);
        AssertAlways(Math.Log(2));
    }

    [Fact]
    public void Zero_over_zero_is_outside_the_domain()
    {
        double[] b = [1, 12.2, 15.2, 9.1, 15.2, 15.2];
        Variable[] x = _model.BinaryArray("x", b.Length);
        _model.Maximize(Sum(x.Zip(b, (v, c) => c * v)) / Sum(x.Zip(b, (v, c) => v / c)));
        AssertAlways(231.04);
    }

    [Fact]
    public void A_fractional_power_is_not_differentiated_at_the_default_start()
    {
        _model.Minimize(Pow(_model.Continuous("x", 0.5, 1), 0.6));
        AssertAlways(0.659754);
        Assert.Equal(0.659754, _model.Solve(new() { Algorithm = Algorithm.Local }).Objective!.Value, 1e-6);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(6)]
    [InlineData(7)]
    public void A_sum_of_squares_of_unbounded_integers_is_solved(int count)
    {
        Variable[] x = _model.IntegerArray("x", count, 0);
        _model.Add(Sum(x) >= 4);
        _model.Minimize(Sum(x, v => v * v));
        AssertAlways(4);
    }

    [Fact]
    public void A_cancelled_quotient_keeps_its_pole()
    {
        Variable x = _model.Integer("x", 0, 5);
        _model.Minimize(x + (x / x));
        AssertAlways(2);
    }

    [Fact]
    public void A_cancelled_logarithm_or_root_keeps_its_domain()
    {
        Variable x = _model.Continuous("x", -5, 5), y = _model.Continuous("y", -5, 5), z = _model.Continuous("z", -5, 5);
        _model.Minimize(Exp(Log(x - 1)) + Pow(Sqrt(y), 2) + z + (0 * Acos(z)));
        AssertAlways(-1);
    }

    [Theory]
    [InlineData(1e-12)]
    [InlineData(1e-20)]
    public void A_tiny_offset_keeps_zero_inside_a_logarithm_or_divisor(double offset)
    {
        Variable x = _model.Continuous("x", 0, 1), y = _model.Continuous("y", 0, 1), n = _model.Integer("n", 0, 3);
        _model.Add(x + y >= 1);
        _model.Minimize(Log(x + offset) + (2 * Log(y + offset)) + (n / (n + offset)));
        AssertAlways(2 * Math.Log(offset));
    }

    [Theory]
    [InlineData(-400)]
    [InlineData(-Infinity)]
    public void A_sum_of_exponentials_may_be_tiny_under_a_logarithm(double lower)
    {
        Variable x = _model.Integer("x", lower), y = _model.Integer("y", lower);
        _model.Add(x + y >= -61);
        _model.Minimize(Log(Exp(x) + Exp(y)));
        AssertAlways(Math.Log(Math.Exp(-30) + Math.Exp(-31)));
    }

    [Fact]
    public void An_integer_point_on_a_pole_is_resolved()
    {
        Variable x = _model.Integer("x", 0, 4), y = _model.Integer("y", -2, 2);
        _model.Minimize(-Pow(Max(x, 0.75 * y), -2));
        AssertAlways(-16.0 / 9);
    }

    [Fact]
    public void The_kink_of_abs_at_a_bound_gives_no_false_tangent()
    {
        Variable x = _model.Continuous("x", 0, 10), y = _model.Integer("y", -2, 0);
        _model.Minimize(Log(Exp(-Abs(x)) + Exp(y)) + (0.2 * x) - (0.6 * y));
        AssertAlways(0.100402);
    }

    [Fact]
    public void A_small_circle_far_from_the_origin_keeps_its_radius()
    {
        Variable x = _model.Continuous("x", 0, 2e6), y = _model.Integer("y", -5, 5);
        _model.Add((x * x) - (2e6 * x) + (y * y) + 1e12 <= 0.5);
        _model.Minimize(x - 1e6);
        Assert.True(_model.Solve(Without() with { NodeLimit = 100 }).Bound <= -Math.Sqrt(0.5));
    }

    [Theory]
    [InlineData(5e-7, SolveStatus.Optimal)]
    [InlineData(1e-4, SolveStatus.Infeasible)]
    public void Infeasibility_is_declared_only_beyond_the_tolerance(double excess, SolveStatus status)
    {
        Variable x = _model.Continuous("x", -Infinity, Infinity), y = _model.Continuous("y");
        _model.Add(x + y == 1);
        _model.Add(x - y == 0);
        _model.Add((x * x) + (y * y) == 0.5 - excess);
        _model.Minimize(x);
        AssertAlways(status);
    }

    [Theory]
    [InlineData("Minimize\n obj: - [ x ^ 2 ] / 2\nBounds\n x <= 40\nEnd\n", -800)]
    [InlineData(
        "Maximize\n obj: [\n2\nx\n*\ny\n]\n/\n2\nSubject To\n c: [ 2 x * y ] <= 3.5\nBounds\n x <= 4\n y <= 4\nEnd\n", 1.75)]
    [InlineData("Minimize\n obj: x\nSubject To\n c: x - 1.5 >= 2\nEnd\n", 3.5)]
    public void LP_files_give_the_same_answer_in_any_locale(string text, double optimum)
    {
        string path = Path.Combine(Path.GetTempPath(), $"{Guid.NewGuid():N}.lp");
        CultureInfo culture = CultureInfo.CurrentCulture;
        try
        {
            File.WriteAllText(path, text);
            AssertOptimum(optimum, ModelFile.Read(path));
            CultureInfo.CurrentCulture = new("de-DE");
            AssertOptimum(optimum, ModelFile.Read(path));
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
            File.Delete(path);
        }
    }

    private SolveResult AssertAlways(double optimum)
    {
        AssertOptimum(optimum, _model, Without("presolve", "heuristics", "structure.convex-problem", "highs"));
        return AssertOptimum(optimum, _model);
    }

    private void AssertAlways(SolveStatus status)
    {
        Assert.Equal(status, _model.Solve(Without()).Status);
        Assert.Equal(status, _model.Solve(Without("presolve", "heuristics")).Status);
    }
}
