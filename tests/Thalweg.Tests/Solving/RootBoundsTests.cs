using Thalweg.Solving;

namespace Thalweg.Tests.Solving;

public sealed class RootBoundsTests
{
    [Fact]
    public void TheContinuousRelaxationDropsIntegrality()
    {
        var model = new Model();
        Variable x = model.Continuous("x", 0, 3), y = model.Integer("y", 0, 3);
        model.Add((x * x) + (y * y) <= 6.25);
        model.Maximize(x + y);
        Assert.Equal(3.53553, Bound(model, RootRelaxation.Continuous), 1e-5);
        Assert.Equal(3.53553, Bound(model, RootRelaxation.Mccormick), 1e-5);
    }

    [Fact]
    public void PerspectiveCutsRaiseTheContinuousBound()
    {
        var model = new Model();
        Variable[] x = [.. Enumerable.Range(0, 3).Select(j => model.Continuous($"x{j}", 0, 1))];
        Variable[] y = [.. Enumerable.Range(0, 3).Select(j => model.Binary($"y{j}"))];
        model.Add(Expr.Sum(x) == 1);
        Array.ForEach([0, 1, 2], j => model.Add(x[j] <= y[j]));
        model.Minimize(Expr.Sum(Enumerable.Range(0, 3).Select(j => ((1 + j) * y[j]) + ((8 - (2 * j)) * x[j] * x[j]))));
        Assert.Equal(3.9904, Bound(model, RootRelaxation.Continuous), 1e-4);
        Assert.Equal(6.42820, Bound(model, RootRelaxation.Perspective), 1e-5);
    }

    [Fact]
    public void McCormickIsWeakerThanTheNonconvexContinuousRelaxation()
    {
        var model = new Model();
        Variable x = model.Continuous("x", 1, 4), y = model.Continuous("y", 1, 4), w = model.Continuous("w", 2, 8);
        model.Add(w == x * y);
        model.Minimize(x + y - (Math.Sqrt(2) / 3 * w));
        Assert.Equal(1.02876, Bound(model, RootRelaxation.Mccormick), 1e-5);
        Assert.Equal(1.88562, Bound(model, RootRelaxation.Continuous), 1e-5);
    }

    [Fact]
    public void ProductsOfRowsCloseTheGapThatEnvelopesLeave()
    {
        var model = new Model();
        Variable x = model.Continuous("x", 0, 1), y = model.Continuous("y", 0, 1);
        model.Add(x + y == 1);
        model.Minimize(-((x * x) + (2 * x * y) + (y * y)));
        Assert.Equal(-2, Bound(model, RootRelaxation.Mccormick), 1e-6);
        Assert.Equal(-1, Bound(model, RootRelaxation.Rlt), 1e-6);
    }

    [Fact]
    public void AProductWithoutBoundsGivesNoBound()
    {
        var model = new Model();
        model.Minimize(model.Continuous("x", 1, 2) * model.Continuous("y", double.NegativeInfinity, 0));
        SolveResult result = new RootBounds(model, new(), TestContext.Current.CancellationToken)
            .Compute(RootRelaxation.Mccormick);
        Assert.Equal((SolveStatus.Unproven, double.NegativeInfinity), (result.Status, result.Bound));
    }

    private static double Bound(Model model, RootRelaxation relaxation)
    {
        SolveResult result = new RootBounds(model, new() { Threads = 1 }, TestContext.Current.CancellationToken)
            .Compute(relaxation);
        Assert.Equal(SolveStatus.Optimal, result.Status);
        return result.Bound;
    }
}
