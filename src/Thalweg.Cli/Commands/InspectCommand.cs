using System.CommandLine;
using Thalweg.Cli.Output;
using Thalweg.Formats;
using Thalweg.Modeling;
using Thalweg.Reports.Models;
using Thalweg.Solving;

namespace Thalweg.Cli.Commands;

internal static class InspectCommand
{
    public static Command Create(Host host)
    {
        Argument<string> file = Inputs.PathArgument("FILE", Inputs.ModelDescription);
        var command = new Command("inspect", "Show a model's size and the structure found in it") { file };
        var report = new ReportFlag(command);
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(file);
            return Run(path, report.Reserve(parsed, path), host);
        });
        return command;
    }

    private static int Run(string path, OutputFile? report, Host host)
    {
        LoadedModel loaded = Inputs.ReadModel(path, host, host.Interruption);
        Model model = loaded.Model;
        List<(string Label, string Value)> lines =
        [
            ("format", loaded.Format),
            ("sense", model.Sense == ObjectiveSense.Minimize ? "minimise" : "maximise"),
            ("variables", Tally(model.Variables.Select(ModelTables.KindOf))),
            ("constraints", Tally(model.Constraints.Select(KindOf))),
        ];
        if (model.SpecialOrderedSets.Count > 0)
        {
            lines.Add(("ordered sets", Tally(model.SpecialOrderedSets.Select(set => $"SOS{set.Type}"))));
        }

        if (model.Cones.Count > 0)
        {
            int order = model.Cones.Max(cone => cone.Shape.Order);
            lines.Add(("cones", Tally(model.Cones.Select(cone => ConeShape.NameOf(cone.Kind)))));
            lines.AddRange(order > 0 ? [("largest matrix", $"{order:N0} x {order:N0}")] : []);
        }

        lines.AddRange(Inputs.Abandonable(() => Inspection.Describe(model), host.Interruption));
        Display.Pairs(host.Out, lines.Select(line => (line.Label.ToLowerInvariant(), line.Value)));
        host.Out.Flush();
        report?.Write(stream => ModelPages.Inspection(Path.GetFileName(path), model, lines).WriteTo(stream));
        return ExitCode.Success;
    }

    private static string KindOf(Constraint constraint) => constraint switch
    {
        { Indicator: not null } => "indicator",
        { Lower: > double.NegativeInfinity, Upper: < double.PositiveInfinity } =>
            constraint.Lower == constraint.Upper ? "equality" : "range",
        { Lower: double.NegativeInfinity, Upper: double.PositiveInfinity } => "free",
        _ => "inequality",
    };

    /// <summary>The total, then the count of each kind, the commonest first.</summary>
    private static string Tally(IEnumerable<string> kinds)
    {
        KeyValuePair<string, int>[] counts = [.. kinds.CountBy(kind => kind).OrderByDescending(count => count.Value)];
        string parts = string.Join(", ", counts.Select(count => $"{count.Value:N0} {count.Key}"));
        return counts.Length == 0 ? "0" : $"{counts.Sum(count => count.Value):N0} ({parts})";
    }
}
