using Thalweg.Modeling;
using Thalweg.Verification;

namespace Thalweg.Tests.Verification;

public class PointCheckerTests
{
    private readonly Model _model = new();

    [Fact]
    public void Bounds_and_integers_are_exact()
    {
        _model.Continuous("x", 0, 1);
        _model.Integer("n");
        Assert.True(Check(1, -3).IsFeasible);
        Assert.Equal(
            [(ViolationKind.Bound, "x"), (ViolationKind.Integrality, "n")],
            Check(Math.BitIncrement(1), Math.BitDecrement(3)).Violations.Select(violation => (violation.Kind, violation.Name)));
    }

    [Theory]
    [InlineData(1, 0.9e-6, true)]
    [InlineData(1, 1.1e-6, false)]
    [InlineData(1e3, -1.1e-6, false)]
    [InlineData(1e6, 0.9e-3, true)]
    [InlineData(1e6, -1.1e-3, false)]
    public void The_tolerance_grows_with_the_largest_summand_beyond_a_thousand(double size, double miss, bool holds)
    {
        _model.Add(_model.Continuous("x") - _model.Continuous("y") == 0);
        Assert.Equal(holds, Check(size + miss, size).IsFeasible);
    }

    [Fact]
    public void A_sum_inside_a_product_does_not_widen_the_tolerance()
    {
        _model.Add(2 * (_model.Continuous("x") - _model.Continuous("y")) <= 0);
        Assert.Equal(2e-4, Assert.Single(Check(1e6 + 1e-4, 1e6).Violations).Amount, 1e-9);
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(1e-9, false)]
    [InlineData(1, false)]
    [InlineData(2, true)]
    [InlineData(5.5, false)]
    public void A_semicontinuous_variable_is_zero_or_within_its_bounds(double value, bool holds)
    {
        _model.Semicontinuous("s", 2, 5);
        Assert.Equal(holds, Check(value).IsFeasible);
    }

    [Theory]
    [InlineData(1, new double[] { 0, 0, 0, 0 }, 0)]
    [InlineData(1, new double[] { 0, -4, 0, 0 }, 0)]
    [InlineData(1, new double[] { 0, -4, 1, 0 }, 1)]
    [InlineData(2, new double[] { 3, 4, 0, 0 }, 0)]
    [InlineData(2, new double[] { 0, 0, 4, -3 }, 0)]
    [InlineData(2, new double[] { 3, 0, 4, 0 }, 3)]
    [InlineData(2, new double[] { 4, 0, 0, 3 }, 3)]
    [InlineData(2, new double[] { 1, 4, 2, 0 }, 1)]
    public void An_ordered_set_is_violated_by_the_largest_member_that_must_go(int type, double[] point, double amount)
    {
        Variable[] members = _model.ContinuousArray("x", 4);
        _ = type == 1 ? _model.AddSos1(members) : _model.AddSos2(members);
        Assert.Equal((amount, amount == 0), (Check(point).MaxViolation, Check(point).IsFeasible));
    }

    [Fact]
    public void Sets_too_small_to_be_violated_hold()
    {
        _model.AddSos1([]);
        _model.AddSos2([_model.Continuous("x")]);
        Assert.True(Check(3).IsFeasible);
    }

    [Theory]
    [InlineData(true, 1, false)]
    [InlineData(true, 0, true)]
    [InlineData(false, 1, true)]
    [InlineData(false, 0, false)]
    public void An_indicator_constraint_binds_only_at_its_value(bool value, double indicator, bool holds)
    {
        _model.AddIndicator(_model.Binary("b"), value, Expr.Sqrt(_model.Continuous("x")) <= 1);
        Assert.Equal(holds, Check(indicator, 4).IsFeasible);
        Assert.Equal(ViolationKind.Undefined, Assert.Single(Check(indicator, -4).Violations).Kind);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void A_point_where_the_objective_is_undefined_is_infeasible(double value)
    {
        _model.Minimize(Expr.Log(_model.Continuous("x")));
        PointCheck check = Check(value);
        Assert.Equal((false, double.NaN, double.PositiveInfinity), (check.IsFeasible, check.Objective, check.MaxViolation));
    }

    [Fact]
    public void A_short_list_still_reports_the_objective_and_the_largest_violation()
    {
        _model.Maximize(Expr.Sum(_model.ContinuousArray("x", 3, 0, 1)));
        PointCheck check = new PointChecker(new ModelSnapshot(_model)).Check([2, 3, 9], listLimit: 1);
        Assert.Equal((14.0, 8.0, "x[0]"), (check.Objective, check.MaxViolation, Assert.Single(check.Violations).Name));
    }

    private PointCheck Check(params double[] point) => new PointChecker(new ModelSnapshot(_model)).Check(point);
}
