namespace Thalweg.Tests.Search;

public sealed class IntegerCutTests
{
    private static readonly string[] Families =
        ["cuts.implied-bounds", "cuts.clique", "cuts.mir", "cuts.cover", "cuts.flow-cover", "cuts.gomory", "cuts.zero-half"];

    [Theory]
    [InlineData("cuts.clique", 5, 1)]
    [InlineData("cuts.zero-half", 3, 1)]
    [InlineData("cuts.gomory", 3, 1)]
    public void Binaries_that_exclude_each_other_in_pairs_add_up_to_one(string family, int count, double bound)
    {
        var model = new Model();
        Variable[] x = [.. Enumerable.Range(0, count).Select(j => model.Binary($"x{j}"))];
        for (int i = 0; i < count; i++)
        {
            for (int j = 0; j < i; j++)
            {
                model.Add(x[i] + x[j] <= 1);
            }
        }

        model.Maximize(Expr.Sum(x));
        AssertRootBounds(model, family, count / 2.0, bound);
    }

    [Fact]
    public void A_cover_shows_that_two_of_three_items_fit()
    {
        var model = new Model();
        Variable x = model.Binary("x"), y = model.Binary("y"), z = model.Binary("z");
        model.Add((5 * x) + (5 * y) + (5 * z) <= 14);
        model.Maximize(x + y + z);
        AssertRootBounds(model, "cuts.cover", 2.8, 2);
    }

    [Fact]
    public void Rounding_charges_a_fraction_to_the_continuous_variable()
    {
        var model = new Model();
        Variable n = model.Integer("n", 0, 10), excess = model.Continuous("excess", 0);
        model.Add(n - excess <= 2.5);
        model.Maximize(n - (4 * excess));
        AssertRootBounds(model, "cuts.mir", 2.5, 2);
    }

    [Fact]
    public void An_implied_bound_ties_each_flow_to_the_switch_of_their_sum()
    {
        var model = new Model();
        Variable open = model.Binary("open"), first = model.Continuous("first", 0, 4), second = model.Continuous("second", 0, 6);
        model.Add(first + second <= 10 * open);
        model.Maximize((2 * first) - second - (5 * open));
        AssertRootBounds(model, "cuts.implied-bounds", 6, 3);
    }

    [Theory]
    [InlineData("cuts.mir")]
    [InlineData("cuts.flow-cover")]
    [InlineData("cuts.gomory")]
    public void Most_of_the_gap_of_lot_sizing_is_closed_at_the_root(string family)
    {
        Model model = IntegerModels.LotSizing(0, 14);
        SolveResult without = model.Solve(IntegerModels.Bare("cuts")), with = model.Solve(Only(family));
        double optimum = without.Objective!.Value;
        Assert.InRange(optimum - with.RootBound, -1e-6, 0.3 * (optimum - without.RootBound));
        Assert.True(with.Nodes < without.Nodes);
    }

    [Fact]
    public void Each_family_keeps_the_optimum_that_enumeration_finds()
    {
        long[] cuts = new long[Families.Length];
        for (int seed = 0; seed < 150; seed++)
        {
            (Model model, double[]? best, double objective) = IntegerModels.Enumerated(seed);
            for (int k = 0; k <= Families.Length; k++)
            {
                SolveResult result = model.Solve(
                    (k < Families.Length ? Only(Families[k]) : IntegerModels.Bare()) with { DebugSolution = best });
                Assert.Equal(best is null ? SolveStatus.Infeasible : SolveStatus.Optimal, result.Status);
                Assert.Equal(objective, result.Objective ?? double.NaN, 1e-5);
                cuts[k % Families.Length] += IntegerModels.Successes(result, Families[k % Families.Length]);
            }
        }

        Assert.All(cuts.Where((_, k) => Families[k] != "cuts.flow-cover"), count => Assert.True(count > 0));
    }

    [Fact]
    public void Cuts_keep_the_optimum_of_mixed_models_with_unbounded_columns()
    {
        for (int seed = 0; seed < 30; seed++)
        {
            Model model = IntegerModels.LotSizing(seed, 9);
            SolveResult plain = model.Solve(IntegerModels.Bare("cuts", "conflicts") with { RelativeGap = 1e-6 });
            foreach (SolveOptions options in (SolveOptions[])[IntegerModels.Bare(), Only("cuts.flow-cover"), Only("cuts.gomory")])
            {
                SolveResult result = model.Solve(options with { DebugSolution = [.. plain.Values], RelativeGap = 1e-6 });
                Assert.Equal(SolveStatus.Optimal, result.Status);
                Assert.Equal(plain.Objective!.Value, result.Objective!.Value, 1e-2);
            }
        }
    }

    private static SolveOptions Only(string family) => IntegerModels.Bare(Families.Where(other => other != family));

    private static void AssertRootBounds(Model model, string family, double without, double with)
    {
        Assert.Equal(without, model.Solve(IntegerModels.Bare("cuts")).RootBound, 1e-5);
        SolveResult result = model.Solve(Only(family));
        Assert.Equal(with, result.RootBound, 1e-5);
        Assert.True(IntegerModels.Successes(result, family) > 0);
    }
}
