using Thalweg.Expressions;
using Thalweg.Modeling;
using Thalweg.Numerics;
using Thalweg.Presolve;
using Thalweg.Solving;

namespace Thalweg.Tests.Presolve;

/// <summary>Each reduction on a model made for it: with it alone, and with nothing but the removal of fixed variables.</summary>
public class ReductionTests
{
    private const double Infinity = double.PositiveInfinity;

    private readonly Model _model = new();

    private Problem Original => new Translator(new ModelSnapshot(_model)).Problem;

    [Fact]
    public void Fixed_variables_become_constants_inside_operations()
    {
        Variable x = Real(2, 2), y = Real(0, 5);
        _model.Minimize((x * y) + Expr.Pow(x, 3));
        PresolveResult result = Only();
        Assert.True(result.Reduced is { IsLinear: true, VariableCount: 1, Objective.Constant: 8 });
        Assert.Equal([2, 4], result.Postsolve([4]));
        Assert.Equal([double.NaN], result.Project([2, double.NaN]));
        Assert.Equal(2, Presolver.Run(Original, new(new("presolve")), Deadline.None).Reduced!.VariableCount);
    }

    [Fact]
    public void Singleton_redundant_and_forcing_rows_go()
    {
        Variable x = Real(0, 9), y = Real(0, 9), u = Real(0, 9), v = Real(-9, 9);
        _model.Add(2 * x <= 6);
        _model.Add(x + y <= 12);
        _model.Add(u + (v * v) <= 0);
        Problem reduced = Changed("rows").Reduced!;
        Assert.Empty(reduced.Rows);
        Assert.Equal([3, 9], reduced.Upper);
    }

    [Fact]
    public void A_dropped_row_leaves_its_domain_behind()
    {
        Variable x = Real(-5, 5), y = Real(-5, 5);
        _model.Add(Expr.Sqrt(x + y) >= -1);
        Problem reduced = Changed("rows").Reduced!;
        Assert.True(reduced is { IsLinear: true, Rows: [{ Lower: 0, Upper: Infinity }] });
    }

    [Fact]
    public void Opposite_inequalities_become_one_equation()
    {
        Variable x = Real(0, 9), y = Real(0, 9);
        _model.Add(x + (2 * y) <= 4);
        _model.Add((-3 * x) - (6 * y) <= -12);
        Assert.True(Changed("parallel-rows").Reduced!.Rows is [{ Lower: -12, Upper: -12 }]);
    }

    [Fact]
    public void A_variable_in_no_row_goes_to_its_best_bound_if_that_is_finite()
    {
        _model.Minimize(Real(1, 4) - Real(1, 4) - Real(0, Infinity));
        Assert.Equal([1, 4, 7], Changed("empty-columns").Postsolve([7]));
    }

    [Fact]
    public void Propagation_rounds_integers_and_keeps_continuous_bounds_only_when_asked()
    {
        Variable n = _model.Integer("n", 0, 100), x = Real(1, 100);
        _model.Add((n * n) + Expr.Exp(x) <= 20);
        Assert.Equal([4, 100], Changed("propagation").Reduced!.Upper);
        Assert.Equal(Math.Log(20), Changed("bounds").Reduced!.Upper[1], 1e-9);
    }

    [Fact]
    public void The_objective_variable_is_substituted_and_recomputed()
    {
        Variable t = Real(-Infinity, Infinity), x = Real(-3, 3);
        _model.Add(2 * t >= (x * x) + 6);
        _model.Minimize(t);
        PresolveResult result = Changed("singleton-columns");
        Assert.True(result.Reduced is { VariableCount: 1, Rows: [], Objective.Constant: 3 });
        Assert.Equal([5, 2], result.Postsolve([2]));
    }

    [Fact]
    public void An_objective_variable_whose_bound_may_bind_stays()
    {
        Variable t = Real(1, Infinity), x = Real(-3, 3);
        _model.Add(t >= x * x);
        _model.Minimize(t);
        Assert.Equal(2, Only("singleton-columns").Reduced!.VariableCount);
    }

    [Fact]
    public void A_slack_becomes_the_sides_of_its_row()
    {
        Variable x = Real(0, 9), y = Real(0, 9), slack = Real(0, 2);
        _model.Add((x * y) + slack == 5);
        PresolveResult result = Changed("singleton-columns");
        Assert.True(result.Reduced!.Rows is [{ Lower: 3, Upper: 5 }]);
        Assert.Equal([2, 2, 1], result.Postsolve([2, 2]));
    }

    [Fact]
    public void A_doubleton_passes_its_bounds_on_and_spares_the_integer()
    {
        Variable x = Real(0, 7), n = _model.Integer("n", 0, 9);
        _model.Add(x - (2 * n) == 1);
        _model.Minimize(Expr.Sin(x));
        PresolveResult result = Changed("doubletons");
        Assert.True(result.Reduced is { IsInteger: [true], Upper: [3], Rows: [] });
        Assert.Equal([5, 2], result.Postsolve([2]));
    }

