using System.Numerics;

namespace Thalweg.Energy.PowerFlow;

/// <summary>
/// One check of an operating point. It follows the circuit, and forms no admittance matrix. Behind the ideal transformer of a
/// branch the voltage is U = V(from) / (tap e^(j shift)), and the series current is I = (U - V(to)) / (r + jx). The transformer
/// loses nothing, so the power that enters is U conj(I + j b/2 U) at the from end and V(to) conj(-I + j b/2 V(to)) at the to end.
/// </summary>
internal sealed class PointAudit(PowerNetwork network, OperatingPoint point, bool isAc, FlowLimit flowLimit)
{
    private readonly double _base = network.BaseMva;

    // In MVA, by bus: what leaves through branches and the shunt, and what generators and DC lines bring.
    private readonly Complex[] _sent = new Complex[network.Buses.Count];
    private readonly Complex[] _supplied = new Complex[network.Buses.Count];
    private readonly List<NetworkViolation> _violations = [];
    private Complex _losses;
    private double _cost;
    private double _maxViolation;

    public NetworkCheck Run()
    {
        BranchFlow[] flows = [.. network.Branches.Select(CheckBranch)];
        for (int i = 0; i < network.Generators.Count; i++)
        {
            CheckGenerator(network.Generators[i], point.Generators[i], i + 1);
        }

        for (int i = 0; i < network.DcLines.Count; i++)
        {
            CheckDcLine(network.DcLines[i], point.DcLines[i], i + 1);
        }

        for (int i = 0; i < network.Buses.Count; i++)
        {
            CheckBus(network.Buses[i], i);
        }

        return new NetworkCheck
        {
            Cost = _cost,
            RealLosses = _losses.Real,
            ReactiveLosses = _losses.Imaginary,
            Injections = [.. _sent.Select(power => (power.Real, power.Imaginary))],
            Flows = flows,
            Violations = [.. _violations.OrderByDescending(violation => violation.Amount)],
            MaxViolation = _maxViolation,
        };
    }

    private BranchFlow CheckBranch(Branch branch, int index)
    {
        if (!network.IsActive(branch))
        {
            return default;
        }

        (int from, int to) = (network.IndexOf(branch.From), network.IndexOf(branch.To));
        double difference = point.Buses[from].Angle - point.Buses[to].Angle;
        double across = double.DegreesToRadians(difference - branch.PhaseShift);
        (Complex atFrom, Complex atTo, double limited) = isAc
            ? AcFlow(branch, point.Buses[from].Voltage, point.Buses[to].Voltage, across)
            : DcFlow(branch, across, index + 1);

        _sent[from] += atFrom;
        _sent[to] += atTo;
        _losses += atFrom + atTo;
        Record("the rating of branch", index + 1, (limited - branch.Rating) / _base);
        Record("the angle limit of branch", index + 1, double.DegreesToRadians(AngleExcess(difference, branch)));
        return new(atFrom.Real, atFrom.Imaginary, atTo.Real, atTo.Imaginary, limited / branch.Rating);
    }

    /// <summary>
    /// In the AC model a lone limit has half a turn on its other side, or a whole turn more would always meet it.
    /// </summary>
    private double AngleExcess(double difference, Branch branch) => (branch.MinAngle, branch.MaxAngle) switch
    {
        (double.NegativeInfinity, < double.PositiveInfinity and var most) when isAc =>
            Excess(difference, Math.Min(-180, most), most),
        ( > double.NegativeInfinity and var least, double.PositiveInfinity) when isAc =>
            Excess(difference, least, Math.Max(least, 180)),
        var (least, most) => Excess(difference, least, most),
    };

    /// <summary>Angles are measured from the to bus, since only their difference matters.</summary>
    private (Complex From, Complex To, double Limited) AcFlow(Branch branch, double fromVoltage, double toVoltage, double across)
    {
        Complex inner = Complex.FromPolarCoordinates(fromVoltage / branch.TapRatio, across);
        Complex series = (inner - toVoltage) / new Complex(branch.Resistance, branch.Reactance);
        Complex halfCharging = new(0, branch.Charging / 2);
        Complex innerCurrent = series + (halfCharging * inner);
        Complex toCurrent = (halfCharging * toVoltage) - series;
        Complex atFrom = inner * Complex.Conjugate(innerCurrent);
        Complex atTo = toVoltage * Complex.Conjugate(toCurrent);
        double limited = flowLimit switch
        {
            FlowLimit.RealPower => Math.Max(Math.Abs(atFrom.Real), Math.Abs(atTo.Real)),
            FlowLimit.Current => Math.Max(innerCurrent.Magnitude / branch.TapRatio, toCurrent.Magnitude),
            _ => Math.Max(atFrom.Magnitude, atTo.Magnitude),
        };
        return (_base * atFrom, _base * atTo, _base * limited);
    }

