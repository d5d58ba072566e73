using System.Globalization;
using Thalweg.Energy;
using Thalweg.Energy.PowerFlow.Bounds;
using Thalweg.Numerics;

namespace Thalweg.Tests.Energy;

public sealed class RelaxationTests
{
    private static readonly PowerFlowRelaxation[] All = Enum.GetValues<PowerFlowRelaxation>();
    private static readonly SolveOptions NoCycles = Solving.Solves.Without("complex.cycles");

    [Fact]
    public void Each_stronger_relaxation_sees_more_of_a_congested_cycle()
    {
        PowerNetwork network = Triangle(-3, 3);
        double optimum = network.Solve(new() { Solver = OpfNetworks.Global }).Cost!.Value;
        (double soc, double qc) = (Bound(network, PowerFlowRelaxation.Soc), Bound(network, PowerFlowRelaxation.Qc));
        (double cuts, double sdp) = (Bound(network, PowerFlowRelaxation.SocCuts), Bound(network, PowerFlowRelaxation.Sdp));

        Assert.InRange(qc, 1.01 * soc, optimum);
        Assert.InRange(cuts, 1.01 * soc, sdp + 1e-2);
        Assert.InRange(sdp, 1.01 * soc, optimum + 1e-2);
    }

    [Theory]
    [InlineData(double.NegativeInfinity, double.PositiveInfinity)]
    [InlineData(-80, 80)]
    [InlineData(-170, 170)]
    [InlineData(-5, 150)]
    [InlineData(-10, double.PositiveInfinity)]
    public void Every_bound_is_valid_whatever_the_angle_limits(double least, double most)
    {
        foreach (FlowLimit limit in Enum.GetValues<FlowLimit>())
        {
            PowerNetwork network = OpfNetworks.Ring().WithBranch(1, line => line with { MinAngle = least, MaxAngle = most });
            double cost = network.Solve(new() { FlowLimit = limit, Solver = OpfNetworks.Local }).Cost!.Value;

            Assert.All(All, relaxation => Assert.InRange(Bound(network, relaxation, limit), 0.5 * cost, cost + 1e-3));
        }
    }

    /// <summary>The line carries 200 sin(angle) MW, so the cheap generator can send 100 MW only at 30 or 150 degrees.</summary>
    [Theory]
    [InlineData(100, 160, 1000)]
    [InlineData(160, 175, 1631.919)]
    [InlineData(20, 20, 1631.919)]
    public void An_angle_beyond_a_right_angle_is_kept(double least, double most, double optimum)
    {
        PowerNetwork network = OpfNetworks.Pair(line => line with { MinAngle = least, MaxAngle = most });

        Assert.All(All, relaxation => Assert.Equal(optimum, Bound(network, relaxation), 0.01));
    }

    [Fact]
    public void Parallel_branches_in_opposite_directions_share_their_angle()
    {
        PowerNetwork pair = OpfNetworks.Pair(line => line with { Reactance = 1, MinAngle = -30, MaxAngle = 30 });
        Branch back = new(2, 1) { Reactance = 1, MinAngle = -20, MaxAngle = 50 };
        PowerNetwork network = new(100, pair.Buses, pair.Generators, [pair.Branches[0], back]);

        Assert.All(All, relaxation => Assert.Equal(1631.919, Bound(network, relaxation), 0.01));
    }

    [Fact]
    public void A_nonconvex_cost_is_relaxed()
    {
        CostCurve[] curves =
        [
            CostCurve.Polynomial(0, 20, -0.04), CostCurve.Polynomial(0, 20, -0.1, 0.0004),
            CostCurve.PiecewiseLinear((0, 0), (50, 1200), (200, 2000)),
        ];
        foreach (CostCurve curve in curves)
        {
            PowerNetwork network = OpfNetworks.Pair(cheap: unit => unit with { RealCost = curve });

            Assert.All(All, relaxation => Assert.InRange(Bound(network, relaxation), -3000, curve.At(100)));
        }
    }