    [Fact]
    public void A_doubleton_with_a_tiny_pivot_stays()
    {
        _model.Add((1e-7 * Real(0, 1e9)) + Real(0, 9) == 1);
        Assert.Single(Only("doubletons").Reduced!.Rows);
    }

    [Fact]
    public void An_implied_free_variable_is_substituted_into_its_other_rows()
    {
        Variable total = Real(0, Infinity), x = Real(0, 9), y = Real(0, 9), z = Real(0, 9);
        _model.Add(total == x + y);
        _model.Add(total + z <= 10);
        PresolveResult result = Changed("free-columns");
        Assert.True(result.Reduced!.Rows is [{ Body.Count: 3, Upper: 10 }]);
        Assert.Equal([3, 1, 2, 4], result.Postsolve([1, 2, 4]));
    }

    [Fact]
    public void Dual_fixing_follows_monotone_operations_and_stops_at_a_domain()
    {
        Variable x = Real(1, 5), y = Real(-3, 3), z = Real(-1, 4);
        _model.Add(Expr.Exp(x) + (y * y) + Expr.Sqrt(z) <= 20);
        _model.Minimize(Expr.Log(x));
        Assert.Equal([1, 2, 3], Changed("dual").Postsolve([2, 3]));
    }

    [Fact]
    public void A_costless_unbounded_variable_takes_its_rows_along()
    {
        Variable x = Real(-3, 3), y = _model.Integer("y", 0, Infinity);
        _model.Add(y >= x * x);
        _model.Add(y + x >= 4);
        _model.Minimize(Expr.Sin(x));
        PresolveResult result = Changed("dual");
        Assert.Empty(result.Reduced!.Rows);
        Assert.Equal([2.5, 7], result.Postsolve([2.5]));
    }

    [Fact]
    public void A_concave_variable_becomes_a_binary_and_a_convex_one_does_not()
    {
        Variable x = Real(2, 6), y = Real(0, 1);
        _model.Minimize((x * y) - (x * x) + (y * y));
        PresolveResult result = Changed("concave");
        Assert.Equal([true, false], result.Reduced!.IsInteger);
        Assert.Equal([6, 0.5], result.Postsolve([1, 0.5]));
        Assert.Equal([1, 0.5], result.Project([6, 0.5]));
        Assert.Equal(-32.75, Points.ValueAt(result.Reduced, [1, 0.5]));
    }

    [Fact]
    public void A_big_M_shrinks_to_the_range_of_a_nonlinear_body()
    {
        Variable x = Real(-3, 3), on = _model.Binary("on");
        _model.Add((x * x) - (1e6 * on) <= 1);
        Assert.True(Changed("coefficients").Reduced!.Rows is [{ Body.Coefficients: [-8, 1], Upper: 1 }]);
    }

    [Fact]
    public void Functions_of_one_binary_become_linear()
    {
        Variable b = _model.Binary("b");
        _model.Minimize(Expr.Pow(b, 3) + Expr.Pow(b + 2, 2));
        Assert.True(Changed("binary-functions").Reduced is { IsLinear: true, Objective: { Coefficients: [6], Constant: 4 } });
    }

    [Fact]
    public void An_argument_that_sums_integers_is_integer()
    {
        Variable x = Real(0, 9.5), half = Real(0, 9), a = _model.Binary("a"), b = _model.Binary("b");
        _model.Add(x == (2 * a) + (3 * b));
        _model.Add(2 * half == a + b);
        _model.Minimize(x * half);
        Assert.Equal([true, false, true, true], Changed("implied-integers").Reduced!.IsInteger);
    }

    [Fact]
    public void Probing_fixes_a_binary_through_a_nonlinear_row_and_links_two_others()
    {
        Variable x = Real(0, 10), a = _model.Binary("a"), b = _model.Binary("b"), c = _model.Binary("c");
        _model.Add(x >= 3 * a);
        _model.Add((x * x) + (96 * a) <= 100);
        _model.Add(b + c <= 1);
        _model.Add((2 * b) + c >= 1);
        PresolveResult result = Changed("probing");
        Assert.Equal([5, 0, 1, 0], result.Postsolve([5, 1, 0]));
        Assert.Contains(result.Reduced!.Rows, row => row is { IsEquality: true, Body.Nodes: [1, 2] });
    }

    [Fact]
    public void A_zero_inside_a_set_of_width_two_still_separates_its_neighbours()
    {
        Problem problem =
            new(new(5, []), new double[5], [0, 1, 1, 0, 1], new bool[5], LinearForm.Zero, [], [new(2, [0, 1, 2, 3, 4])]);
        Problem reduced = Presolver.Run(problem, Switches("ordered-sets"), Deadline.None).Reduced!;
        Assert.Equal([1, 1, 0, 1], reduced.Upper);
        Assert.Equal(Infinity, Points.ValueAt(reduced, [0, 1, 0, 1]));
    }

