using System.Text.Encodings.Web;
using System.Text.Json;

namespace Thalweg.Cli.Output;

/// <summary>
/// The conventions of all our JSON: one versioned object, streamed, with null for a missing or infinite number.
/// </summary>
internal static class JsonOutput
{
    private const int FormatVersion = 1;
    private const int BufferedBytes = 1 << 16;

    public static void WriteObject(Stream stream, Action<Utf8JsonWriter> writeFields)
    {
        var options =
            new JsonWriterOptions { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var json = new Utf8JsonWriter(stream, options))
        {
            json.WriteStartObject();
            json.WriteNumber("format_version", FormatVersion);
            writeFields(json);
            json.WriteEndObject();
        }

        stream.Write("\n"u8);
    }

    /// <summary>Writes the shortest text that reads back as the same number.</summary>
    public static void WriteFinite(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumber(name, number == 0 ? 0 : number);
        }
        else
        {
            json.WriteNull(name);
        }

        if (json.BytesPending > BufferedBytes)
        {
            json.Flush();
        }
    }
}
