using System.Text.Json;
using Thalweg.Cli.Commands;
using Thalweg.Cli.Output;

namespace Thalweg.Cli.Opf;

/// <summary>The answer as the JSON object of any solve, with the fields of docs/opf.md added.</summary>
internal static class OpfJson
{
    public static void Write(Stream stream, OpfAnswer answer, TimeSpan elapsed) => JsonOutput.WriteObject(stream, json =>
    {
        JsonAnswer.WriteFields(json, answer.General, elapsed);
        json.WriteString("model", OpfCommand.NameOf(answer.Options.Model));
        json.WriteString("flow_limit", OpfCommand.NameOf(answer.Options.FlowLimit));
        if (answer.Options.Relaxation is { } relaxation)
        {
            json.WriteString("relaxation", OpfCommand.NameOf(relaxation));
        }

        json.WriteFinite("real_losses", answer.Result?.Check?.RealLosses);
        json.WriteFinite("reactive_losses", answer.Result?.Check?.ReactiveLosses);
        ResultTable[] tables = answer.Solved is { } solved ? ResultTable.All(solved) : [.. ResultTable.Names.Select(Empty)];
        foreach (ResultTable table in tables)
        {
            json.WriteStartArray(table.Name);
            for (int k = 0; k < table.RowCount; k++)
            {
                json.WriteStartObject();
                Array.ForEach(table.Columns, column => WriteCell(json, column.Name, column.Cell(k)));
                json.WriteEndObject();
            }

            json.WriteEndArray();
        }
    });

    private static ResultTable Empty(string name) => new(name, 0, []);

    private static void WriteCell(Utf8JsonWriter json, string name, object? cell)
    {
        switch (cell)
        {
            case string text:
                json.WriteString(name, text);
                break;
            case bool truth:
                json.WriteBoolean(name, truth);
                break;
            default:
                json.WriteFinite(name, cell is int whole ? whole : (double?)cell);
                break;
        }
    }
}
