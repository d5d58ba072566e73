using Thalweg.Formats;

namespace Thalweg.Energy.PowerFlow.Matpower;

/// <summary>Reads a row of gen with its names and costs. A second block of rows in gencost prices reactive power.</summary>
internal sealed class GeneratorReader(
    CaseFields fields, int count, CaseTable? costs, double baseMva, bool isVersion2, WarningLog warnings)
{
    /// <summary>How far, per unit, MATPOWER lets the stated output of a dispatchable load lie from its power factor.</summary>
    public const double PowerFactorTolerance = 1e-6;

    private readonly string?[] _names = fields.Names("gen_name", count);
    private readonly string?[] _types = fields.Names("gentype", count);
    private readonly string?[] _fuels = fields.Names("genfuel", count);

    public Generator Read(CaseRow row, int i)
    {
        bool inService = row.Integer(8, "the status") > 0;
        var generator = new Generator(row.Integer(1, "the bus number"))
        {
            Name = _names[i],
            RealOutput = row[2],
            ReactiveOutput = row[3],
            MaxReactive = row.Limit(4),
            MinReactive = row.Limit(5),
            InService = inService,
            MaxReal = row.Limit(9),
            MinReal = row.Limit(10),
            Capability = isVersion2 && row.Columns >= 16 ? ReadCapability(row) : null,
            RealCost = costs is null ? CostCurve.Zero : CostTable.Read(costs[i], inService, warnings),
            ReactiveCost = costs?.Count > count ? CostTable.Read(costs[count + i], inService, warnings) : CostCurve.Zero,
            Carried = new()
            {
                MachineBase = row[7] == baseMva ? null : row[7],
                Ramps = isVersion2 ? (row[17], row[18], row[19], row[20]) : default,
                Participation = isVersion2 ? row[21] : 0,
                CommitmentCosts = costs is null ? default : (costs[i][2], costs[i][3]),
                UnitType = _types[i],
                Fuel = _fuels[i],
            },
        };
        bool isReactiveLoad = generator.IsDispatchableLoad && row[9] == 0 && (row[4], row[5]) != (0, 0);
        return isReactiveLoad ? WithPowerFactor(generator, row) : generator;
    }

    /// <summary>There is no curve if both its real outputs are 0, or if it only repeats a fixed reactive output.</summary>
    private static CapabilityCurve? ReadCapability(CaseRow row) =>
        (row[11], row[12]) == (0, 0) || Enumerable.Range(13, 4).Append(5).All(column => row[column] == row[4])
            ? null
            : new(row[11], row[13], row[14], row[12], row[15], row[16]);

    /// <summary>
    /// MATPOWER holds the power factor of a load whose limits and stated output agree on one, and refuses any other load. Such
    /// others occur in cases made for PowerModels, to which they are plain generators.
    /// </summary>
    private Generator WithPowerFactor(Generator load, CaseRow row)
    {
        Generator tied = load with { HasConstantPowerFactor = true };
        double miss = Math.Abs(load.ReactiveOutput - (load.RealOutput * tied.ReactiveRatio!.Value));
        if (load.HasFullDemand && miss <= PowerFactorTolerance * baseMva)
        {
            return tied;
        }

        if (load.InService)
        {
            warnings.Add(row.Position, "a dispatchable load gets a free power factor; for a constant one, QMIN or QMAX must be 0 "
                + "and QG / PG must be the other over PMIN");
        }

        return load;
    }
}
