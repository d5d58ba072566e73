using Thalweg.Modeling;

namespace Thalweg.Tests.Modeling;

public class ModelTests
{
    private const double Infinity = double.PositiveInfinity;

    private readonly Model _model = new();

    [Fact]
    public void Variables_keep_their_order_kind_and_default_bounds()
    {
        Variable[] added =
            [_model.Continuous("x"), _model.Integer("n", 2), _model.Binary("b"), _model.Semicontinuous("s", 2, 5)];
        Assert.Equal(added, _model.Variables);
        Assert.Equal(
            [(-Infinity, Infinity, false, false), (2, Infinity, true, false), (0, 1, true, false), (2, 5, false, true)],
            added.Select(v => (v.Lower, v.Upper, v.IsInteger, v.IsSemicontinuous)));
        Assert.Same(added[1], _model.FindVariable("n"));
        Assert.Null(_model.FindVariable("N"));
    }

    [Fact]
    public void Arrays_and_matrices_name_their_entries_by_index()
    {
        Variable[] open = _model.BinaryArray("open", 3);
        Variable[,] flow = _model.ContinuousMatrix("flow", 2, 3, 0, 9);
        Assert.Equal(("open[2]", true), (open[2].Name, open[2].IsInteger));
        Assert.Equal(("flow[1,2]", 8, 9.0), (flow[1, 2].Name, flow[1, 2].Index, flow[1, 2].Upper));
        Assert.Throws<ArgumentOutOfRangeException>(() => _model.IntegerArray("n", -1));
    }

    [Fact]
    public void A_number_on_either_side_becomes_the_side_of_the_constraint()
    {
        Variable x = _model.Continuous("x"), y = _model.Continuous("y");
        Relation[] relations = [x <= 3, 3 <= x, x == 3, x >= y, x.Between(1, 2)];
        Assert.Equal(
            [("c1", -Infinity, 3.0), ("c2", 3, Infinity), ("c3", 3, 3), ("c4", 0, Infinity), ("c5", 1, 2)],
            relations.Select(relation => _model.Add(relation)).Select(c => (c.Name, c.Lower, c.Upper)));
    }

    [Fact]
    public void A_removed_constraint_does_not_hand_on_its_name()
    {
        Variable x = _model.Continuous("x");
        Constraint first = _model.Add(x <= 1);
        Assert.True(_model.Remove(first));
        Assert.False(_model.Remove(first));
        Assert.Equal("c2", _model.Add(x <= 2).Name);
    }

    [Fact]
    public void A_number_that_makes_no_sense_throws_at_the_call()
    {
        Variable x = _model.Continuous("x");
        Constraint constraint = _model.Add(x <= 1);
        AssertAllThrow(
            () => _model.Continuous("y", double.NaN), () => _model.Continuous("y", Infinity), () => x.Upper = -Infinity,
            () => x.Start = double.NaN, () => x + double.NaN, () => Infinity * x, () => x <= double.NaN,
            () => x.Between(0, double.NaN), () => constraint.Lower = double.NaN, () => Expr.Pow(x, double.NaN),
            () => Expr.SignedPow(x, 0), () => Expr.SignedPow(x, double.NaN), () => Expr.Min());
        Assert.Single(_model.Variables);
    }

    [Fact]
    public void A_variable_of_another_model_throws_at_the_call()
    {
        Variable x = _model.Continuous("x"), other = new Model().Binary("x");
        AssertAllThrow(
            () => x + other, () => Expr.Sum(1, x, 2 * other), () => x <= other, () => _model.Add(Expr.Exp(other) <= 1),
            () => _model.AddSos1([x, other]), () => _model.AddIndicator(other, true, x <= 1));
        Assert.Throws<ArgumentException>(() => _model.Minimize(other));
        Assert.Throws<ArgumentException>(() => _model.Maximize(-other));
        Assert.Empty(_model.Constraints);
    }

    [Fact]
    public void Bad_names_members_indicators_and_nulls_throw_at_the_call()
    {
        Variable x = _model.Continuous("x", 0, 1), n = _model.Integer("n", 0, 2);
        AssertAllThrow(
            () => _model.Binary("x"), () => _model.Binary(""), () => _model.AddSos2([x, n, x]),
            () => _model.AddIndicator(x, true, n <= 1), () => _model.AddIndicator(n, true, x <= 1),
            () => _model.Add((Relation)null!), () => x + null!, () => x * null!, () => Expr.Sin(null!),
            () => _model.AddSos1([null!]));
    }

    [Fact]
    public void Options_out_of_range_throw_where_they_are_set() => AssertAllThrow(
        () => new SolveOptions { TimeLimit = TimeSpan.FromSeconds(-1) }, () => new SolveOptions { RelativeGap = double.NaN },
        () => new SolveOptions { AbsoluteGap = -1 }, () => new SolveOptions { NodeLimit = -1 },
        () => new SolveOptions { Threads = 0 }, () => new SolveOptions { Algorithm = (Algorithm)99 });

    [Fact]
    public void A_snapshot_is_unaffected_by_later_changes()
    {
        Variable x = _model.Continuous("x", 0, 1);
        Constraint constraint = _model.Add(x <= 1);
        var snapshot = new ModelSnapshot(_model);
        (x.Upper, x.IsInteger, constraint.Upper) = (5, true, 7);
        _model.Add(_model.Binary("b") >= x);
        Assert.Equal(new VariableState(x, 0, 1, false, double.NaN), Assert.Single(snapshot.Variables));
        Assert.Equal(1, Assert.Single(snapshot.Constraints).Upper);
    }

    private static void AssertAllThrow(params Func<object>[] calls) =>
        Assert.All(calls, call => Assert.ThrowsAny<ArgumentException>(call));
}