    [Fact]
    public void The_status_says_what_the_bound_proves()
    {
        PowerNetwork overloaded = OpfNetworks.Ring().With(2, bus => bus with { RealDemand = 700 });

        Assert.All(All, relaxation => Assert.Equal(SolveStatus.Infeasible, Solve(overloaded, relaxation).Status));
        Assert.All(All, relaxation => Assert.Equal(SolveStatus.Optimal, Solve(OpfNetworks.Pair(), relaxation).Status));
        Assert.Equal(SolveStatus.Unproven, Solve(Triangle(-3, 3), PowerFlowRelaxation.Soc).Status);
    }

    [Fact]
    public void The_search_proves_infeasible_what_the_cones_allow()
    {
        // A third of the demand must take the weak line, unless the flows ignore the angles around the cycle.
        PowerNetwork network = Triangle(-30, 30).WithUnit(1, unit => unit with { MaxReal = 0 });

        Assert.True(double.IsFinite(Bound(network, PowerFlowRelaxation.Soc)));
        Assert.Equal(SolveStatus.Infeasible, network.Solve(new() { Solver = OpfNetworks.Global }).Status);
    }

    [Fact]
    public void A_relaxation_is_refused_where_it_has_no_meaning()
    {
        var options = new PowerFlowOptions { Relaxation = PowerFlowRelaxation.Qc };

        Assert.Throws<ArgumentException>(() => OpfNetworks.Pair().Solve(options with { Model = PowerFlowModel.Dc }));
        Assert.Throws<ArgumentException>(() => OpfNetworks.Pair().Solve(options with { Solver = OpfNetworks.Local }));
    }

    [Theory]
    [InlineData("pglib_opf_case5_pjm.m")]
    [InlineData("api/pglib_opf_case14_ieee__api.m")]
    [InlineData("sad/pglib_opf_case3_lmbd__sad.m")]
    [InlineData("sad/pglib_opf_case24_ieee_rts__sad.m")]
    public void The_bounds_are_as_strong_as_the_published_ones(string file)
    {
        string[] row = File.ReadLines(SampleData.Require("pglib-opf/reference.csv")).Select(line => line.Split(','))
            .Single(cells => cells[0] == file);
        double Cell(int column) => row[column] == "" ? 0 : double.Parse(row[column], CultureInfo.InvariantCulture);
        double Below(int gapColumn) => Cell(3) * (1 - ((Cell(gapColumn) + 0.05) / 100));
        PowerNetwork network = MatpowerFile.Read(SampleData.Require($"pglib-opf/{file}"));

        Assert.InRange(Bound(network, PowerFlowRelaxation.Qc), Below(4), 1.0001 * Cell(3));
        Assert.InRange(Bound(network, PowerFlowRelaxation.Soc), Below(5), 1.0001 * Cell(3));
        Assert.InRange(Bound(network, PowerFlowRelaxation.Sdp), 0.99999 * Cell(6), 1.0001 * Cell(3));
    }

    /// <summary>Cheap power at bus 1 reaches the demand at bus 3 directly, and through a weak line to bus 2.</summary>
    private static PowerNetwork Triangle(double least, double most)
    {
        Branch Line(int from, int to) =>
            new(from, to) { Resistance = 0.005, Reactance = 0.05, MinAngle = least, MaxAngle = most };
        return new(
            100,
            [
                new(1) { Type = BusType.Reference, MinVoltage = 0.95, MaxVoltage = 1.05 },
                new(2) { MinVoltage = 0.95, MaxVoltage = 1.05 },
                new(3) { RealDemand = 100, MinVoltage = 0.95, MaxVoltage = 1.05 },
            ],
            [OpfNetworks.Unit(1, 10), OpfNetworks.Unit(3, 30)],
            [Line(1, 2) with { Rating = 15 }, Line(2, 3), Line(1, 3)]);
    }

    private static PowerFlowResult Solve(PowerNetwork network, PowerFlowRelaxation relaxation, FlowLimit limit = default) =>
        network.Solve(new() { Relaxation = relaxation, FlowLimit = limit, Solver = OpfNetworks.Global });

    /// <summary>
    /// The relaxation's own value, which the result would cap at the cost. No range is narrowed around a cycle.
    /// </summary>
    private static double Bound(PowerNetwork network, PowerFlowRelaxation relaxation, FlowLimit limit = default) =>
        PowerFlowBounds.Compute(network, new() { FlowLimit = limit, Solver = NoCycles }, relaxation, Deadline.None, new()).Bound;
}
