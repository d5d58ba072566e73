using static Thalweg.Tests.Solving.Solves;

namespace Thalweg.Tests.Solving;

public class ExampleTests
{
    [Fact]
    public void The_can_is_the_best_over_all_whole_radii() => AssertOptimum(
        Enumerable.Range(19, 80).Min(radius => (2 * Math.PI * radius * radius) + (660_000.0 / radius)), Read("can.nl"));

    [Fact]
    public void The_generators_run_coal_at_its_limit_and_oil_for_the_rest() =>
        AssertOptimum((18 * 280) + (0.01 * 280 * 280) + (29 * 30) + (0.04 * 30 * 30), Read("generators.mps"));

    [Fact]
    public void The_depot_is_the_best_over_all_grid_points() => AssertOptimum(
        (from x in Enumerable.Range(0, 8)
         from y in Enumerable.Range(0, 7)
         select (3 * double.Hypot(x, y)) + (4 * double.Hypot(x - 7, y - 1)) + (2 * double.Hypot(x - 2, y - 6))).Min(),
        Read("depot.cbf"));

    [Fact]
    public void The_pool_beats_its_best_fixed_sulphur_contents_only_by_the_grid()
    {
        Model model = Read("pooling.lp");
        SolveResult result = model.Solve(Without());
        Variable sulphur = model.FindVariable("sulphur")!;
        double best = Enumerable.Range(8, 25).Max(tenths =>
        {
            sulphur.Lower = sulphur.Upper = tenths / 10.0;
            return model.Solve(Without()).Objective!.Value;
        });
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.Equal(best, result.Objective!.Value, 1e-3 * best);
    }

    [Fact]
    public void The_readme_shows_the_quickstart_program() => Assert.Contains(
        File.ReadAllText(Path.Combine(SampleData.RepositoryRoot, "examples", "Quickstart", "Program.cs")),
        File.ReadAllText(Path.Combine(SampleData.RepositoryRoot, "README.md")),
        StringComparison.Ordinal);

    private static Model Read(string name) => ModelFile.Read(Path.Combine(SampleData.RepositoryRoot, "examples", name));
}
