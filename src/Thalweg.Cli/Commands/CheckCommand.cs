using System.CommandLine;
using System.Text.Json;
using Thalweg.Cli.Output;
using Thalweg.Modeling;
using Thalweg.Reports.Models;
using Thalweg.Verification;

namespace Thalweg.Cli.Commands;

internal static class CheckCommand
{
    private const int ListedViolations = 20;

    public static Command Create(Host host)
    {
        Argument<string> model = Inputs.PathArgument("MODEL", Inputs.ModelDescription);
        Argument<string> solution = Inputs.PathArgument("SOLUTION", "A JSON result or a .sol file");
        var json = new Option<bool>("--json") { Description = "Print the verdict as one JSON object, with every violation" };
        var command = new Command("check", "Check a point against a model") { model, solution, json };
        var report = new ReportFlag(command);
        command.SetAction(parsed =>
        {
            (string modelPath, string solutionPath) = (parsed.GetRequiredValue(model), parsed.GetRequiredValue(solution));
            return Run(modelPath, solutionPath, parsed.GetValue(json), report.Reserve(parsed, modelPath, solutionPath), host);
        });
        return command;
    }

    private static int Run(string modelPath, string solutionPath, bool printJson, OutputFile? report, Host host)
    {
        Model model = Inputs.ReadModel(modelPath, host, host.Interruption).Model;
        double[] point = Inputs.ReadPoint(solutionPath, model, host, host.Interruption);
        PointCheck check = new PointChecker(new ModelSnapshot(model)).Check(point);
        Violation[] worstFirst = [.. check.Violations.OrderByDescending(violation => violation.Amount)];
        if (printJson)
        {
            JsonOutput.WriteObject(host.Output, json => WriteJson(json, check, worstFirst));
        }
        else
        {
            WriteText(host.Out, check, worstFirst);
        }

        host.Out.Flush();
        report?.Write(stream => ModelPages.Check(Path.GetFileName(modelPath), model, point, check, Describe).WriteTo(stream));
        return check.IsFeasible ? ExitCode.Success : ExitCode.InfeasiblePoint;
    }

    private static void WriteText(TextWriter writer, PointCheck check, Violation[] violations)
    {
        Display.Pairs(
            writer,
            ("point", check.IsFeasible ? "feasible" : $"infeasible, with {Display.Count(violations.Length, "violation")}"),
            ("objective", Display.Number(check.Objective)),
            ("max violation", Display.Number(check.MaxViolation, digits: 2)));
        if (violations.Length > 0)
        {
            writer.WriteLine();
            Display.Pairs(writer, violations.Take(ListedViolations).Select(violation => (violation.Name, Describe(violation))));
        }

        if (violations.Length > ListedViolations)
        {
            writer.WriteLine($"and {violations.Length - ListedViolations:N0} smaller; --json lists all");
        }
    }

    private static string Describe(Violation violation) => (violation.Kind, Display.Number(violation.Amount, digits: 3)) switch
    {
        (ViolationKind.Bound, var amount) => $"is outside its bounds by {amount}",
        (ViolationKind.Integrality, var amount) => $"is {amount} from a whole number",
        (ViolationKind.OrderedSet, var amount) => $"has a member of size {amount} that must be zero",
        (ViolationKind.Cone, var amount) => $"is outside its cone by {amount}",
        (ViolationKind.Undefined, _) => "is undefined",
        (_, var amount) => $"is violated by {amount}",
    };

    private static void WriteJson(Utf8JsonWriter json, PointCheck check, Violation[] violations)
    {
        json.WriteBoolean("feasible", check.IsFeasible);
        json.WriteFinite("objective", check.Objective);
        json.WriteFinite("max_violation", check.MaxViolation);
        json.WriteStartArray("violations");
        foreach (Violation violation in violations)
        {
            json.WriteStartObject();
            json.WriteString("kind", JsonNamingPolicy.SnakeCaseLower.ConvertName(violation.Kind.ToString()));
            json.WriteString("name", violation.Name);
            json.WriteFinite("amount", violation.Amount);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
