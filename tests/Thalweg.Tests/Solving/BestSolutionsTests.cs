namespace Thalweg.Tests.Solving;

public class BestSolutionsTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_best_solutions_are_those_that_enumeration_finds(int threads)
    {
        for (int seed = 60 * threads; seed < 60 * (threads + 1); seed++)
        {
            var small = new SmallModel(seed);
            int count = seed % 11 == 0 ? int.MaxValue : 1 + (seed % 11);
            small.AssertBest(small.Enumerate(), count,
                small.Model.Solve(new() { SolutionCount = count, Threads = threads }, Token));
        }
    }

    [Fact]
    public void Two_workers_share_one_ranking()
    {
        var small = new SmallModel(seed: 5, size: 13);
        SolveResult result = small.Model.Solve(new() { SolutionCount = 700, Threads = 2 }, Token);

        small.AssertBest(small.Enumerate(), 700, result);
        Assert.True(result.CallsOf("workers") > 0, "The second worker never started.");
    }

    [Fact]
    public void The_cut_off_follows_the_last_of_the_ranking()
    {
        var small = new SmallModel(seed: 3, size: 13);
        SolveResult result = small.Model.Solve(new() { SolutionCount = 5, Threads = 1 }, Token);

        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.InRange(result.Nodes, 1, small.Enumerate().Count / 10);
    }

    [Fact]
    public void A_proved_best_solution_is_not_optimal_while_the_rest_of_the_ranking_is_open()
    {
        var model = new Model();
        Variable[] x = [.. Enumerable.Range(0, 12).Select(j => model.Binary($"x{j}"))];
        model.Minimize(Expr.Sum(x));
        SolveResult result = model.Solve(new() { SolutionCount = 100, NodeLimit = 5 }, Token);

        Assert.Equal((SolveStatus.NodeLimit, 0.0, 0.0), (result.Status, result.Objective, result.Bound));
    }

    [Fact]
    public void Unbounded_integers_are_ranked_outwards()
    {
        var model = new Model();
        Variable x = model.Integer("x");
        model.Minimize(Expr.Abs(x - 0.25));

        Assert.Equal([0.0, 1, -1, 2], model.Solve(new() { SolutionCount = 4 }, Token).Solutions.Select(solution => solution[x]));
    }

    [Fact]
    public void The_switch_of_a_semicontinuous_variable_makes_no_solution_of_its_own()
    {
        var model = new Model();
        Variable x = model.Binary("x"), y = model.Semicontinuous("y", 2, 3);
        model.Minimize(x + Expr.Pow(y - 1.5, 2));
        SolveResult result = model.Solve(new() { SolutionCount = 4 }, Token);

        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.Equal([0.25, 1.25], result.Solutions.Select(solution => Math.Round(solution.Objective, 3)));
    }

    [Fact]
    public void A_model_whose_integers_are_fixed_or_absent_has_one_solution()
    {
        var model = new Model();
        Variable x = model.Continuous("x", 1, 1);
        model.Minimize(x);
        Assert.Single(model.Solve(new() { SolutionCount = 3 }, Token).Solutions);

        x.IsInteger = true;
        SolveResult result = model.Solve(new() { SolutionCount = 3 }, Token);
        Assert.Equal((SolveStatus.Optimal, 1.0), (result.Status, Assert.Single(result.Solutions)[x]));
    }

    [Fact]
    public void An_unbounded_model_is_still_called_so()
    {
        var model = new Model();
        model.Minimize(model.Continuous("x") + model.Binary("y"));

        Assert.Equal(SolveStatus.Unbounded, model.Solve(new() { SolutionCount = 3 }, Token).Status);
    }

    [Fact]
    public void A_count_below_one_or_an_algorithm_without_a_ranking_is_refused()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => new SolveOptions { SolutionCount = 0 });
        Assert.All(Enum.GetValues<Algorithm>().Except([Algorithm.Automatic, Algorithm.Spatial]), algorithm => Assert.Contains(
            algorithm.ToString(),
            Assert.Throws<ArgumentException>(() =>
                new Model().Solve(new() { SolutionCount = 2, Algorithm = algorithm }, Token)).Message));
    }
}
