using Thalweg.Energy;

namespace Thalweg.Tests.Energy;

/// <summary>
/// The local and the global formulation share no equation of a branch, and the checker shares none with either. So each holds the
/// others to account on small networks with every feature.
/// </summary>
public class RandomNetworkTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(10, 10)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void No_local_optimum_beats_the_proved_one(int seed)
    {
        var random = new Random(seed);
        PowerNetwork network = Network(random);
        var options = new PowerFlowOptions
        {
            Model = seed % 4 == 3 ? PowerFlowModel.Dc : PowerFlowModel.Ac,
            FlowLimit = (FlowLimit)random.Next(3),
        };
        CancellationToken cancellation = TestContext.Current.CancellationToken;
        PowerFlowResult? known = Enumerable.Range(0, 4)
            .Select(_ => network.Solve(options with { Start = Start(network, random), Solver = OpfNetworks.Local }, cancellation))
            .Where(local => local.HasSolution).MinBy(local => local.Cost);

        PowerFlowResult result = network.Solve(
            options with { DebugPoint = known?.Point, Solver = OpfNetworks.Global with { NodeLimit = 30 } }, cancellation);

        Assert.Contains(result.Status, (SolveStatus[])[SolveStatus.Optimal, SolveStatus.Infeasible, SolveStatus.NodeLimit]);
        Assert.True(known?.Cost is not { } cost || result.Bound <= cost + (1e-6 * Math.Abs(cost)), $"{result}; {known}");
        Assert.True(!result.HasSolution || network.Check(result.Point, options.Model, options.FlowLimit).IsFeasible);
    }

    private static double Between(Random random, double least, double most) => double.Lerp(least, most, random.NextDouble());

    private static OperatingPoint Start(PowerNetwork network, Random random) => new()
    {
        Buses = [.. network.Buses.Select(_ => new BusState(Between(random, 0.9, 1.1), Between(random, -40, 40)))],
        Generators = [.. network.Generators.Select(_ => new GeneratorState(Between(random, 0, 150), 0))],
        DcLines = new DcLineState[network.DcLines.Count],
    };

    private static PowerNetwork Network(Random random)
    {
        int count = random.Next(3, 6);
        return new(
            100,
            Enumerable.Range(1, count).Select(number => new Bus(number)
            {
                RealDemand = Between(random, 0, 60),
                ReactiveDemand = Between(random, -10, 20),
                ShuntConductance = random.Next(2),
                ShuntSusceptance = Between(random, -5, 5),
                Angle = Between(random, -180, 180),
            }),
            Enumerable.Range(1, 3).Select(bus => Unit(bus, random)),
            Enumerable.Range(1, count).Select(bus => Line(bus, (bus % count) + 1, random)).Append(Line(3, 1, random)),
            random.Next(3) > 0 ? [] : [new(1, count) { MinFlow = -20, MaxFlow = 20, LossFactor = 0.03, MaxToReactive = 5 }]);
    }

    private static Generator Unit(int bus, Random random) => new(bus)
    {
        MaxReal = 150,
        MinReactive = Between(random, -60, 0),
        MaxReactive = Between(random, 30, 90),
        RealCost = random.Next(6) switch
        {
            0 => CostCurve.PiecewiseLinear(
                (0, 0), (30, Between(random, 100, 1200)), (80, Between(random, 1300, 2500)), (120, 3500)),
            1 => CostCurve.Polynomial(10, Between(random, 10, 30), Between(random, -0.1, 0.1), Between(random, 0, 1e-3)),
            _ => CostCurve.Polynomial(0, Between(random, 10, 40), Between(random, 0, 0.1)),
        },
        ReactiveCost = random.Next(4) > 0 ? CostCurve.Zero : CostCurve.Polynomial(0, 0, 0.02),
        Capability = random.Next(4) > 0 ? null : new(0, -50, 60, 150, -10, 15),
    };

    private static Branch Line(int from, int to, Random random) => new(from, to)
    {
        Resistance = Between(random, 0, 0.08),
        Reactance = Between(random, 0.05, 0.4),
        Charging = Between(random, 0, 0.1),
        TapRatio = random.Next(3) > 0 ? 1 : Between(random, 0.95, 1.05),
        PhaseShift = random.Next(4) > 0 ? 0 : Between(random, -5, 5),
        Rating = random.Next(3) > 0 ? Between(random, 30, 100) : double.PositiveInfinity,
        MinAngle = random.GetItems([double.NegativeInfinity, -170, -30, -3], 1)[0],
        MaxAngle = random.GetItems([double.PositiveInfinity, 100, 30, 3], 1)[0],
    };
}
