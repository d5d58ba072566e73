using System.Text.Json;
using Thalweg.Cli.Commands;

namespace Thalweg.Cli.Output;

/// <summary>The answer as the JSON object of docs/command-line.md.</summary>
internal static class JsonAnswer
{
    public static void Write(Stream stream, Answer answer, TimeSpan elapsed) =>
        JsonOutput.WriteObject(stream, json => WriteFields(json, answer, elapsed));

    public static void WriteFields(Utf8JsonWriter json, Answer answer, TimeSpan elapsed)
    {
        (Model? model, SolveResult? result) = (answer.Input?.Model, answer.Result);
        json.WriteString("status", answer.StatusName);
        json.WriteString("sense", model is null ? null : model.Sense == ObjectiveSense.Minimize ? "min" : "max");
        json.WriteFinite("objective", result?.Objective);
        json.WriteFinite("bound", result?.Bound);
        json.WriteFinite("gap", result?.Gap);
        json.WriteFinite("root_bound", result?.RootBound);
        json.WriteNumber("nodes", result?.Nodes ?? 0);
        json.WriteFinite("seconds", Math.Round(elapsed.TotalSeconds, 4));
        json.WriteFinite("max_violation", result?.MaxViolation);
        if (answer.Relaxation is { } relaxation)
        {
            json.WriteString("relaxation", BoundCommand.NameOf(relaxation));
        }

        if (result?.KktError is { } error)
        {
            json.WriteFinite("kkt_error", error);
        }

        if (answer.Message is { } message)
        {
            json.WriteString("message", message);
        }

        WriteValues(json, model, result?.Values ?? []);
        if (answer.Solutions is { } solutions)
        {
            WriteSolutions(json, model, solutions);
        }

        if (model is not null && result?.Duals is { } duals)
        {
            WriteDuals(json, model.Constraints, duals);
        }
    }

    /// <summary>Constraints may share a name. Later ones get #2, #3 and so on, passing over names that the model uses.</summary>
    public static string[] UniqueNames(IReadOnlyList<Constraint> constraints)
    {
        string[] names = [.. constraints.Select(constraint => constraint.Name)];
        HashSet<string> taken = [.. names];
        var uses = new Dictionary<string, int>();
        return taken.Count == names.Length
            ? names
            : Array.ConvertAll(names, name => uses.TryAdd(name, 1) ? name : Numbered(name));

        string Numbered(string name)
        {
            string numbered;
            do
            {
                numbered = $"{name}#{++uses[name]}";
            }
            while (!taken.Add(numbered));
            return numbered;
        }
    }

    private static void WriteValues(Utf8JsonWriter json, Model? model, IReadOnlyList<double> values)
    {
        json.WriteStartObject("values");
        foreach ((Variable variable, double value) in (model?.Variables ?? []).Zip(values))
        {
            json.WriteFinite(variable.Name, value);
        }

        json.WriteEndObject();
    }

    private static void WriteSolutions(Utf8JsonWriter json, Model? model, IReadOnlyList<RankedSolution> solutions)
    {
        json.WriteStartArray("solutions");
        foreach (RankedSolution solution in solutions)
        {
            json.WriteStartObject();
            json.WriteFinite("objective", solution.Objective);
            json.WriteFinite("max_violation", solution.MaxViolation);
            WriteValues(json, model, solution.Values);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteDuals(
        Utf8JsonWriter json, IReadOnlyList<Constraint> constraints, IReadOnlyDictionary<Constraint, double> duals)
    {
        json.WriteStartObject("duals");
        foreach ((Constraint constraint, string name) in constraints.Zip(UniqueNames(constraints)))
        {
            json.WriteFinite(name, duals[constraint]);
        }

        json.WriteEndObject();
    }
}
