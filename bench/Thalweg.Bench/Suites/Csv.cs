using System.Globalization;
using nietras.SeparatedValues;

namespace Thalweg.Bench.Suites;

/// <summary>One row of a CSV file, by column name. A missing column reads as an empty cell.</summary>
internal sealed class CsvRow(Dictionary<string, string> cells)
{
    public bool Has(string column) => cells.ContainsKey(column);

    public string Text(string column) => cells.GetValueOrDefault(column, "");

    public double? Number(string column) =>
        Text(column) is { Length: > 0 } text ? double.Parse(text, CultureInfo.InvariantCulture) : null;
}

/// <summary>Comma-separated files. Text that a spreadsheet would run as a formula is stored behind an apostrophe.</summary>
internal static class Csv
{
    public static List<CsvRow> Read(string path, string requiredColumn)
    {
        using SepReader reader = Sep.New(',').Reader(options => options with { Unescape = true }).FromFile(path);
        IReadOnlyList<string> columns = reader.Header.ColNames;
        if (!columns.Contains(requiredColumn))
        {
            throw new InvalidDataException($"{path}: has no column '{requiredColumn}'.");
        }

        var rows = new List<CsvRow>();
        foreach (SepReader.Row row in reader)
        {
            var cells = new Dictionary<string, string>();
            foreach (string column in columns)
            {
                string text = row[column].ToString();
                cells[column] = text.StartsWith('\'') ? text[1..] : text;
            }

            rows.Add(new(cells));
        }

        return rows;
    }

    /// <summary>Replaces the file in one step, so that it is whole whenever the process is stopped.</summary>
    public static void Write(string path, IEnumerable<IEnumerable<(string Column, object? Value)>> rows)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        using (SepWriter writer = Sep.New(',').Writer(options => options with { Escape = true }).ToFile(path + ".tmp"))
        {
            foreach (IEnumerable<(string, object?)> cells in rows)
            {
                using SepWriter.Row row = writer.NewRow();
                foreach ((string column, object? value) in cells)
                {
                    string text = Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
                    row[column].Set(value is string and ['=' or '+' or '-' or '@' or '\'', ..] ? "'" + text : text);
                }
            }
        }

        File.Move(path + ".tmp", path, overwrite: true);
    }
}
