namespace Thalweg.Tests.Solving;

public class LazyConstraintTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void Added_constraints_and_rejections_give_the_solutions_that_enumeration_finds(int count)
    {
        for (int seed = 50 * count; seed < 50 * (count + 1); seed++)
        {
            var small = new SmallModel(seed);
            Variable[] x = small.Integers;
            var row = Extension.LazyConstraint("row", [x[0], x[1], x[4]], point => point.Add(x[0] - (2 * x[1]) + x[4] >= 1));
            var parity = Extension.LazyConstraint("parity", x[2..], point =>
            {
                if (x[2..].Sum(v => point[v]) % 2 == 0)
                {
                    point.Reject();
                }
            });

            small.AssertBest(
                small.Enumerate()
                    .FindAll(entry => entry.Values is var v && v[0] - (2 * v[1]) + v[4] >= 1 && v[2..].Sum() % 2 != 0),
                count,
                small.Model.Solve(new() { Extensions = [row, parity], SolutionCount = count }, Token));
        }
    }

    [Fact]
    public void Tangents_added_lazily_bound_a_linear_program_that_is_otherwise_unbounded()
    {
        var model = new Model();
        Variable x = model.Continuous("x"), y = model.Continuous("y");
        model.Maximize((3 * x) + (4 * y));
        var disc = Extension.LazyConstraint("disc", [x, y], point =>
        {
            if (double.Hypot(point[x], point[y]) is var length and > 1)
            {
                point.Add((((point[x] * x) + (point[y] * y)) / length) <= 1);
            }
        });
        SolveResult result = model.Solve(new() { Extensions = [disc] }, Token);

        Assert.Equal(SolveStatus.Unbounded, model.Solve(null, Token).Status);
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.Equal(5, result.Objective!.Value, 1e-3);
        Assert.Null(result.Duals);
    }

    [Fact]
    public void A_convex_model_and_its_start_obey_a_lazy_constraint()
    {
        var model = new Model();
        Variable x = model.Continuous("x", -5, 5);
        x.Start = 0;
        model.Minimize(x * x);
        SolveResult result =
            model.Solve(new() { Extensions = [Extension.LazyConstraint("far", [x], point => point.Add(x >= 2))] }, Token);

        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.Equal(2, result[x], 1e-3);
    }

    [Fact]
    public void No_dual_reduction_fixes_an_undeclared_variable_on_the_strength_of_a_refused_solution()
    {
        var model = new Model();
        Variable x = model.Binary("x"), y = model.Binary("y");
        model.Add(x <= y);
        model.Minimize(x + y);

        Assert.Equal(2, model.Solve(new() { Extensions = [Extension.LazyConstraint("on", [x], point => point.Add(x >= 1))] },
            Token).Objective);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Refusing_what_presolve_has_fixed_proves_the_model_infeasible(bool rejects)
    {
        var model = new Model();
        Variable x = model.Integer("x", 0, 9);
        model.Add(2 * x == 6);
        Action<LazyConstraintContext> refuse = rejects ? point => point.Reject() : point => point.Add(x <= 2);

        Assert.Equal(SolveStatus.Infeasible,
            model.Solve(new() { Extensions = [Extension.LazyConstraint("no", [x], refuse)] }, Token).Status);
    }

    [Fact]
    public void Every_solution_reported_by_two_workers_has_been_accepted()
    {
        (Model model, Variable[] x) = HardModels.MarketSplit(3, 15);
        HashSet<double> accepted = [];
        var odd = Extension.LazyConstraint("odd", x, point =>
        {
            if (x.Sum(v => point[v]) % 2 == 0)
            {
                point.Reject();
            }
            else
            {
                accepted.Add(x.Sum(v => point[v] * (1 << v.Index)));
            }
        });
        SolveResult result = model.Solve(new() { Extensions = [odd], Threads = 2, SolutionCount = 5 }, Token);

        model.Add(Expr.Sum(x) == (2 * model.Integer("pairs", 0, 7)) + 1);
        Assert.Equal(
            model.Solve(new() { SolutionCount = 5 }, Token).Solutions.Select(solution => solution.Objective),
            result.Solutions.Select(solution => solution.Objective));
        Assert.All(result.Solutions, solution => Assert.Contains(x.Sum(v => solution[v] * (1 << v.Index)), accepted));
    }
}
