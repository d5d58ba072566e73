namespace Thalweg.Tests.Search;

public sealed class ConflictTests
{
    [Theory]
    [InlineData("conflicts.proofs", "conflicts.no-goods")]
    [InlineData("conflicts.no-goods", "conflicts.proofs")]
    public void Learning_keeps_the_optimum_that_enumeration_finds(string method, string other)
    {
        long learnt = 0;
        for (int seed = 1000; seed < 1200; seed++)
        {
            (Model model, double[]? best, double objective) = IntegerModels.Enumerated(seed);
            SolveResult result = model.Solve(IntegerModels.Bare("cuts", other) with { DebugSolution = best });
            Assert.Equal(best is null ? SolveStatus.Infeasible : SolveStatus.Optimal, result.Status);
            Assert.Equal(objective, result.Objective ?? double.NaN, 1e-5);
            learnt += IntegerModels.Successes(result, method);
        }

        Assert.True(learnt > 0);
    }

    [Theory]
    [InlineData("conflicts.no-goods")]
    [InlineData("conflicts.proofs")]
    public void Either_kind_of_learning_shrinks_the_proof_that_no_even_split_exists(string off)
    {
        Model model = IntegerModels.MarketSplit(3, 16);
        SolveResult without = model.Solve(IntegerModels.Bare("cuts", "conflicts"));
        SolveResult with = model.Solve(IntegerModels.Bare("cuts", off));
        Assert.Equal((SolveStatus.Infeasible, SolveStatus.Infeasible), (without.Status, with.Status));
        Assert.True(with.Nodes < without.Nodes, $"{with.Nodes} nodes with learning, {without.Nodes} without");
    }

    [Fact]
    public void Two_workers_that_learn_and_cut_search_the_same_tree_every_time()
    {
        Model model = IntegerModels.MarketSplit(3, 20);
        SolveOptions options = IntegerModels.Bare() with { Threads = 2 };
        SolveResult first = model.Solve(options), second = model.Solve(options);
        Assert.True(IntegerModels.Successes(first, "conflicts.no-goods") > 0);
        Assert.Equal((first.Status, first.Nodes), (second.Status, second.Nodes));
    }
}
