namespace Thalweg.Reports.Pages;

/// <summary>A column's heading and the text of its cells. Text is searched, and numbers are sorted by value.</summary>
internal sealed record Column<T>(string Heading, Func<T, string> Cell, bool IsNumeric = true);

/// <summary>
/// A table that can be searched and sorted. Only one page of rows is ever markup; all of them are JSON, from which table.js
/// fills that page. So its length does not slow the browser.
/// </summary>
internal sealed class Table : IPart
{
    private const int PageLength = 15;

    private readonly (string Heading, bool IsNumeric)[] _columns;
    private readonly string[][] _rows;

    private Table(string id, (string, bool)[] columns, string[][] rows) => (Id, _columns, _rows) = (id, columns, rows);

    public string Id { get; }

    /// <summary>The table of the items, without the columns that are empty throughout.</summary>
    public static Table Of<T>(string id, IReadOnlyList<T> items, params Column<T>[] columns)
    {
        Column<T>[] used = [.. columns.Where(column => items.Any(item => column.Cell(item).Length > 0))];
        return new(
            id,
            [.. used.Select(column => (column.Heading, column.IsNumeric))],
            [.. items.Select(item => Array.ConvertAll(used, column => column.Cell(item)))]);
    }

    public void Write(Html html)
    {
        html.Add($"<div class=\"table\" id=\"{Id}\" data-page-length=\"{PageLength}\">\n");
        html.Add($"<input type=\"search\" placeholder=\"Search\" aria-label=\"Search the table\" hidden>\n");
        html.Add($"<div class=\"scroll\"><table>\n<thead><tr>");
        for (int c = 0; c < _columns.Length; c++)
        {
            html.Add($"<th class=\"{ClassOf(c)}\" scope=\"col\"><button type=\"button\">{_columns[c].Heading}</button></th>");
        }

        html.Add($"</tr></thead>\n<tbody>\n");
        foreach (string[] row in _rows.Take(PageLength))
        {
            html.Add($"<tr>");
            for (int c = 0; c < row.Length; c++)
            {
                html.Add($"<td class=\"{ClassOf(c)}\">{row[c]}</td>");
            }

            html.Add($"</tr>\n");
        }

        html.Add($"""
            </tbody></table></div>
            <div class="pager"><output>{(_rows.Length > PageLength ? "The other rows need JavaScript." : "")}</output>
            <button type="button" hidden>Previous</button><button type="button" hidden>Next</button></div>
            <script type="application/json">[
            """);
        for (int r = 0; r < _rows.Length; r++)
        {
            html.Add($"{(r > 0 ? "," : "")}\n").AddJson(_rows[r]);
        }

        html.Add($"]</script>\n</div>\n");
    }

    private string ClassOf(int column) => _columns[column].IsNumeric ? "number" : "text";
}
