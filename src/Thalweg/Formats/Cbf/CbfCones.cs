using System.Globalization;
using Thalweg.Modeling;

namespace Thalweg.Formats.Cbf;

/// <summary>A run of variables or rows in one cone. A linear cone has no shape, and gives each member its bounds.</summary>
internal sealed record CbfDomain(int First, int Size, double Lower, double Upper, ConeShape? Shape = null, bool IsDual = false)
{
    /// <summary>A dual cone is the image of its primal cone under a scaling, and for the exponential cone a swap.</summary>
    public void AddCone(Model model, Expr[] members, string name) => model.AddCone(Shape!, (IsDual, Shape!.Kind) switch
    {
        (false, _) => members,
        (true, ConeKind.Exponential) => [Folded.Times(Math.E, members[0]), -members[2], -members[1]],
        _ => [.. members.Select((member, k) => k < Shape.HeadCount ? Folded.Times(1 / Shape.Weights[k], member) : member)],
    }, name);
}

/// <summary>Reads the parameters of a CBF file's power cones, and its lists of domains.</summary>
internal sealed class CbfCones(LineScanner lines)
{
    /// <summary>The weights of one cone may differ by this factor, so that the smallest still counts in their sum.</summary>
    private const double WidestWeights = 1e12;

    private readonly List<ConeShape> _powers = [];
    private readonly List<ConeShape> _dualPowers = [];

    public void ReadPowers(bool isDual)
    {
        int cones = lines.NextLine("the number of cones").Count("the number of cones");
        long left = lines.Count("the number of weights");
        for (lines.EndLine(); cones > 0; cones--)
        {
            double[] weights = new double[lines.NextLine("the number of weights").Count("the number of weights")];
            for (int k = 0; k < weights.Length; k++)
            {
                lines.EndLine();
                weights[k] = lines.NextLine("a weight").Finite("a weight");
            }

            lines.EndLine();
            left -= weights.Length;
            (isDual ? _dualPowers : _powers).Add(
                weights.Length > 0 && weights.Min() > 0 && double.IsFinite(weights.Sum())
                && weights.Max() <= WidestWeights * weights.Min()
                    ? ConeShape.Power(weights)
                    : throw lines.Error("a power cone needs positive weights, within a factor of 1e12"));
        }

        if (left != 0)
        {
            throw lines.Error("the weights of the power cones do not add up to the number declared");
        }
    }

    public List<CbfDomain> ReadDomains(string items, out int total)
    {
        string expected = $"the number of {items}";
        total = Limits.Declared(lines.NextLine(expected).Integer(expected, 0, int.MaxValue), items, lines);
        List<CbfDomain> domains = [];
        long first = 0;
        for (int left = lines.Count("the number of cones"); left > 0 && first <= total; left--)
        {
            lines.EndLine();
            string name = lines.File.Text(lines.NextLine("a cone").Word("a cone"));
            domains.Add(DomainOf(name, (int)first, lines.Integer("the size of the cone", 0, int.MaxValue)));
            first += domains[^1].Size;
        }

        lines.EndLine();
        return first == total ? domains : throw lines.Error($"the cones hold {first} {items}, not the {total} declared");
    }

    private CbfDomain DomainOf(string name, int first, int size)
    {
        CbfDomain free = new(first, size, double.NegativeInfinity, double.PositiveInfinity);
        CbfDomain Cone(ConeShape shape) => size >= shape.HeadCount && (shape.Kind != ConeKind.Exponential || size == 3)
            ? free with { Shape = shape, IsDual = name.EndsWith('*') }
            : throw lines.Error($"the cone {InputFile.Quote(name)} cannot have size {size}");
        return name.ToUpperInvariant().Split(':') switch
        {
            ["F"] => free,
            ["L+"] => free with { Lower = 0 },
            ["L-"] => free with { Upper = 0 },
            ["L="] => free with { Lower = 0, Upper = 0 },
            ["Q"] => Cone(ConeShape.SecondOrder),
            ["QR"] => Cone(ConeShape.Rotated),
            ["EXP" or "EXP*"] => Cone(ConeShape.Exponential),
            [['@', .. var index], "POW"] => Cone(Find(_powers, index, "POWCONES")),
            [['@', .. var index], "POW*"] => Cone(Find(_dualPowers, index, "POW*CONES")),
            _ => throw lines.Error($"the cone {InputFile.Quote(name)} is not supported"),
        };
    }

    private ConeShape Find(List<ConeShape> powers, string index, string section) =>
        int.TryParse(index, NumberStyles.None, CultureInfo.InvariantCulture, out int k) && k < powers.Count
            ? powers[k]
            : throw lines.Error($"no {section} section before this line defines the cone {InputFile.Quote(index)}");
}
