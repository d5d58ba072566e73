using System.Numerics;

namespace Thalweg.Energy.PowerFlow.Formulations;

/// <summary>
/// The AC model in complex voltages. They appear only in the products W(i, j) = V(i) conj V(j), in which the flows and the limits
/// on magnitudes, currents and angles are all linear. That is what the solver's complex branch-and-cut looks for.
/// </summary>
/// <remarks>
/// A phase knows nothing of whole turns. So this model also holds the points whose angles, each within its limits, add up to a
/// whole turn around a cycle. Its bound is valid all the same, and the checker refuses such a point.
/// </remarks>
internal sealed class RectangularFormulation(PowerNetwork network, OperatingPoint start, FlowLimit flowLimit)
    : Formulation(network, start, isAc: true, isSmooth: false)
{
    /// <summary>The two half-planes of a narrower range would admit the opposite ray, within the tolerance.</summary>
    private const double NarrowRange = 1e-3;

    private readonly ComplexVariable[] _voltages = new ComplexVariable[network.Buses.Count];
    private readonly Expr[] _squares = new Expr[network.Buses.Count];

    protected override Expr AddVoltage(int bus, bool isReference, double startMagnitude, double startAngle)
    {
        Bus data = Network.Buses[bus];
        ComplexVariable voltage = _voltages[bus] = Model.Complex($"v[{data.Number}]");
        (voltage.Real.Lower, voltage.Real.Upper) = (isReference ? 0 : -data.MaxVoltage, data.MaxVoltage);
        (voltage.Imaginary.Lower, voltage.Imaginary.Upper) = isReference ? (0, 0) : (-data.MaxVoltage, data.MaxVoltage);
        Complex first = Complex.FromPolarCoordinates(Math.Clamp(startMagnitude, data.MinVoltage, data.MaxVoltage), startAngle);
        (voltage.Real.Start, voltage.Imaginary.Start) = (first.Real, first.Imaginary);
        _squares[bus] = voltage.SquaredModulus;
        Model.Add(_squares[bus].Between(data.MinVoltage * data.MinVoltage, data.MaxVoltage * data.MaxVoltage));
        return _squares[bus];
    }

    protected override (ComplexExpr From, ComplexExpr To, BranchLimits Limits) AddBranch(Branch branch, int number)
    {
        (BranchEnd from, BranchEnd to) = BranchEnd.Of(Network, branch);
        ComplexExpr product = _voltages[from.Near] * _voltages[to.Near].Conjugate;
        ComplexExpr atFrom = AddFlow($"s_from[{number}]", from, product);
        ComplexExpr atTo = AddFlow($"s_to[{number}]", to, product.Conjugate);
        if (double.IsFinite(branch.Rating))
        {
            LimitFlow(atFrom, from, product, branch.Rating / Network.BaseMva);
            LimitFlow(atTo, to, product.Conjugate, branch.Rating / Network.BaseMva);
        }

        LimitAngle(product, AngleRange.Of(branch), from, number);
        return (atFrom, atTo, default);
    }

    protected override (double Magnitude, double Angle)[] VoltagesAt(IReadOnlyList<double> values)
    {
        Complex[] voltages = Array.ConvertAll(
            _voltages, voltage => voltage is null ? 0 : new Complex(values[voltage.Real.Index], values[voltage.Imaginary.Index]));
        double[] angles = AngleRange.Unwrap(Network, Array.ConvertAll(voltages, voltage => voltage.Phase));
        return [.. voltages.Zip(angles, (voltage, angle) => (voltage.Magnitude, angle))];
    }

    private static ComplexExpr Turned(ComplexExpr product, double angle) => Complex.FromPolarCoordinates(1, -angle) * product;

    private Complex StartOf(int bus) => new(_voltages[bus].Real.Start!.Value, _voltages[bus].Imaginary.Start!.Value);

    private ComplexVariable AddFlow(string name, BranchEnd end, ComplexExpr product)
    {
        ComplexVariable power = Model.Complex(name);
        Complex first = end.PowerAt(StartOf(end.Near), StartOf(end.Far));
        (power.Real.Start, power.Imaginary.Start) = (first.Real, first.Imaginary);
        Model.Add(power == end.Power(_squares[end.Near], product));
        return power;
    }

    private void LimitFlow(ComplexExpr power, BranchEnd end, ComplexExpr product, double rating) => Model.Add(flowLimit switch
    {
        FlowLimit.RealPower => power.Real.Between(-rating, rating),
        FlowLimit.Current => SquaredCurrent(end, product) <= rating * rating,
        _ => power.SquaredModulus <= rating * rating,
    });

    /// <summary>|a V + b U|^2 = |a|^2 |V|^2 + |b|^2 |U|^2 + 2 Re(a conj b V conj U).</summary>
    private Expr SquaredCurrent(BranchEnd end, ComplexExpr product) =>
        (Math.Pow(end.Self.Magnitude, 2) * _squares[end.Near]) + (Math.Pow(end.Mutual.Magnitude, 2) * _squares[end.Far])
        + (2 * end.Self * Complex.Conjugate(end.Mutual) * product).Real;

    /// <summary>
    /// Each limit is a half-plane of W. A range of up to half a turn is their intersection. A wider one is their union, so a
    /// binary chooses one of them.
    /// </summary>
    private void LimitAngle(ComplexExpr product, AngleRange range, BranchEnd end, int number)
    {
        if (range.Width >= Math.Tau)
        {
            return;
        }

        Expr pastLower = Turned(product, range.Lower).Imaginary, pastUpper = Turned(product, range.Upper).Imaginary;
        if (range.Width <= Math.PI)
        {
            Model.Add(pastLower >= 0);
            Model.Add(pastUpper <= 0);
            if (range.Width < NarrowRange)
            {
                Model.Add(Turned(product, range.Centre).Real >= 0);
            }

            return;
        }

        Variable isHigh = Model.Binary($"high_angle[{number}]");
        isHigh.Start = Math.Sin(StartOf(end.Near).Phase - StartOf(end.Far).Phase - range.Centre) > 0 ? 1 : 0;
        double largest = Network.Buses[end.Near].MaxVoltage * Network.Buses[end.Far].MaxVoltage;
        if (double.IsFinite(largest))
        {
            Model.Add(pastLower >= -largest * isHigh);
            Model.Add(pastUpper <= largest * (1 - isHigh));
        }
        else
        {
            Model.AddIndicator(isHigh, false, pastLower >= 0);
            Model.AddIndicator(isHigh, true, pastUpper <= 0);
        }
    }
}
