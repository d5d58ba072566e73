namespace Thalweg.Examples.Extensions;

/// <summary>Lists the three best ways to pack a bag.</summary>
internal static class BestSolutionsExample
{
    public static SolveResult Solve()
    {
        var model = new Model();
        Variable tent = model.Binary("tent"), stove = model.Binary("stove");
        Variable rope = model.Binary("rope"), book = model.Binary("book");
        model.Add((5 * tent) + (4 * stove) + (3 * rope) + book <= 8);
        model.Maximize((10 * tent) + (7 * stove) + (5 * rope) + (2 * book));
        return model.Solve(new() { SolutionCount = 3 });
    }
}
