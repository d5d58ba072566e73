using System.Globalization;

namespace Thalweg.Energy.PowerFlow.Matpower;

/// <summary>Writes a solved case in version 2, with the shortest digits that read back as the same numbers.</summary>
internal sealed class MatpowerWriter(TextWriter writer, PowerNetwork network, OperatingPoint point, NetworkCheck check)
{
    private const int LongestFunctionName = 63;
    private const double FullTurn = MatpowerReader.FullTurn;

    public void Write(string name)
    {
        writer.Write($"function mpc = {FunctionName(name)}\n% A solved case, written by Thalweg.\n\nmpc.version = '2';\n");
        writer.Write($"mpc.baseMVA = {Number(network.BaseMva)};\nmpc.f = {Number(check.Cost)};\n");
        Table(
            "bus", "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN", " LAM_P LAM_Q MU_VMAX MU_VMIN",
            network.Buses.Select(BusRow));
        Table(
            "gen",
            "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX "
                + "RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF",
            " MU_PMAX MU_PMIN MU_QMAX MU_QMIN", network.Generators.Select(GeneratorRow));
        Table(
            "branch", "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX PF QF PT QT",
            " MU_SF MU_ST MU_ANGMIN MU_ANGMAX", network.Branches.Select(BranchRow));

        bool hasReactiveCosts = network.Generators.Any(generator => !generator.ReactiveCost.Equals(CostCurve.Zero));
        Costs("gencost",
        [
            .. network.Generators.Select(generator => CostTable.Row(generator.RealCost, generator.Carried.CommitmentCosts)),
            .. network.Generators.Where(_ => hasReactiveCosts).Select(generator => CostTable.Row(generator.ReactiveCost)),
        ]);
        if (network.DcLines.Count > 0)
        {
            writer.Write("\n% MATPOWER uses the DC lines after mpc = toggle_dcline(mpc, 'on').");
            Table(
                "dcline", "F_BUS T_BUS BR_STATUS PF PT QF QT VF VT PMIN PMAX QMINF QMAXF QMINT QMAXT LOSS0 LOSS1",
                " MU_PMIN MU_PMAX MU_QMINF MU_QMAXF MU_QMINT MU_QMAXT", network.DcLines.Select(DcLineRow));
            Costs("dclinecost", [.. network.DcLines.Select(line => CostTable.Row(line.Cost))]);
        }

        Names("bus_name", network.Buses.Select(bus => bus.Name));
        Names("gen_name", network.Generators.Select(generator => generator.Name));
        Names("gentype", network.Generators.Select(generator => generator.Carried.UnitType));
        Names("genfuel", network.Generators.Select(generator => generator.Carried.Fuel));
        Names("branch_name", network.Branches.Select(branch => branch.Name));
    }

