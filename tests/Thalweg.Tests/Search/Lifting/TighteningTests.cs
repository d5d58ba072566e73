using Thalweg.Numerics;
using Thalweg.Search.Complex;

namespace Thalweg.Tests.Search.Lifting;

public sealed class TighteningTests
{
    [Theory]
    [InlineData(ComplexSwitches.Products, ComplexSwitches.Rows, ComplexSwitches.Cycles)]
    [InlineData(ComplexSwitches.Rows, ComplexSwitches.Cycles, "")]
    [InlineData(ComplexSwitches.Cycles, "", "")]
    public void A_closed_form_rule_keeps_a_feasible_point_in_any_box_around_it(string rule, string off, string alsoOff)
    {
        var log = new MethodLog(off, alsoOff);
        for (int seed = 0; seed < 100; seed++)
        {
            (Model model, double[] point) = ComplexModels.Random(seed, 2 + (seed % 5));
            LiftedModel lifted = ComplexModels.Lift(model);
            var watch = new LiftedWatch(lifted, new(point, 0), new(new(0, 0), 0));
            var propagation = new PolarPropagation(lifted, log, watch, Deadline.None);
            for (int trial = 0; trial < 6; trial++)
            {
                PolarBox box = BoxAround(lifted, point, new((10 * seed) + trial), Math.Pow(0.3, trial - 1));

                Assert.True(
                    watch.IsIn(box) && propagation.Propagate(box, double.PositiveInfinity) && watch.IsIn(box), $"seed {seed}");
            }
        }

        Assert.True(log[rule].Successes > 1000);
    }

    [Fact]
    public void Optimisation_keeps_a_feasible_point_below_the_cut_off()
    {
        var log = new MethodLog();
        for (int seed = 0; seed < 20; seed++)
        {
            (Model model, double[] point) = ComplexModels.Random(seed, seed < 10 ? 3 : 8);
            LiftedModel lifted = ComplexModels.Lift(model);
            double objective = lifted.Objective.At(lifted.Lift(point));
            var watch = new LiftedWatch(lifted, new(point, objective), new(new(0, 0), 0));

            var propagation = new PolarPropagation(lifted, log, watch, Deadline.None);
            var relaxation = new LiftedRelaxation(lifted, log, watch, new()) { LargestSemidefinite = 100 };
            PolarBox box = BoxAround(lifted, point, new(seed), 3);
            propagation.Propagate(box, objective + 1e-3);

            double[] values = relaxation.Solve(box, double.PositiveInfinity).Values!;

            new OptimizationTightening(lifted, relaxation, log, watch, Deadline.None).Tighten(
                box, values, [0, 1, 2], objective + 1e-3, seed < 10 ? null : 3, relaxation.Prices!.Value);

            Assert.True(watch.IsIn(box), $"seed {seed}");
        }

        Assert.True(log[ComplexSwitches.Optimization].Successes > 40);
    }

    [Fact]
    public void A_parabola_keeps_its_lower_root_unless_the_range_excludes_it()
    {
        // x^2 - 3x = -2 at 1 and 2.
        Interval Solve(double lower) => Parabola.Solve(1, Interval.Point(-3), Interval.Point(-2), new(lower, 5));

        Assert.Equal(1, Solve(0).Lower, 1e-9);
        Assert.Equal(2, Solve(0).Upper, 1e-9);
        Assert.Equal(2, Solve(1.1).Lower, 1e-9);
    }

    [Fact]
    public void Angles_add_up_around_a_cycle_only_to_whole_turns()
    {
        LiftedModel lifted = ComplexModels.Lift(ComplexModels.Ring(3));
        var box = new PolarBox(lifted, lifted.Bounds);
        Minor Of(int first, int second) => lifted.Minors.Single(minor => (minor.First, minor.Second) == (first, second));
        box.Set(Of(0, 1).Angle, new(2, 2.1));
        box.Set(Of(1, 2).Angle, new(2, 2.1));
        box.Set(Of(0, 2).Angle, new(-3, -1));

        new CycleTightening(lifted).Tighten(box);

        Assert.Equal(4 - Math.Tau, box.Lower[Of(0, 2).Angle], 1e-9);
        Assert.Equal(4.2 - Math.Tau, box.Upper[Of(0, 2).Angle], 1e-9);
    }

    /// <summary>Some squares and angles are narrowed to a random distance from the point, the angles also a turn away.</summary>
    private static PolarBox BoxAround(LiftedModel lifted, double[] point, Random random, double reach)
    {
        double[] values = lifted.Lift(point);
        var box = new PolarBox(lifted, lifted.Bounds);
        Interval Around(double value) =>
            new(value - 1e-12 - (random.Next(3) * reach * random.NextDouble()), value + 1e-12 + (reach * random.NextDouble()));

        foreach (Minor minor in lifted.Minors.Where(_ => random.Next(4) > 0))
        {
            box.NarrowAngle(minor, Around(values[minor.Angle] + (Math.Tau * random.Next(-1, 2))));
        }

        foreach (Entry entry in lifted.Entries.Where(_ => random.Next(2) > 0))
        {
            box.Narrow(entry.Square, Around(values[entry.Square]));
        }

        return box;
    }
}