    private (Complex From, Complex To, double Limited) DcFlow(Branch branch, double across, int number)
    {
        if (branch.Reactance == 0)
        {
            throw new ArgumentException($"Branch {number} has no reactance, which the DC model needs.");
        }

        double flow = _base * across / (branch.Reactance * branch.TapRatio);
        return (flow, -flow, Math.Abs(flow));
    }

    private void CheckGenerator(Generator generator, GeneratorState state, int number)
    {
        (double real, double reactive) = (state.Real, isAc ? state.Reactive : 0);
        if (!network.IsActive(generator))
        {
            Record("the zero output of switched-off generator", number, double.Hypot(real, reactive) / _base);
            return;
        }

        _supplied[network.IndexOf(generator.Bus)] += new Complex(real, reactive);
        _cost += generator.RealCost.At(real);
        Record("the real power limit of generator", number, Excess(real, generator.MinReal, generator.MaxReal) / _base);
        if (!isAc)
        {
            return;
        }

        _cost += generator.ReactiveCost.At(reactive);
        double excess = Excess(reactive, generator.MinReactive, generator.MaxReactive);
        Record("the reactive power limit of generator", number, excess / _base);
        if (generator.ReactiveRatio is { } ratio)
        {
            Record("the power factor of generator", number, Math.Abs(Above(0, 0, ratio)));
        }

        if (generator.Capability is { } curve)
        {
            double width = curve.HighReal - curve.LowReal;
            (double most, double least) = (curve.MaxReactiveAtLow, curve.MinReactiveAtLow);
            double over = Above(curve.LowReal, most, (curve.MaxReactiveAtHigh - most) / width);
            double under = -Above(curve.LowReal, least, (curve.MinReactiveAtHigh - least) / width);
            Record("the capability curve of generator", number, Math.Max(over, under));
        }

        // The distance, per unit, of the output above the line through (p, q) with this slope.
        double Above(double p, double q, double slope) => (reactive - q - (slope * (real - p))) / double.Hypot(1, slope) / _base;
    }

    private void CheckDcLine(DcLine line, DcLineState state, int number)
    {
        (double atFrom, double atTo) = isAc ? (state.FromReactive, state.ToReactive) : (0, 0);
        if (!network.IsActive(line))
        {
            Record("the zero flow of switched-off DC line", number, double.Hypot(state.Flow, double.Hypot(atFrom, atTo)) / _base);
            return;
        }

        double loss = line.FixedLoss + (line.LossFactor * state.Flow);
        _supplied[network.IndexOf(line.From)] += new Complex(-state.Flow, atFrom);
        _supplied[network.IndexOf(line.To)] += new Complex(state.Flow - loss, atTo);
        _losses += loss;
        _cost += line.Cost.At(state.Flow);
        Record("the flow limit of DC line", number, Excess(state.Flow, line.MinFlow, line.MaxFlow) / _base);
        if (isAc)
        {
            double excess = Math.Max(
                Excess(atFrom, line.MinFromReactive, line.MaxFromReactive), Excess(atTo, line.MinToReactive, line.MaxToReactive));
            Record("the reactive power limit of DC line", number, excess / _base);
        }
    }

    private void CheckBus(Bus bus, int index)
    {
        if (bus.Type == BusType.Isolated)
        {
            return;
        }

        double voltage = point.Buses[index].Voltage;
        _sent[index] += isAc
            ? voltage * voltage * new Complex(bus.ShuntConductance, -bus.ShuntSusceptance)
            : bus.ShuntConductance;
        Complex mismatch = _supplied[index] - new Complex(bus.RealDemand, bus.ReactiveDemand) - _sent[index];
        Record("the real power balance of bus", bus.Number, Math.Abs(mismatch.Real) / _base);
        if (isAc)
        {
            Record("the reactive power balance of bus", bus.Number, Math.Abs(mismatch.Imaginary) / _base);
            Record("the voltage limit of bus", bus.Number, Excess(voltage, bus.MinVoltage, bus.MaxVoltage));
        }
    }

    private static double Excess(double value, double lower, double upper) => Math.Max(lower - value, value - upper);

    private void Record(string condition, int number, double amount)
    {
        amount = double.IsNaN(amount) ? double.PositiveInfinity : amount;
        _maxViolation = Math.Max(_maxViolation, amount);
        if (amount > NetworkCheck.Tolerance)
        {
            _violations.Add(new(FormattableString.Invariant($"{condition} {number}"), amount));
        }
    }
}
