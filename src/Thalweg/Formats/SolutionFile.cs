using System.Text.Json;
using Thalweg.Formats.Sol;

namespace Thalweg.Formats;

/// <summary>Reads a point from a JSON result of Thalweg or from a text .sol file. The content tells which it is.</summary>
internal static class SolutionFile
{
    private const int FormatVersion = 1;

    /// <summary>The values by <see cref="Variable.Index"/>, with NaN where the file gives none.</summary>
    public static double[] Read(string path, Model model)
    {
        InputFile file = InputFile.OpenText(path, CancellationToken.None);
        double[] values = new double[model.Variables.Count];
        Array.Fill(values, double.NaN);
        if (file[file.Trim(0, file.Bytes.Length)][0] != '{')
        {
            SolReader.Read(file, values);
            return values;
        }

        try
        {
            ReadValues(file, FindValues(file), model, values);
            return values;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            int? line = (int?)(error as JsonException)?.LineNumber + 1;
            throw new ModelFormatException(path, line, "the JSON is malformed or cut short", error);
        }
    }

    /// <summary>
    /// Checks the syntax and the version, wherever that stands, and returns a reader at the start of the values.
    /// </summary>
    private static Utf8JsonReader FindValues(InputFile file)
    {
        var options = new JsonReaderOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
        var json = new Utf8JsonReader(file.Bytes, options);
        Utf8JsonReader values = default;
        json.Read();
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            bool isVersion = json.ValueTextEquals("format_version"u8), isValues = json.ValueTextEquals("values"u8);
            json.Read();
            if (isVersion && !(json.TokenType == JsonTokenType.Number && json.GetDouble() == FormatVersion))
            {
                var version = new Word((int)json.TokenStartIndex, json.ValueSpan.Length);
                throw file.Error(
                    version.Start, $"the format_version is {file.Quote(version)}, and this Thalweg reads only {FormatVersion}");
            }

            values = isValues ? json : values;
            json.Skip();
        }

        // Throws if anything follows the object.
        json.Read();
        return values.TokenType is JsonTokenType.StartObject or JsonTokenType.Null
            ? values
            : throw file.Error("the JSON has no object 'values'");
    }

    private static void ReadValues(InputFile file, Utf8JsonReader json, Model model, double[] values)
    {
        if (json.TokenType == JsonTokenType.Null)
        {
            return;
        }

        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            int position = (int)json.TokenStartIndex;
            string name = json.GetString()!;
            Variable variable = model.FindVariable(name)
                ?? throw file.Error(position, $"the model has no variable {InputFile.Quote(name)}");
            if (!double.IsNaN(values[variable.Index]))
            {
                throw file.Error(position, $"the variable {InputFile.Quote(name)} is given twice");
            }

            json.Read();
            values[variable.Index] = json.TokenType switch
            {
                JsonTokenType.Null => double.NaN,
                JsonTokenType.Number => file.FiniteNumber(new((int)json.TokenStartIndex, json.ValueSpan.Length)),
                _ => throw file.Error(position, $"the value of {InputFile.Quote(name)} is not a number"),
            };
        }
    }
}
