using Thalweg.Energy;
using Thalweg.Energy.PowerFlow;
using Thalweg.Energy.PowerFlow.Formulations;
using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search.Complex;
using Thalweg.Tests.Energy;
using Thalweg.Tests.Solving;

namespace Thalweg.Tests.Search.Lifting;

public sealed class HubTests
{
    [Fact]
    public void The_cuts_hold_at_every_point_of_rank_one_and_touch_at_the_corners()
    {
        PowerNetwork network = OpfNetworks.Ring();
        LiftedModel model = ComplexModels.Lift(Formulation.Exact(network, new(), StartPoints.Flat(network), Deadline.None).Model);
        var random = new Random(1);
        Assert.Equal([0, 1, 2, 3], model.Hubs.Select(hub => hub.Centre).Order());
        foreach ((int trial, Hub hub) in Enumerable.Repeat(model.Hubs, 100).SelectMany(hubs => hubs).Index())
        {
            double[] values = model.Lift([.. model.Problem.Lower.Select(_ => 0.5 + random.NextDouble())]);
            var box = new PolarBox(model, model.Bounds);
            bool isCorner = trial % 3 == 0;
            foreach (int column in hub.Parts.Select(part => part.Column).Append(model.Entries[hub.Centre].Square))
            {
                (double below, double above) = (0.4 * random.NextDouble(), 0.4 * random.NextDouble());
                (below, above) = !isCorner ? (below, above) : random.Next(2) == 0 ? (0, above) : (below, 0);
                box.Set(column, new(values[column] - below, values[column] + above));
            }

            double excess = hub.Cuts(model, box, new FormAccumulator()).Max(cut => cut.At(values));

            Assert.InRange(excess, isCorner ? -1e-3 : double.NegativeInfinity, 0);
        }
    }

    [Fact]
    public void Hubs_raise_the_semidefinite_bound()
    {
        static double RootBound(params string[] off) => ComplexModels.FiveBuses()
            .Solve(Solves.Without([ComplexSwitches.Optimization, .. off]) with { NodeLimit = 1, RelativeGap = 1e-6 }).RootBound;

        Assert.InRange(RootBound(), RootBound(ComplexSwitches.Hubs) + 1e-3, 946.585);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Optimisation_narrows_the_root_from_a_centre_as_from_a_cold_start(bool fromCentre)
    {
        Model model = ComplexModels.FiveBuses();
        string[] off = [ComplexSwitches.Hubs, .. fromCentre ? [] : (string[])[ComplexSwitches.Centre]];

        SolveResult result = model.Solve(Solves.Without(off) with { NodeLimit = 1, RelativeGap = 1e-6 });
        SolveResult plain =
            model.Solve(Solves.Without([.. off, ComplexSwitches.Optimization]) with { NodeLimit = 1, RelativeGap = 1e-6 });

        Assert.InRange(result.RootBound, plain.RootBound + 1e-3, 946.585);
        Assert.Equal(fromCentre, result.Statistics.Any(method => method is { Name: ComplexSwitches.Centre, Successes: > 0 }));
    }
}
