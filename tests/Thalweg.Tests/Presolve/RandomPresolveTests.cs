using Thalweg.Engines.Highs;
using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Presolve;

namespace Thalweg.Tests.Presolve;

public class RandomPresolveTests
{
    private const int Trials = 2000;

    [Theory]
    [InlineData(0, true)]
    [InlineData(0.3, true)]
    [InlineData(0.3, false)]
    public void Integer_problems_keep_their_optimum_and_gain_no_point(double nonlinearShare, bool dual)
    {
        for (int seed = 0; seed < Trials; seed++)
        {
            Problem problem =
                new RandomProblems(seed) { IntegerShare = 1, NonlinearShare = nonlinearShare, HasSets = true, Spoils = true }
                .Next(6).Problem;
            PresolveResult result = Presolver.Run(problem, new(new()) { DualReductions = dual }, Deadline.None);
            double[] before = [.. Points.All(problem).Select(x => Points.ValueAt(problem, x, 1e-10)).Where(double.IsFinite)];
            List<double> after = [];
            foreach (double[] point in result.Reduced is null ? [] : Points.All(result.Reduced))
            {
                if (Points.ValueAt(result.Reduced!, point, 1e-10) is var value && double.IsFinite(value))
                {
                    AssertNear(value, Points.ValueAt(problem, result.Postsolve(point)), seed);
                    after.Add(value);
                }
            }

            Assert.True(after.Append(1e99).Min() <= before.Append(1e99).Min() + 1e-6
                && (dual || after.Count >= before.Length), $"Seed {seed}");
        }
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(0.3, false)]
    [InlineData(0.3, true)]
    public void A_planted_point_survives_primal_reductions_and_comes_back(double nonlinearShare, bool quick)
    {
        for (int seed = 0; seed < Trials; seed++)
        {
            (Problem problem, double[] point) =
                new RandomProblems(seed) { IntegerShare = 0.3, NonlinearShare = nonlinearShare, HasSets = true }.Next(12);
            double value = Points.ValueAt(problem, point);
            PresolveOptions options =
                new(new()) { DualReductions = false, Quick = quick, Debug = new(point, value), Cutoff = value + 0.5 };
            PresolveResult result = Presolver.Run(problem, options, Deadline.None);
            Problem reduced = result.Reduced!;
            double[] projected = [.. result.Debug!.Point.Select((x, j) => Math.Clamp(x, reduced.Lower[j], reduced.Upper[j]))];
            AssertNear(value, Points.ValueAt(reduced, projected), seed);
            AssertNear(value, Points.ValueAt(problem, result.Postsolve(projected)), seed);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.4)]
    public void Linear_problems_keep_the_optimum_that_HiGHS_finds(double integerShare)
    {
        Assert.SkipUnless(HighsSolver.IsAvailable, "Needs the HiGHS library.");
        HighsOptions exact = new() { RelativeGap = 0, Presolve = false, FeasibilityTolerance = 1e-9 };
        for (int seed = 0; seed < Trials / 10; seed++)
        {
            Problem problem = new RandomProblems(seed) { IntegerShare = integerShare, Spoils = true }.Next(14).Problem;
            PresolveResult result = Presolver.Run(problem, new(new()), Deadline.None);
            HighsResult expected = HighsSolver.Solve(problem, exact, Deadline.None);
            HighsResult? actual = result.Reduced is null ? null : HighsSolver.Solve(result.Reduced, exact, Deadline.None);
            Assert.True(expected.Status == HighsStatus.Optimal == (actual?.Status == HighsStatus.Optimal), $"Seed {seed}");
            if (expected.Status == HighsStatus.Optimal)
            {
                AssertNear(expected.Objective, actual!.Objective, seed);
                AssertNear(expected.Objective, Points.ValueAt(problem, result.Postsolve(actual.Point)), seed);
            }
        }
    }

    [Fact]
    public void A_large_problem_that_is_rebuilt_only_now_and_then_keeps_its_planted_point()
    {
        var source = new RandomProblems(1) { IntegerShare = 0.3, NonlinearShare = 0.2 };
        (Problem Problem, double[] Point)[] parts = [.. Enumerable.Range(0, 8000).Select(_ => source.Next(12))];
        Problem problem = SideBySide([.. parts.Select(part => part.Problem)]);
        double[] point = [.. parts.SelectMany(part => part.Point)];
        double value = Points.ValueAt(problem, point);
        PresolveResult result =
            Presolver.Run(problem, new(new()) { DualReductions = false, Debug = new(point, value) }, Deadline.None);
        Problem reduced = result.Reduced!;
        double[] projected = [.. result.Debug!.Point.Select((x, j) => Math.Clamp(x, reduced.Lower[j], reduced.Upper[j]))];
        Assert.True(reduced.Rows.Length < problem.Rows.Length / 2);
        Assert.DoesNotContain(reduced.Rows, row => row.Body.IsConstant);
        AssertNear(value, Points.ValueAt(problem, result.Postsolve(projected)), 1);
    }

    private static Problem SideBySide(Problem[] parts)
    {
        var builder = new GraphBuilder(parts.Sum(part => part.VariableCount));
        var objective = new FormAccumulator();
        List<Row> rows = [];
        int next = 0;
        foreach (Problem part in parts)
        {
            var images = new LinearForm[part.Graph.Count];
            for (int id = 0; id < images.Length; id++)
            {
                images[id] = part.Graph.IsVariable(id) ? LinearForm.OfNode(next++) : builder.Copy(part.Graph[id], images);
            }

            objective.Add(builder.Copy(part.Objective, images));
            rows.AddRange(part.Rows.Select(row => Row.Of(builder.Copy(row.Body, images), row.Lower, row.Upper)));
        }

        return builder.Finish(
            [.. parts.SelectMany(part => part.Lower)],
            [.. parts.SelectMany(part => part.Upper)],
            [.. parts.SelectMany(part => part.IsInteger)],
            objective.Take(),
            rows,
            []);
    }

    private static void AssertNear(double expected, double actual, int seed) =>
        Assert.True(Math.Abs(expected - actual) <= 1e-5 * (1 + Math.Abs(expected)), $"Seed {seed}: {actual} for {expected}");
}
