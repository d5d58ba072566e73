using Thalweg.Energy;

namespace Thalweg.Bench.HardCases;

/// <summary>A network with a large duality gap, made from a MATPOWER case as Chen (2015, section 3.3) describes.</summary>
/// <param name="Name">Its name in the thesis.</param>
/// <param name="File">The case that it is made from.</param>
/// <param name="Tightened">What the thesis reports with its closed-form tightening (table 3.1).</param>
/// <param name="Plain">What it reports without.</param>
internal sealed record HardCase(string Name, string File, HardCase.Reported Tightened, HardCase.Reported Plain)
{
    /// <summary>The gap at which the thesis stops.</summary>
    public const double FinalGap = 0.01;

    /// <summary>The limit in degrees that it puts on every angle difference.</summary>
    private const double AngleLimit = 30;

    public static IReadOnlyList<HardCase> All { get; } =
    [
        new("9Na", "case9.m", new(18.00, 340), new(18.00, 587)) { Negated = [0, 2] },
        new("9Nb", "case9.m", new(19.29, 333), new(19.29, 522)) { Negated = [0, 1, 2] },
        new("14S", "case14.m", new(2.97, 968), new(2.97, 1628)) { Rating = 0.24 },
        new("14P", "case14.m", new(5.32, 1026), new(5.32, 1766)) { Rating = 0.23, FlowLimit = FlowLimit.RealPower },
        new("118IN", "case118.m", new(1.61, 1620), new(2.05, 1821))
        {
            Negated = [0, 1, 2, 3, 4, 5, 6],
            Rating = 1.14,
            FlowLimit = FlowLimit.Current,
        },
    ];

    /// <summary>The places of the generators whose linear cost changes sign. With any, all costs lose their squares.</summary>
    public int[] Negated { get; init; } = [];

    /// <summary>The limit on every branch, per unit; null to keep the file's.</summary>
    public double? Rating { get; init; }

    public FlowLimit FlowLimit { get; init; }

    public PowerNetwork From(PowerNetwork original)
    {
        Generator Reprice(Generator generator, int place)
        {
            IReadOnlyList<double> cost = generator.RealCost.Coefficients;
            double slope = (Negated.Contains(place) ? -1 : 1) * cost.ElementAtOrDefault(1);
            return generator with { RealCost = CostCurve.Polynomial(cost.ElementAtOrDefault(0), slope) };
        }

        IEnumerable<Branch> branches = original.Branches.Select(branch => branch with
        {
            Rating = (Rating * original.BaseMva) ?? branch.Rating,
            MinAngle = -AngleLimit,
            MaxAngle = AngleLimit,
        });
        IEnumerable<Generator> generators = Negated.Length == 0 ? original.Generators : original.Generators.Select(Reprice);
        return new(original.BaseMva, original.Buses, generators, branches) { Name = Name };
    }

    /// <summary>A root gap in per cent, and the seconds to the final gap.</summary>
    internal readonly record struct Reported(double RootGap, double Seconds);
}
