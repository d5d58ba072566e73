using Thalweg.Energy.PowerFlow.Matlab;
using Thalweg.Formats;
using static System.FormattableString;

namespace Thalweg.Energy.PowerFlow.Matpower;

/// <summary>Turns the tables of a case into a network, by the conventions of MATPOWER's case format.</summary>
internal sealed class MatpowerReader
{
    public const double FullTurn = 360;

    /// <summary>MATPOWER takes a rating from here up for none.</summary>
    private const double UnlimitedRating = 1e10;

    private readonly InputFile _file;
    private readonly WarningLog _warnings;
    private readonly CaseFields _fields;
    private readonly CaseTable _base;
    private readonly CaseTable _buses;
    private readonly CaseTable _generators;
    private readonly CaseTable _branches;
    private readonly CaseTable? _dcLines;

    /// <summary>Version 1 has results where version 2 has capability curves, ramps and angle limits.</summary>
    private readonly bool _isVersion2;

    private MatpowerReader(InputFile file, MatlabScript script)
    {
        _file = file;
        _warnings = new(file);
        _fields = new(file, script, _warnings);
        _base = _fields.Required("baseMVA", 1);
        _buses = _fields.Required("bus", 13);
        _generators = _fields.Required("gen", 10);
        _branches = _fields.Required("branch", 11);
        _dcLines = _fields.Optional("dcline", 17);
        _isVersion2 = _fields.IsStructure && IsVersion2();
    }

    public static PowerNetwork Read(InputFile file)
    {
        MatlabScript script = MatlabScript.Run(file);
        return new MatpowerReader(file, script).Read(script.FunctionName ?? Path.GetFileName(file.Path).Split('.')[0]);
    }

    /// <summary>A sentence as the end of a message that begins with a file and a line.</summary>
    public static string AsCause(string sentence) =>
        (char.IsUpper(sentence[1]) ? sentence : char.ToLowerInvariant(sentence[0]) + sentence[1..]).TrimEnd('.');

    private bool IsVersion2() => _fields.Take("version") switch
    {
        null => _generators.Columns >= 21 || _branches.Columns is 13 or >= 21,
        { Value.Texts: ["2"] } or { Value.Numbers: [2] } => true,
        { Value.Texts: ["1"] } or { Value.Numbers: [1] } => false,
        { } other => throw _file.Error(other.Position, "the version of the case format must be '1' or '2'"),
    };

    private PowerNetwork Read(string name)
    {
        double baseMva = (_base.Count, _base.Columns) == (1, 1)
            ? _base[0][1]
            : throw _file.Error(_base.Position, $"{_base.Name} must be one number");
        WarnOfOddColumns(_buses, 13, 17);
        WarnOfOddColumns(_generators, _isVersion2 ? [10, 16, 21, 25] : [10, 14]);
        WarnOfOddColumns(_branches, _isVersion2 ? [11, 13, 17, 21] : [11, 15, 17]);
        WarnOfOddColumns(_dcLines, 17, 23);

        Bus[] buses = [.. _buses.Rows.Zip(_fields.Names("bus_name", _buses.Count), ReadBus)];
        Generator[] generators = ReadGenerators(baseMva);
        Branch[] branches = [.. _branches.Rows.Zip(_fields.Names("branch_name", _branches.Count), ReadBranch)];
        DcLine[] dcLines = ReadDcLines();
        ExtraFields.Judge(_file, _fields, buses, _warnings);
        if (NetworkRules.Faults(baseMva, buses, generators, branches, dcLines).FirstOrDefault() is { } fault)
        {
            CaseTable table = fault.Part switch
            {
                NetworkPart.BaseMva => _base,
                NetworkPart.Bus => _buses,
                NetworkPart.Generator => _generators,
                NetworkPart.Branch => _branches,
                _ => _dcLines!,
            };
            string cause = AsCause(fault.Message);
            throw fault.Index < 0 ? _file.Error(table.Position, cause) : table[fault.Index].Error(cause);
        }

        List<string> warnings = [];
        var network = new PowerNetwork(baseMva, buses, generators, branches, dcLines)
        {
            Name = name,
            Warnings = warnings.AsReadOnly(),
        };
        CaseWarnings.Add(network, _buses, _dcLines, _warnings);
        warnings.AddRange(_warnings.ToList());
        return network;
    }

