using Thalweg.Energy.PowerFlow.Matlab;
using Thalweg.Formats;

namespace Thalweg.Energy.PowerFlow.Matpower;

/// <summary>
/// Judges the fields of a case that the network does not hold. One that the plain optimal power flow of MATPOWER or PowerModels
/// would obey is refused. Any other gets a warning, unless it is known to be a mere description or result.
/// </summary>
internal static class ExtraFields
{
    private const int StorageStatus = 17;
    private const int SwitchStatus = 7;
    private const int MostWarnings = 20;

    public static void Judge(InputFile file, CaseFields fields, IEnumerable<Bus> buses, WarningLog warnings)
    {
        HashSet<double> isolated = [.. buses.Where(bus => bus.Type == BusType.Isolated).Select(bus => (double)bus.Number)];
        RefuseInService(fields.Optional("storage", 1), "storage", row => IsOn(row, StorageStatus) && !isolated.Contains(row[1]));
        RefuseInService(fields.Optional("switch", 1), "a switch", row => IsOn(row, SwitchStatus));

        int told = 0;
        foreach ((string field, MatlabVariable variable) in fields.Unused.Where(entry => entry.Value.Value.Count > 0))
        {
            string root = field.Split('.')[0];
            if (Unsupported(root) is { } refused)
            {
                throw file.Error(variable.Position, $"{fields.FullName(field)} holds {refused}, which are not supported");
            }

            if (root is "areas" or "f" or "success" or "et" or "iterations")
            {
                continue;
            }

            string cause = Optional(root) is { } meaning ? $"{fields.FullName(root)} is not used: {meaning}"
                : ++told > MostWarnings ? "further fields are not used"
                : $"{fields.FullName(field)} is not used{Columns(file, variable.Position)}";
            warnings.Add(variable.Position, cause);
        }

        void RefuseInService(CaseTable? table, string what, Func<CaseRow, bool> inService)
        {
            foreach (CaseRow row in table?.Rows ?? [])
            {
                warnings.Add(row.Position, inService(row)
                    ? throw row.Error($"{table!.Name} has {what} in service, which is not supported")
                    : $"{table!.Name} is not used: all of it is out of service");
            }
        }
    }

    private static bool IsOn(CaseRow row, int statusColumn) => row.Columns != statusColumn || row[statusColumn] != 0;

    private static string? Unsupported(string field) => field switch
    {
        "A" or "l" or "u" or "user_constraints" => "user constraints",
        "N" or "Cw" or "H" or "fparm" => "user costs",
        "z0" or "zl" or "zu" => "user variables",
        "userfcn" => "callbacks",
        "bus3p" or "buslink" => "three-phase parts",
        "busdc" or "convdc" or "branchdc" or "dcbus" or "dcconv" or "dcbranch" => "parts of a DC grid",
        _ => null,
    };

    private static string? Optional(string field) => field switch
    {
        "reserves" => "no reserve is held, as in MATPOWER without toggle_reserves",
        "if" => "flows over interfaces are not limited, as in MATPOWER without toggle_iflims",
        "softlims" => "all limits are hard, as in MATPOWER without toggle_softlims",
        "ne_branch" => "no candidate line is built",
        "branch_oltc_pst" => "tap ratios and phase shifts are fixed",
        "branch_currents" => "its current ratings limit nothing, since only RATE_A rates a branch",
        _ => null,
    };

    /// <summary>PowerModels names the columns of a table in a comment on the line above it.</summary>
    private static string Columns(InputFile file, int position)
    {
        ReadOnlySpan<byte> mark = "%column_names%"u8;
        int end = Math.Max(0, file.Bytes.AsSpan(0, position).LastIndexOf((byte)'\n'));
        Word line = file.Trim(file.Bytes.AsSpan(0, end).LastIndexOf((byte)'\n') + 1, end);
        return file[line].StartsWith(mark)
            ? $", with its columns {file.Quote(file.Trim(line.Start + mark.Length, end)).Replace('\t', ' ')}"
            : "";
    }
}
