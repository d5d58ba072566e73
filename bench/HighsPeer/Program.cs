// HiGHS's dual simplex as a peer on LPs. It is a native executable with our reader, so that both sides pay the same start-up.
using System.Globalization;
using System.Text.Json;
using Thalweg;
using Thalweg.Engines.Highs;
using Thalweg.Expressions;
using Thalweg.Modeling;
using Thalweg.Numerics;
using Thalweg.Solving;

if (args is not [string path, string limit] || !double.TryParse(limit, CultureInfo.InvariantCulture, out double seconds))
{
    Console.Error.WriteLine("Usage: highs-peer FILE SECONDS");
    return 2;
}

var deadline = new Deadline(TimeSpan.FromSeconds(seconds), CancellationToken.None);
var model = new ModelSnapshot(ModelFile.Read(path));
Problem problem = new Translator(model).Problem;
HighsResult result = HighsSolver.Solve(problem, new() { SimplexOnly = true }, deadline);

using var json = new Utf8JsonWriter(Console.OpenStandardOutput());
json.WriteStartObject();
json.WriteString("status", JsonNamingPolicy.SnakeCaseLower.ConvertName(result.Status.ToString()));
foreach ((string name, double value) in new[] { ("objective", result.Objective), ("bound", result.Bound) })
{
    if (double.IsFinite(value))
    {
        json.WriteNumber(name, model.Sign * value);
    }
}

json.WriteEndObject();
return 0;