    private static string FunctionName(string name)
    {
        string plain = string.Concat(name.Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_'));
        bool isKeyword = plain is "case" or "end" or "function" or "if" or "for" or "while" or "switch" or "return" or "global";
        plain = plain.Length > 0 && char.IsAsciiLetter(plain[0]) && !isKeyword ? plain : "case_" + plain;
        return plain[..Math.Min(plain.Length, LongestFunctionName)];
    }

    private static string Number(double value) => double.IsInfinity(value)
        ? value > 0 ? "Inf" : "-Inf"
        : (value == 0 ? 0 : value).ToString("R", CultureInfo.InvariantCulture);

    /// <summary>Quotes are doubled. A control character, which could end the line, goes by its code.</summary>
    private static string Quoted(string text)
    {
        string escaped = string.Concat(
            text.Select(c => c == '\'' ? "''" : c is < ' ' or '\x7f' ? $"' char({(int)c}) '" : $"{c}"));
        return text.Any(c => c is < ' ' or '\x7f') ? $"['{escaped}']" : $"'{escaped}'";
    }

    private static double Upper(double shadowPrice) => Math.Max(shadowPrice, 0);

    private static double Lower(double shadowPrice) => Math.Max(-shadowPrice, 0);

    private double VoltageAt(int busNumber) => point.Buses[network.IndexOf(busNumber)].Voltage;

    private double[] BusRow(Bus bus, int i)
    {
        BusState state = bus.Type == BusType.Isolated ? new(bus.Voltage, bus.Angle) : point.Buses[i];
        return
        [
            bus.Number, (int)bus.Type, bus.RealDemand, bus.ReactiveDemand, bus.ShuntConductance, bus.ShuntSusceptance, bus.Area,
            state.Voltage, state.Angle, bus.BaseKilovolts, bus.Zone, bus.MaxVoltage, bus.MinVoltage,
            state.RealPrice, state.ReactivePrice, Upper(state.VoltageShadowPrice), Lower(state.VoltageShadowPrice),
        ];
    }

    private double[] GeneratorRow(Generator generator, int i)
    {
        (GeneratorState state, CarriedGeneratorData carried) = (point.Generators[i], generator.Carried);
        CapabilityCurve curve = generator.Capability ?? new(0, 0, 0, 0, 0, 0);

        // MATPOWER refuses a dispatchable load that is off its power factor, so one with a free factor must not look like a load.
        double tied = (state.Real * generator.ReactiveRatio) ?? state.Reactive;
        bool isOff = Math.Abs(tied - state.Reactive) > GeneratorReader.PowerFactorTolerance * network.BaseMva / 2;
        double reactive = isOff ? tied : state.Reactive;
        bool isFreeLoad = generator is { IsDispatchableLoad: true, HasConstantPowerFactor: false }
            and not { MinReactive: 0, MaxReactive: 0 };
        return
        [
            generator.Bus, state.Real, reactive, generator.MaxReactive, generator.MinReactive, VoltageAt(generator.Bus),
            carried.MachineBase ?? network.BaseMva, generator.InService ? 1 : 0,
            isFreeLoad ? CaseRow.PlainZero : generator.MaxReal, generator.MinReal,
            curve.LowReal, curve.HighReal, curve.MinReactiveAtLow, curve.MaxReactiveAtLow,
            curve.MinReactiveAtHigh, curve.MaxReactiveAtHigh,
            carried.Ramps.Agc, carried.Ramps.TenMinutes, carried.Ramps.ThirtyMinutes, carried.Ramps.Reactive,
            carried.Participation,
            Upper(state.RealShadowPrice), Lower(state.RealShadowPrice),
            Upper(state.ReactiveShadowPrice), Lower(state.ReactiveShadowPrice),
        ];
    }

    private double[] BranchRow(Branch branch, int i)
    {
        (BranchFlow flow, BranchPrices prices) = (check.Flows[i], point.Branches.ElementAtOrDefault(i));
        return
        [
            branch.From, branch.To, branch.Resistance, branch.Reactance, branch.Charging,
            double.IsFinite(branch.Rating) ? branch.Rating : 0, branch.CarriedRatings.ShortTerm, branch.CarriedRatings.Emergency,
            (branch.TapRatio, branch.PhaseShift) == (1, 0) ? 0 : branch.TapRatio, branch.PhaseShift, branch.InService ? 1 : 0,
            Math.Max(branch.MinAngle, -FullTurn),
            (branch.MinAngle, branch.MaxAngle) == (0, 0) ? CaseRow.PlainZero : Math.Min(branch.MaxAngle, FullTurn),
            flow.FromReal, flow.FromReactive, flow.ToReal, flow.ToReactive,
            prices.FromRating, prices.ToRating, Lower(prices.Angle), Upper(prices.Angle),
        ];
    }

    private double[] DcLineRow(DcLine line, int i)
    {
        DcLineState state = point.DcLines[i];
        double delivered = network.IsActive(line) ? state.Flow - line.FixedLoss - (line.LossFactor * state.Flow) : 0;
        return
        [
            line.From, line.To, line.InService ? 1 : 0, state.Flow, delivered, state.FromReactive, state.ToReactive,
            VoltageAt(line.From), VoltageAt(line.To), line.MinFlow, line.MaxFlow,
            line.MinFromReactive, line.MaxFromReactive, line.MinToReactive, line.MaxToReactive, line.FixedLoss, line.LossFactor,
            Lower(state.FlowShadowPrice), Upper(state.FlowShadowPrice),
            Lower(state.FromReactiveShadowPrice), Upper(state.FromReactiveShadowPrice),
            Lower(state.ToReactiveShadowPrice), Upper(state.ToReactiveShadowPrice),
        ];
    }

    private void Table(string field, string columns, string priceColumns, IEnumerable<double[]> rows)
    {
        string[] header = (point.HasPrices ? columns + priceColumns : columns).Split(' ');
        Rows(field, string.Join('\t', header), rows.Select(row => row.Take(header.Length)));
    }

    private void Costs(string field, double[][] rows)
    {
        int width = rows.Max(row => row.Length);
        Rows(field, "MODEL\tSTARTUP\tSHUTDOWN\tNCOST\tCOST", rows.Select(row => row.Concat(new double[width - row.Length])));
    }

    private void Rows(string field, string header, IEnumerable<IEnumerable<double>> rows)
    {
        writer.Write($"\n%\t{header}\nmpc.{field} = [\n");
        foreach (IEnumerable<double> row in rows)
        {
            writer.Write($"\t{string.Join('\t', row.Select(Number))};\n");
        }

        writer.Write("];\n");
    }

    private void Names(string field, IEnumerable<string?> names)
    {
        if (names.Any(name => name is not null))
        {
            writer.Write($"\nmpc.{field} = {{\n{string.Concat(names.Select(name => $"\t{Quoted(name ?? "")};\n"))}}};\n");
        }
    }
}
