using System.CommandLine;
using Thalweg.Cli.Output;
using Thalweg.Formats;

namespace Thalweg.Cli.Ampl;

/// <summary>
/// The protocol by which AMPL, Pyomo and JuMP call a solver: STUB.nl in, STUB.sol out, and exit code 0 for any status.
/// </summary>
internal static class AmplCommand
{
    public const string Marker = "-AMPL";

    public static int Run(string[] arguments, Host host)
    {
        if (arguments.Where(argument => argument != Marker).ToArray() is not [string stub, .. string[] options])
        {
            throw new InputException("The model is missing from: thalweg STUB[.nl] -AMPL [key=value]...");
        }

        bool hasExtension = stub.EndsWith(".nl", StringComparison.OrdinalIgnoreCase) && !File.Exists(stub + ".nl");
        string path = hasExtension ? stub : stub + ".nl";
        var run = new SolveRun(path, ReadRequest([host.AmplOptions, .. options], host), host);
        FileBytes.RequireFile(path);
        OutputFile output = OutputFile.Reserve(Path.ChangeExtension(path, ".sol"), path);
        Answer answer;
        try
        {
            answer = run.Run();
        }
        catch (InputException refusal) when (run.Input?.Header is { } header)
        {
            host.Error.WriteLine($"thalweg: {Display.Printable(refusal.Message)}");
            output.Write(stream => AmplAnswer.WriteFailure(stream, header, refusal.Message));
            return ExitCode.Success;
        }

        output.Write(stream => AmplAnswer.Write(stream, answer, path));
        host.Out.WriteLine(AmplAnswer.MessageOf(answer));
        return ExitCode.Success;
    }

    private static SolveRequest ReadRequest(string[] options, Host host)
    {
        var command = new Command("ampl");
        var flags = new SolveFlags(command);
        ParseResult parsed = CommandLine.Parse(command, AmplKeywords.ToFlags(options, host.Warn));
        return parsed.Errors is [var error, ..] ? throw new InputException(error.Message) : flags.Read(parsed);
    }
}
