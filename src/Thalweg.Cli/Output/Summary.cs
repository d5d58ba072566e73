using Thalweg.Cli.Commands;

namespace Thalweg.Cli.Output;

/// <summary>The answer in a few lines, with the main values.</summary>
internal static class Summary
{
    private const int ListedValues = 20;

    private const int ListedObjectives = 8;

    public static void Write(TextWriter writer, Answer answer, TimeSpan elapsed)
    {
        Display.Pairs(writer, Lines(answer, elapsed));
        if (answer is { Result: { HasSolution: true, Values.Count: > 0 } result, Input.Model: var model })
        {
            writer.WriteLine();
            WriteValues(writer, model.Variables, result.Values);
        }
    }

    private static IEnumerable<(string, string)> Lines(Answer answer, TimeSpan elapsed)
    {
        yield return ("status", answer.StatusName);
        if (answer.Message is { } message)
        {
            yield return ("note", message);
        }

        if (answer is { Result: { } result, Status: not (SolveStatus.Infeasible or SolveStatus.Unbounded) })
        {
            yield return answer.Relaxation is { } relaxation
                ? ("relaxation", BoundCommand.NameOf(relaxation))
                : ("objective", Display.Number(result.Objective));
            yield return ("bound", Display.Number(result.Bound));
            if (double.IsFinite(result.Gap))
            {
                yield return ("gap", Display.Gap(result.Gap));
            }
        }

        if (answer.Solutions is { Count: > 0 } solutions)
        {
            string objectives =
                string.Join(", ", solutions.Take(ListedObjectives).Select(solution => Display.Number(solution.Objective)));
            yield return (
                "solutions",
                $"{solutions.Count:N0}: {objectives}{(solutions.Count > ListedObjectives ? ", ..." : "")}");
        }

        if (answer.Result?.MaxViolation is { } violation)
        {
            yield return ("violation", Display.Number(violation, digits: 2));
        }

        if (answer.Result?.KktError is { } error)
        {
            yield return ("KKT error", Display.Number(error, digits: 2));
        }

        yield return ("time", $"{elapsed.TotalSeconds:F3} s, {Display.Count(answer.Result?.Nodes ?? 0, "node")}");
    }

    /// <summary>All the values of a small model, and the first nonzero ones of a large one.</summary>
    private static void WriteValues(TextWriter writer, IReadOnlyList<Variable> variables, IReadOnlyList<double> values)
    {
        Variable[] main = [.. variables.Where(variable => variables.Count <= ListedValues || values[variable.Index] != 0)];
        Display.Pairs(
            writer, main.Take(ListedValues).Select(variable => (variable.Name, Display.Number(values[variable.Index]))));
        if (main.Length > ListedValues)
        {
            writer.WriteLine($"and {main.Length - ListedValues:N0} more that are not zero; --json or --output gives all");
        }
        else if (main.Length < variables.Count)
        {
            writer.WriteLine(main.Length == 0 ? "all variables are zero" : "the other variables are zero");
        }
    }
}
