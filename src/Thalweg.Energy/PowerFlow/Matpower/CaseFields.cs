using Thalweg.Energy.PowerFlow.Matlab;
using Thalweg.Formats;

namespace Thalweg.Energy.PowerFlow.Matpower;

/// <summary>What a case returns: the fields of its structure, or in version 1 its outputs. Each is taken once.</summary>
internal sealed class CaseFields
{
    private const int LongestName = 1000;

    private readonly InputFile _file;
    private readonly WarningLog _warnings;
    private readonly OrderedDictionary<string, MatlabVariable> _fields = [];
    private readonly string _prefix = "";

    public CaseFields(InputFile file, MatlabScript script, WarningLog warnings)
    {
        (_file, _warnings) = (file, warnings);
        if (script.Outputs.Count > 1)
        {
            string[] roles = script.Outputs.Count switch
            {
                4 or 6 => ["baseMVA", "bus", "gen", "branch", "areas", "gencost"],
                _ => throw file.Error($"the function has {script.Outputs.Count} outputs, and a MATPOWER case has 1, 4 or 6"),
            };
            foreach ((string role, string output) in roles.Zip(script.Outputs))
            {
                if (script.Variables.TryGetValue(output, out MatlabVariable variable))
                {
                    _fields[role] = variable;
                }
            }

            return;
        }

        _prefix = (script.Outputs.FirstOrDefault() ?? "mpc") + ".";
        foreach ((string name, MatlabVariable variable) in script.Variables)
        {
            if (name.StartsWith(_prefix, StringComparison.Ordinal))
            {
                _fields[name[_prefix.Length..]] = variable;
            }
            else if (name.Contains('.'))
            {
                warnings.Add(variable.Position, $"a field outside {_prefix[..^1]}, which is the case, has no effect", name);
            }
        }
    }

    public bool IsStructure => _prefix.Length > 0;

    public IEnumerable<KeyValuePair<string, MatlabVariable>> Unused => _fields;

    public string FullName(string field) => _prefix + field;

    public MatlabVariable? Take(string field) => _fields.Remove(field, out MatlabVariable variable) ? variable : null;

    public CaseTable Required(string field, int leastColumns) => Optional(field, leastColumns)
        ?? throw _file.Error($"{FullName(field)} is missing; a MATPOWER case has baseMVA, bus, gen and branch");

    public CaseTable? Optional(string field, int leastColumns)
    {
        if (Take(field) is not { } variable)
        {
            return null;
        }

        var table = new CaseTable(_file, FullName(field), variable);
        return !variable.Value.IsNumeric ? throw _file.Error(variable.Position, $"{table.Name} must hold numbers")
            : table.Count == 0 || table.Columns >= leastColumns ? table
            : throw table[0].Error(
                $"this row is too short: it has {table.Columns} entries, and {table.Name} needs {leastColumns}");
    }

    /// <summary>The first column of a cell array with a row for each part. A misfit only warns.</summary>
    public string?[] Names(string field, int count)
    {
        if (Take(field) is not { Value.Count: > 0 } variable)
        {
            return new string?[count];
        }

        MatlabArray cells = variable.Value;
        if (cells.Texts?.Any(text => text?.Length > LongestName) == true)
        {
            throw _file.Error(variable.Position, $"{FullName(field)} has a name of more than {LongestName} characters");
        }

        int stride = cells.Rows == count ? cells.Columns : 1;
        if (cells.Texts is { } texts && (cells.Rows == count || (cells.Rows, cells.Columns) == (1, count)))
        {
            return [.. Enumerable.Range(0, count).Select(row => texts[row * stride] is { Length: > 0 } name ? name : null)];
        }

        _warnings.Add(variable.Position, $"{FullName(field)} is not used, since it is not a cell array of {count} names");
        return new string?[count];
    }
}
