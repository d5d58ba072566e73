using System.Numerics;
using Thalweg.Energy.PowerFlow.Formulations;
using Thalweg.Numerics;
using Thalweg.Search.Complex;

namespace Thalweg.Energy.PowerFlow.Bounds;

/// <summary>The quadratic convex relaxation (Coffrin, Hijazi and Van Hentenryck 2016).</summary>
/// <remarks>
/// A bus has its magnitude v, the square w of that, and its angle. A pair of connected buses has W = v v' exp(i (angle -
/// angle')), in which the flows are linear. Each of those operations is replaced by its envelope. The envelopes of the sine and
/// cosine hold within a right angle of 0, so they are taken about the middle of the range. A wider range, or none, leaves only
/// the cone.
/// </remarks>
internal sealed class QcFormulation(PowerNetwork network, OperatingPoint start, FlowLimit flowLimit)
    : Formulation(network, start, isAc: true, isSmooth: false)
{
    /// <summary>The envelopes are taken over at least this many radians on each side, so that they keep an interior.</summary>
    private const double LeastReach = 1e-3;

    private readonly BusPairs _pairs = new(network);
    private readonly Voltage[] _voltages = new Voltage[network.Buses.Count];
    private readonly Dictionary<(int, int), ComplexExpr> _products = [];

    protected override Expr AddVoltage(int bus, bool isReference, double startMagnitude, double startAngle)
    {
        (double least, double most) = (Network.Buses[bus].MinVoltage, Network.Buses[bus].MaxVoltage);
        (Interval angle, int number) = (_pairs.AngleOf(bus), Network.Buses[bus].Number);
        (Variable magnitude, Variable square, _) = _voltages[bus] = new(
            Model.Continuous($"v[{number}]", least, most), Model.Continuous($"w[{number}]", least * least, most * most),
            Model.Continuous($"angle[{number}]", angle.Lower, angle.Upper));
        if (least < most && double.IsFinite(most))
        {
            Model.AddRotatedCone(square, 0.5, [magnitude]);
            Model.Add(square <= ((least + most) * magnitude) - (least * most));
        }

        return square;
    }

    protected override (ComplexExpr From, ComplexExpr To, BranchLimits Limits) AddBranch(Branch branch, int number)
    {
        (BranchEnd from, BranchEnd to) = BranchEnd.Of(Network, branch);
        return (AddFlow(from, branch.Rating / Network.BaseMva), AddFlow(to, branch.Rating / Network.BaseMva), default);
    }

    protected override (double Magnitude, double Angle)[] VoltagesAt(IReadOnlyList<double> values) =>
        Array.ConvertAll(_voltages, bus => bus is null ? (0, 0) : (values[bus.Magnitude.Index], values[bus.Angle.Index]));

    private static Interval RangeOf(Variable variable) => new(variable.Lower, variable.Upper);

    private ComplexExpr AddFlow(BranchEnd end, double rating)
    {
        ComplexExpr product = end.Near < end.Far ? ProductOf(end.Near, end.Far) : ProductOf(end.Far, end.Near).Conjugate;
        (Variable near, Variable far) = (_voltages[end.Near].Square, _voltages[end.Far].Square);
        ComplexExpr power = end.Power(near, product);
        Expr squaredCurrent = (Math.Pow(end.Self.Magnitude, 2) * near) + (Math.Pow(end.Mutual.Magnitude, 2) * far)
            + (2 * end.Self * Complex.Conjugate(end.Mutual) * product).Real;
        if (double.IsInfinity(rating))
        {
            return power;
        }

        if (flowLimit != FlowLimit.ApparentPower)
        {
            Model.Add(flowLimit == FlowLimit.Current ? squaredCurrent <= rating * rating : power.Real.Between(-rating, rating));
            return power;
        }

        Model.AddSecondOrderCone(rating, [power.Real, power.Imaginary]);
        if (near.Lower > 0)
        {
            // The squared current is at most rating^2 / w, and so at most the secant of that.
            Model.Add(squaredCurrent <= rating * rating / near.Lower * (1 - ((near - near.Lower) * (1 / near.Upper))));
        }

        return power;
    }

    private ComplexExpr ProductOf(int first, int second)
    {
        if (_products.TryGetValue((first, second), out ComplexExpr? known))
        {
            return known;
        }

        (Voltage u, Voltage v, Interval angle) = (_voltages[first], _voltages[second], _pairs.RangeOf(first, second));
        string name = $"[{Network.Buses[first].Number},{Network.Buses[second].Number}]";
        Interval modulus = RangeOf(u.Magnitude) * RangeOf(v.Magnitude);
        var product = new ComplexExpr(
            Model.Continuous($"wr{name}", -modulus.Upper, modulus.Upper),
            Model.Continuous($"wi{name}", -modulus.Upper, modulus.Upper));
        Model.AddRotatedCone(u.Square, v.Square / 2, [product.Real, product.Imaginary]);

        Span<MinorCut> cuts = stackalloc MinorCut[MinorHull.MostCuts];
        int count = MinorHull.Cuts(RangeOf(u.Magnitude), RangeOf(v.Magnitude), angle, Interval.NonNegative, cuts);
        foreach (MinorCut cut in cuts[..count])
        {
            Model.Add((cut.First * u.Square) + (cut.Second * v.Square) + (cut.Real * product.Real)
                + (cut.Imaginary * product.Imaginary) >= -cut.Constant);
        }

        if (BusPairs.IsNarrow(angle))
        {
            Model.Add((u.Angle - v.Angle).Between(angle.Lower, angle.Upper));
        }

        if (BusPairs.IsNarrow(angle) && modulus.IsBounded)
        {
            double middle = Arcs.Middle(angle);
            (Variable cosine, Variable sine) =
                AddPhasor(u.Angle - v.Angle - middle, Math.Max(LeastReach, angle.Width / 2), name);
            Variable both = Model.Continuous($"vv{name}", modulus.Lower, modulus.Upper);
            ComplexExpr turned = Complex.FromPolarCoordinates(1, -middle) * product;
            AddMcCormick(both, u.Magnitude, v.Magnitude);
            AddMcCormick(turned.Real, both, cosine);
            AddMcCormick(turned.Imaginary, both, sine);
        }

        return _products[(first, second)] = product;
    }

    /// <summary>
    /// For an angle within the reach of 0, the cosine lies below the parabola through its ends and its top, and the sine between
    /// its tangents at half the reach.
    /// </summary>
    private (Variable Cosine, Variable Sine) AddPhasor(Expr angle, double reach, string name)
    {
        Variable cosine = Model.Continuous($"cos{name}", Math.Cos(reach), 1);
        Variable sine = Model.Continuous($"sin{name}", -Math.Sin(reach), Math.Sin(reach));
        (double halfSine, double halfCosine) = Math.SinCos(reach / 2);
        Model.AddRotatedCone((1 - cosine) / (2 * halfSine * halfSine), 0.5, [angle / reach]);
        double intercept = halfSine - (halfCosine * reach / 2);
        Model.Add((sine - (halfCosine * angle)).Between(-intercept, intercept));
        return (cosine, sine);
    }

    private void AddMcCormick(Expr product, Variable x, Variable y)
    {
        Expr Plane(double a, double b) => (b * x) + (a * y) - (a * b);
        Model.Add(product >= Plane(x.Lower, y.Lower));
        Model.Add(product >= Plane(x.Upper, y.Upper));
        Model.Add(product <= Plane(x.Lower, y.Upper));
        Model.Add(product <= Plane(x.Upper, y.Lower));
    }

    private sealed record Voltage(Variable Magnitude, Variable Square, Variable Angle);
}
