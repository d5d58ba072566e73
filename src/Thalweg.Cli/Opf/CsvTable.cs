using System.Globalization;
using nietras.SeparatedValues;

namespace Thalweg.Cli.Opf;

/// <summary>Writes a table as CSV with commas, a header and line feeds, whatever the locale.</summary>
internal static class CsvTable
{
    public static void Write(Stream stream, ResultTable table)
    {
        using var text = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
        using SepWriter writer = Sep.New(',').Writer(options => options with { Escape = true }).To(text, leaveOpen: true);
        writer.Header.Add(Array.ConvertAll(table.Columns, column => column.Name));
        for (int k = 0; k < table.RowCount; k++)
        {
            using SepWriter.Row row = writer.NewRow();
            foreach ((string name, Func<int, object?> cell) in table.Columns)
            {
                row[name].Set(TextOf(cell(k)));
            }
        }
    }

    /// <summary>An apostrophe keeps a spreadsheet from taking a name for a formula.</summary>
    private static string TextOf(object? cell) => cell switch
    {
        string name => name.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] ? $"'{name}" : name,
        bool truth => truth ? "true" : "false",
        double number => (number + 0.0).ToString(CultureInfo.InvariantCulture),
        _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
    };
}