    private void WarnOfOddColumns(CaseTable? table, params int[] usual)
    {
        if (table is { Count: > 0 } && !usual.Contains(table.Columns))
        {
            int known = usual.Last(width => width < table.Columns);
            _warnings.Add(table.Position, $"{table.Name} has {table.Columns} columns; those after column {known} are not used");
        }
    }

    private Bus ReadBus(CaseRow row, string? name) => new(row.Integer(1, "the bus number"))
    {
        Name = name,
        Type = ReadType(row),
        RealDemand = row[3],
        ReactiveDemand = row[4],
        ShuntConductance = row[5],
        ShuntSusceptance = row[6],
        Area = row.Integer(7, "the area"),
        Voltage = row[8],
        Angle = row[9],
        BaseKilovolts = row[10],
        Zone = row.Integer(11, "the zone"),
        MaxVoltage = row.Limit(12),
        MinVoltage = row.Limit(13),
    };

    private BusType ReadType(CaseRow row)
    {
        if (row[2] != 0)
        {
            return (BusType)row.Integer(2, "the bus type");
        }

        _warnings.Add(row.Position, "a bus has the type 0, which is taken for 1");
        return BusType.Load;
    }

    private Generator[] ReadGenerators(double baseMva)
    {
        int count = _generators.Count;
        CaseTable? costs = Costs("gencost", count, "generators", 2 * count);
        if (costs is null)
        {
            _warnings.Add(null, "the case has no costs, so every feasible dispatch is optimal, at a cost of 0");
        }

        return [.. _generators.Rows.Select(new GeneratorReader(_fields, count, costs, baseMva, _isVersion2, _warnings).Read)];
    }

    private Branch ReadBranch(CaseRow row, string? name)
    {
        (double minAngle, double maxAngle) = _isVersion2 && row.Columns >= 13 ? (row[12], row[13]) : (0, 0);
        bool isFree = (minAngle, maxAngle) == (0, 0);
        return new(row.Integer(1, "the bus number"), row.Integer(2, "the bus number"))
        {
            Name = name,
            Resistance = row[3],
            Reactance = row[4],
            Charging = row[5],
            Rating = row[6] is 0 or >= UnlimitedRating ? double.PositiveInfinity : row[6],
            CarriedRatings = (row[7], row[8]),
            TapRatio = row[9] == 0 ? 1 : row[9],
            PhaseShift = row[10],
            InService = row[11] is 0 or 1
                ? row[11] == 1
                : throw row.Error(Invariant($"the status in column 11 is {row[11]}, not 0 or 1")),
            MinAngle = isFree || minAngle <= -FullTurn ? double.NegativeInfinity : minAngle,
            MaxAngle = isFree || maxAngle >= FullTurn ? double.PositiveInfinity : row.Limit(13),
        };
    }

    private DcLine[] ReadDcLines()
    {
        int count = _dcLines?.Count ?? 0;
        CaseTable? costs = Costs("dclinecost", count, "DC lines", count);
        return [.. _dcLines?.Rows.Select(ReadDcLine) ?? []];

        DcLine ReadDcLine(CaseRow row, int i)
        {
            bool inService = row.Integer(3, "the status") > 0;
            return new(row.Integer(1, "the bus number"), row.Integer(2, "the bus number"))
            {
                InService = inService,
                MinFlow = row.Limit(10),
                MaxFlow = row.Limit(11),
                MinFromReactive = row.Limit(12),
                MaxFromReactive = row.Limit(13),
                MinToReactive = row.Limit(14),
                MaxToReactive = row.Limit(15),
                FixedLoss = row[16],
                LossFactor = row[17],
                Cost = costs is null ? CostCurve.Zero : CostTable.Read(costs[i], inService, _warnings),
            };
        }
    }

    /// <summary>Without a generator the costs are not the fault to report.</summary>
    private CaseTable? Costs(string field, int count, string parts, int otherCount) =>
        _fields.Optional(field, CostTable.LeadingColumns) is not { Count: > 0 } costs || _generators.Count == 0 ? null
        : costs.Count == count || costs.Count == otherCount ? costs
        : throw _file.Error(costs.Position, $"{costs.Name} has {costs.Count} rows for {count} {parts}");
}