    [Fact]
    public void An_indicator_becomes_one_row_with_the_least_big_M()
    {
        Variable x = Real(-4, 4), y = Real(-4, 4), on = _model.Binary("on");
        _model.AddIndicator(on, true, (x * x) + (y * y) <= 2);
        _model.Minimize(Expr.Sin(x + y) - on);
        Assert.Single(Only("dual").Reduced!.Sets);
        PresolveResult result = Presolver.Run(Original, new(new()), Deadline.None);
        Assert.True(result.Reduced is { VariableCount: 3, Sets: [], Rows: [{ Body.Coefficients: [30, 1, 1], Upper: 32 }] });
        Assert.True(double.IsFinite(Points.ValueAt(Original, result.Postsolve([4, 4, 0]))));
    }

    [Theory]
    [InlineData(1 + 5e-7, true)]
    [InlineData(1 + 1e-5, false)]
    [InlineData(2, false)]
    public void Infeasibility_is_declared_only_beyond_the_tolerance(double least, bool isFeasible)
    {
        Variable x = Real(0, 9);
        _model.Add(x <= 1);
        _model.Add(x >= least);
        Assert.Equal(isFeasible, Presolver.Run(Original, new(new()), Deadline.None).Reduced is not null);
    }

    [Fact]
    public void A_rounded_datum_that_substitution_magnifies_proves_nothing()
    {
        Variable x = Real(0, 9);
        _model.Add(x == 0.3333333);
        _model.Add(3000 * x == 1000);
        Assert.NotNull(Presolver.Run(Original, new(new()), Deadline.None).Reduced);
    }

    [Fact]
    public void A_coefficient_that_is_only_rounding_error_fixes_nothing()
    {
        Variable b = _model.Binary("b");
        _model.Add(1e-13 * b == 2e-14);
        _model.Minimize(-b);
        Assert.Equal([1], Presolver.Run(Original, new(new()), Deadline.None).Postsolve([]));
    }

    [Fact]
    public void Fixing_a_variable_outside_a_domain_is_infeasible()
    {
        _model.Minimize(Expr.Log(Real(0, 0)) + Real(0, 1));
        Assert.Null(Presolver.Run(Original, new(new()) { Quick = true }, Deadline.None).Reduced);
    }

    [Fact]
    public void Quick_mode_leaves_a_clean_problem_without_implied_bounds()
    {
        Variable on = Real(1, 1), off = Real(0, 0), x = Real(0, 99), y = Real(0, 99), z = Real(0, 99);
        _model.Add(x <= 50 * on);
        _model.Add(z * z <= off * y);
        _model.Add((x * y) + y + (9 * on) <= 13);
        _model.Add((x * y) + y - (9 * on) >= -5);
        Problem reduced = Presolver.Run(Original, new(new()) { Quick = true }, Deadline.None).Reduced!;
        Assert.True(reduced is { Upper: [50, 99], Rows: [{ Lower: 4, Upper: 4 }] });
    }

    [Fact]
    public void The_debug_solution_names_a_primal_culprit_and_yields_to_a_dual_one()
    {
        Variable x = Real(0, 9), y = Real(0, 9);
        _model.Add(x <= 3);
        _model.Minimize(x + y);
        Assert.Null(Presolver.Run(Original, new(new()) { Debug = new([2, 2], 4) }, Deadline.None).Debug);
        DebugSolutionException failure = Assert.Throws<DebugSolutionException>(
            () => Presolver.Run(Original, new(new()) { Debug = new([5, 0], 5) }, Deadline.None));
        Assert.Equal("presolve.rows", failure.Culprit);
    }

    [Fact]
    public void An_expired_deadline_returns_the_problem_as_it_is()
    {
        _model.Add(Real(0, 9) <= 3);
        PresolveResult result = Presolver.Run(Original, new(new()), new(TimeSpan.Zero, CancellationToken.None));
        Assert.Single(result.Reduced!.Rows);
        Assert.Equal([2], result.Postsolve([2]));
    }

    private static PresolveOptions Switches(params string[] on) =>
        new(new(Presolver.Switches.Select(method => method.Name).Except(on.Append("fixed").Select(name => $"presolve.{name}"))));

    private static string Summary(Problem problem) => string.Join(
        ' ', [problem.Graph.Count, .. problem.Upper, .. problem.IsInteger,
            .. problem.Rows.Select(row => row.Body.Coefficients.Sum())]);

    private Variable Real(double lower, double upper) => _model.Continuous($"x{_model.Variables.Count}", lower, upper);

    private PresolveResult Only(params string[] on) => Presolver.Run(Original, Switches(on), Deadline.None);

    /// <summary>The result with one reduction, having shown that the problem stays as it is without it.</summary>
    private PresolveResult Changed(string reduction)
    {
        Assert.Equal(Summary(Original), Summary(Only().Reduced!));
        PresolveResult result = Only(reduction);
        Assert.NotEqual(Summary(Original), Summary(result.Reduced!));
        return result;
    }
}
