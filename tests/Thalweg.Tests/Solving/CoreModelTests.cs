using static Thalweg.Expr;
using static Thalweg.Tests.Solving.Solves;

namespace Thalweg.Tests.Solving;

public class CoreModelTests
{
    private readonly Model _model = new();

    [Fact]
    public void A_square_bounded_from_below_is_minimised()
    {
        Variable x = _model.Continuous("x", 0, 1);
        _model.Add(x * x >= 0.5);
        _model.Minimize(x * x);
        AssertOptimum(0.5, _model);
    }

    [Fact]
    public void An_indefinite_mixed_integer_quadratic_is_solved()
    {
        double[,] q = { { -7, 3, -15, -4 }, { 3, -14, -7, -13 }, { -15, -7, 8, 7 }, { -4, -13, 7, 12 } };
        double[] c = [15, 10, -7, -4], a = [5, 1, 8, 4];
        Variable[] x = _model.ContinuousArray("x", 4, 0, 10);
        x[0].IsInteger = x[1].IsInteger = true;
        int[] all = [0, 1, 2, 3];
        _model.Add(Sum(all, i => a[i] * x[i]) == 95);
        _model.Minimize(Sum(all, i => (c[i] * x[i]) + Sum(all, j => q[i, j] * x[i] * x[j])));
        SolveResult result = AssertOptimum(-3434.270089, _model);
        Assert.Equal([8, 10, 227.0 / 112, 403.0 / 56], result.Values, (u, v) => Math.Abs(u - v) < 1e-4);
    }

    [Fact]
    public void The_six_hump_camel_with_an_integer_is_solved()
    {
        Variable x = _model.Continuous("x", -3, 3), y = _model.Integer("y", -2, 2);
        _model.Minimize(((4 - (2.1 * x * x) + (Pow(x, 4) / 3)) * x * x) + (x * y) + (((4 * y * y) - 4) * y * y));
        AssertOptimum(-0.063029, _model);
    }

    [Fact]
    public void Haverlys_pooling_problem_is_solved()
    {
        Variable a = _model.Continuous("a", 0), b = _model.Continuous("b", 0), sulphur = _model.Continuous("sulphur", 0);
        Variable[] pool = _model.ContinuousArray("pool", 2, 0), direct = _model.ContinuousArray("direct", 2, 0);
        _model.Add(a + b == Sum(pool));
        _model.Add((3 * a) + b == sulphur * Sum(pool));
        _model.Add(pool[0] + direct[0] <= 100);
        _model.Add(pool[1] + direct[1] <= 200);
        _model.Add((sulphur * pool[0]) + (2 * direct[0]) <= 2.5 * (pool[0] + direct[0]));
        _model.Add((sulphur * pool[1]) + (2 * direct[1]) <= 1.5 * (pool[1] + direct[1]));
        _model.Minimize((6 * a) + (16 * b) + (10 * Sum(direct)) - (9 * (pool[0] + direct[0])) - (15 * (pool[1] + direct[1])));
        AssertOptimum(-400, _model);
    }

    [Theory]
    [InlineData(1.9, 10, 0)]
    [InlineData(2.1, 10, 4)]
    [InlineData(2.1, double.PositiveInfinity, 4)]
    public void A_semicontinuous_variable_is_zero_or_within_its_bounds(double target, double upper, double value)
    {
        Variable x = _model.Semicontinuous("x", 4, upper);
        _model.Minimize(Pow(x - target, 2));
        Assert.Equal(value, AssertOptimum(1.9 * 1.9, _model)[x], 1e-3);
    }

    [Theory]
    [InlineData(1, 13)]
    [InlineData(2, 10)]
    public void An_ordered_set_allows_only_its_width(int type, double optimum)
    {
        Variable[] x = _model.ContinuousArray("x", 4);
        double[] targets = [3, 1, 2, -3];
        _ = type == 1 ? _model.AddSos1(x) : _model.AddSos2(x);
        _model.Minimize(Sum(x.Zip(targets, (v, t) => Pow(v - t, 2))) - (type == 1 ? 1 : 0));
        AssertOptimum(optimum, _model);
    }

    [Fact]
    public void Indicators_switch_nonlinear_constraints_on_unbounded_variables()
    {
        Variable x = _model.Continuous("x"), y = _model.Continuous("y"), left = _model.Binary("left");
        _model.AddIndicator(left, true, Pow(x + 3, 2) + (y * y) <= 1);
        _model.AddIndicator(left, false, x + y == 4);
        _model.Minimize((x * x) + (y * y));
        Assert.Equal(1, AssertOptimum(4, _model)[left]);
    }

    [Fact]
    public void A_model_can_be_changed_and_solved_again()
    {
        Variable x = _model.Continuous("x", 0, 10);
        Constraint cap = _model.Add(x * x <= 9);
        _model.Maximize(x);
        SolveResult first = AssertOptimum(3, _model);
        cap.Upper = 30;
        x.IsInteger = true;
        AssertOptimum(5, _model);
        _model.Remove(cap);
        AssertOptimum(10, _model);
        Assert.Equal(6, first[2 * x], 1e-3);
    }

    [Theory]
    [InlineData(Algorithm.Automatic)]
    [InlineData(Algorithm.Local)]
    public void Duals_give_the_rate_at_which_the_objective_follows_a_side(Algorithm algorithm)
    {
        Variable x = _model.Continuous("x"), y = _model.Continuous("y");
        Constraint disc = _model.Add((x * x) + (y * y) <= 2), slack = _model.Add(x <= 5);
        _model.Maximize(x + y);
        SolveResult result = _model.Solve(new() { Algorithm = algorithm });
        Assert.Equal(0.5, result.Duals![disc], 1e-6);
        Assert.Equal(0, result.Duals[slack], 1e-6);
    }

    [Fact]
    public void Duals_exist_for_a_linear_program_but_not_for_integers()
    {
        Variable x = _model.Continuous("x", 0), y = _model.Continuous("y", 0);
        Constraint demand = _model.Add(x + (2 * y) >= 3);
        _model.Minimize((2 * x) + (3 * y));
        Assert.Equal(1.5, AssertOptimum(4.5, _model).Duals![demand], 1e-9);
        y.IsInteger = true;
        Assert.Null(AssertOptimum(5, _model).Duals);
    }

    [Fact]
    public async Task An_asynchronous_solve_works_on_the_model_as_it_was()
    {
        Variable x = _model.Continuous("x", 0, 7);
        _model.Minimize(x * Sin(x));
        Task<SolveResult> solving = _model.SolveAsync();
        x.Upper = 1;
        Assert.Equal(-4.81447, (await solving).Objective!.Value, 1e-3);
    }

    [Fact]
    public void A_deeply_nested_expression_is_solved_without_recursion()
    {
        Expr nested = _model.Continuous("x", 1, 2), doubled = nested;
        for (int depth = 0; depth < 20_000; depth++)
        {
            nested = Abs(nested + 1e-4);
            doubled = depth < 200 ? (doubled + doubled) / 2 : doubled;
        }

        _model.Minimize(nested + doubled);
        AssertOptimum(4, _model);
    }

    [Fact]
    public void An_empty_model_is_optimal_at_zero() => AssertOptimum(0, _model);

    [Fact]
    public void An_unknown_setting_is_refused_by_name() =>
        Assert.Contains(
            "cuts.none",
            Assert.Throws<ArgumentException>(() => _model.Solve(Without("cuts.none"))).Message,
            StringComparison.Ordinal);
}
