using System.CommandLine;
using Thalweg.Cli.Ampl;
using Thalweg.Cli.Output;
using Thalweg.Reports;
using Thalweg.Reports.Models;
using Thalweg.Reports.Pages;
using Thalweg.Solving;

namespace Thalweg.Cli.Commands;

internal static class SolveCommand
{
    public static Command Create(Host host) => Complete(new("solve", "Solve a model"), host, _ => null);

    /// <summary>
    /// Gives a command the file, the flags and the action of a solve: of the model, or of the relaxation that is named.
    /// </summary>
    public static Command Complete(Command command, Host host, Func<ParseResult, RootRelaxation?> relaxationOf)
    {
        Argument<string> file = Inputs.PathArgument("FILE", Inputs.ModelDescription);
        var json = new Option<bool>("--json") { Description = "Print the result as one JSON object" };
        var output = new Option<string>("--output")
        {
            HelpName = "FILE",
            Description = "Also write the result to this file: as JSON, or for a .nl model as .sol",
        };
        command.Add(file);
        command.Add(json);
        command.Add(output);
        var reportFlag = new ReportFlag(command);
        var flags = new SolveFlags(command);
        command.SetAction(parsed =>
        {
            SolveRequest request = flags.Read(parsed) with { Relaxation = relaxationOf(parsed) };
            (string path, string? outputPath) = (parsed.GetRequiredValue(file), parsed.GetValue(output));
            OutputFile? report = reportFlag.Reserve(parsed, path, outputPath, request.StartPath, request.DebugSolutionPath);
            return Run(path, request, parsed.GetValue(json), outputPath, report, host);
        });
        return command;
    }

    private static int Run(string path, SolveRequest request, bool printJson, string? outputPath, OutputFile? report, Host host)
    {
        bool writeSol = HasExtension(outputPath, ".sol");
        if (writeSol && request.Relaxation is not null)
        {
            throw new InputException($"{outputPath}: a bound has no point for a .sol file. Name a .json file instead.");
        }

        if (writeSol && !HasExtension(path, ".nl") && !HasExtension(path, ".nl.gz"))
        {
            throw new InputException($"{outputPath}: a .sol file answers a .nl model only. Name a .json file instead.");
        }

        OutputFile? output = outputPath is null ? null : OutputFile.Reserve(outputPath, path);
        SolveHistory? history = report is null ? null : new();
        Answer answer = new SolveRun(path, request with { Options = request.Options with { Progress = history } }, host).Run();
        answer = answer with
        {
            Relaxation = request.Relaxation,
            Solutions = request.ListsSolutions ? answer.Result?.Solutions ?? [] : null,
        };

        // The duals may take a solve of their own, which belongs in the time reported.
        _ = printJson || output is not null || report is not null ? answer.Result?.Duals : null;
        TimeSpan elapsed = host.Clock.Elapsed;
        try
        {
            output?.Write(writeSol
                ? stream => AmplAnswer.Write(stream, answer, path)
                : stream => JsonAnswer.Write(stream, answer, elapsed));
            report?.Write(stream => PageOf(answer, Path.GetFileName(path), history).WriteTo(stream));
        }
        finally
        {
            if (printJson)
            {
                JsonAnswer.Write(host.Output, answer, elapsed);
            }
            else
            {
                Summary.Write(host.Out, answer, elapsed);
                host.Out.Flush();
            }
        }

        return ExitCode.Success;
    }

    private static Page PageOf(Answer answer, string title, SolveHistory? history) => answer switch
    {
        { Input.Model: var model, Result: { } result, Relaxation: { } relaxation } =>
            ModelPages.Bound(title, model, BoundCommand.NameOf(relaxation), result, history),
        { Input.Model: var model, Result: { } result } => ModelPages.Solve(title, model, result, history),
        _ => ModelPages.Unstarted(title, answer.Status, answer.Message),
    };

    private static bool HasExtension(string? path, string extension) =>
        path?.EndsWith(extension, StringComparison.OrdinalIgnoreCase) == true;
}
