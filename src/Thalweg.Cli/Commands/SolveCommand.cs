using System.CommandLine;
using Thalweg.Cli.Ampl;
using Thalweg.Cli.Output;

namespace Thalweg.Cli.Commands;

internal static class SolveCommand
{
    public static Command Create(Host host)
    {
        Argument<string> file = Inputs.PathArgument("FILE", Inputs.ModelDescription);
        var json = new Option<bool>("--json") { Description = "Print the result as one JSON object" };
        var output = new Option<string>("--output")
        {
            HelpName = "FILE",
            Description = "Also write the result to this file: as JSON, or for a .nl model as .sol",
        };
        var command = new Command("solve", "Solve a model") { file, json, output };
        var flags = new SolveFlags(command);
        command.SetAction(parsed =>
            Run(parsed.GetRequiredValue(file), flags.Read(parsed), parsed.GetValue(json), parsed.GetValue(output), host));
        return command;
    }

    private static int Run(string path, SolveRequest request, bool printJson, string? outputPath, Host host)
    {
        bool writeSol = HasExtension(outputPath, ".sol");
        if (writeSol && !HasExtension(path, ".nl") && !HasExtension(path, ".nl.gz"))
        {
            throw new InputException($"{outputPath}: a .sol file answers a .nl model only. Name a .json file instead.");
        }

        OutputFile? output = outputPath is null ? null : OutputFile.Reserve(outputPath, path);
        Answer answer = new SolveRun(path, request, host).Run();

        // The duals may take a solve of their own, which belongs in the time reported.
        _ = printJson || output is not null ? answer.Result?.Duals : null;
        TimeSpan elapsed = host.Clock.Elapsed;
        try
        {
            output?.Write(writeSol
                ? stream => AmplAnswer.Write(stream, answer, path)
                : stream => JsonAnswer.Write(stream, answer, elapsed));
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

    private static bool HasExtension(string? path, string extension) =>
        path?.EndsWith(extension, StringComparison.OrdinalIgnoreCase) == true;
}
