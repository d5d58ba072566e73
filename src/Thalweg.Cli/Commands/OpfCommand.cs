using System.CommandLine;
using Thalweg.Cli.Opf;
using Thalweg.Cli.Output;
using Thalweg.Energy;
using Thalweg.Reports;
using Thalweg.Reports.Models;
using Thalweg.Reports.Pages;
using Thalweg.Reports.Power;

namespace Thalweg.Cli.Commands;

internal static class OpfCommand
{
    public static Command Create(Host host)
    {
        Argument<string> file = Inputs.PathArgument("FILE", "A MATPOWER case (.m)");
        Option<string> model = Choice<PowerFlowModel>("--model", "The network's equations", NameOf);
        Option<string> flowLimit = Choice<FlowLimit>("--flow-limit", "What a branch's rating limits", NameOf);
        var relaxation = new Option<string>("--relaxation")
        {
            HelpName = string.Join('|', Enum.GetValues<PowerFlowRelaxation>().Select(NameOf)),
            Description = "Bound the local optimum by this relaxation, in place of the global search",
        };
        var json = new Option<bool>("--json") { Description = "Print the result as one JSON object" };
        var output = new Option<string[]>("--output")
        {
            HelpName = "FILE",
            Description = "Also write the result to this file: a solved case (.m) or JSON (.json); may be repeated",
            Arity = ArgumentArity.OneOrMore,
        };
        var csv = new Option<string>("--csv") { HelpName = "FOLDER", Description = "Also write the result's tables here" };
        var command = new Command("opf", "Solve the optimal power flow of a network")
        {
            file, model, flowLimit, relaxation, json, output, csv,
        };
        var reportFlag = new ReportFlag(command);
        var flags = new SolveFlags(command);
        AdaptHelp(command);
        command.SetAction(parsed =>
        {
            var options = new PowerFlowOptions
            {
                Model = Chosen<PowerFlowModel>(parsed, model, NameOf) ?? default,
                FlowLimit = Chosen<FlowLimit>(parsed, flowLimit, NameOf) ?? default,
                Relaxation = Chosen<PowerFlowRelaxation>(parsed, relaxation, NameOf),
            };
            SolveRequest request = flags.Read(parsed);
            string path = parsed.GetRequiredValue(file);
            OutputFile? report = reportFlag.Reserve(parsed, path, request.StartPath, request.DebugSolutionPath);
            SolveHistory? history = report is null ? null : new();
            request = request with { Options = request.Options with { Progress = history } };
            var outputs = new OpfOutputs(path, parsed.GetValue(output) ?? [], parsed.GetValue(csv));
            OpfAnswer answer = new OpfRun(path, request, options, host).Run();
            try
            {
                return Finish(answer, outputs, parsed.GetValue(json), host);
            }
            finally
            {
                report?.Write(stream => PageOf(answer, Path.GetFileName(path), history).WriteTo(stream));
            }
        });
        return command;
    }

    public static string NameOf(PowerFlowModel model) => model == PowerFlowModel.Ac ? "ac" : "dc";

    public static string NameOf(FlowLimit limit) => limit switch
    {
        FlowLimit.ApparentPower => "apparent",
        FlowLimit.RealPower => "real",
        _ => "current",
    };

    public static string NameOf(PowerFlowRelaxation relaxation) => relaxation switch
    {
        PowerFlowRelaxation.Soc => "soc",
        PowerFlowRelaxation.Qc => "qc",
        PowerFlowRelaxation.SocCuts => "soc-cuts",
        _ => "sdp",
    };

    private static int Finish(OpfAnswer answer, OpfOutputs outputs, bool printJson, Host host)
    {
        TimeSpan elapsed = host.Clock.Elapsed;
        try
        {
            outputs.Write(answer, elapsed, host);
        }
        finally
        {
            if (printJson)
            {
                OpfJson.Write(host.Output, answer, elapsed);
            }
            else
            {
                OpfSummary.Write(host.Out, answer, elapsed);
                host.Out.Flush();
            }
        }

        return ExitCode.Success;
    }

    private static Page PageOf(OpfAnswer answer, string title, SolveHistory? history) =>
        answer is { Network: { } network, Result: { } result }
            ? PowerPage.Of(title, network, answer.Options, result, history)
            : ModelPages.Unstarted(title, answer.General.Status, answer.General.Message);

    /// <summary>Some flags of a solve mean less here. Those that are hidden are refused with a reason.</summary>
    private static void AdaptHelp(Command command)
    {
        foreach (Option option in command.Options)
        {
            option.Hidden = option.Name is "--solutions" or "--assume-convex";
            option.Description = option.Name switch
            {
                "--algorithm" => "automatic or spatial for a proof, or local for a local optimum alone [automatic]",
                "--start" => "Start from a solved case (.m), or from the values of a JSON result",
                _ => option.Description,
            };
        }
    }

    private static Option<string> Choice<T>(string name, string description, Func<T, string> nameOf)
        where T : struct, Enum =>
        new(name)
        {
            HelpName = string.Join('|', Enum.GetValues<T>().Select(nameOf)),
            Description = $"{description} [{nameOf(default)}]",
        };

    private static T? Chosen<T>(ParseResult parsed, Option<string> option, Func<T, string> nameOf)
        where T : struct, Enum =>
        parsed.GetValue(option) is not { } name ? null
        : Array.FindAll(Enum.GetValues<T>(), value => nameOf(value) == name) is [var found] ? found
        : throw new InputException(
            $"{option.Name} is one of {string.Join(", ", Enum.GetValues<T>().Select(nameOf))}, not '{name}'.");
}
