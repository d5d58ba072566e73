using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using Thalweg.Cli.Ampl;
using Thalweg.Cli.Commands;
using Thalweg.Cli.Output;

namespace Thalweg.Cli;

/// <summary>Picks the command, and turns what goes wrong into a message and an exit code.</summary>
internal static class CommandLine
{
    private const string Description = """
        Thalweg solves mixed-integer nonlinear programs to proven optimality.
        AMPL, Pyomo and JuMP call it as: thalweg STUB[.nl] -AMPL [key=value]...
        """;

    public static string Version => typeof(Model).Assembly.GetName().Version!.ToString(3);

    public static int Run(string[] arguments, Host host)
    {
        try
        {
            int code = arguments.Contains(AmplCommand.Marker) ? AmplCommand.Run(arguments, host) : Dispatch(arguments, host);
            host.Out.Flush();
            return code;
        }
        catch (Exception exception) when (exception is InputException or ModelFormatException or IOException)
        {
            host.Error.WriteLine($"thalweg: {Display.Printable(exception.Message)}");
            return ExitCode.BadInput;
        }
        catch (OperationCanceledException) when (host.Interruption.IsCancellationRequested)
        {
            return ExitCode.Interrupted;
        }
        catch (OutOfMemoryException)
        {
            host.Error.WriteLine("thalweg: out of memory. With --memory-limit a search stops in time to give its result.");
            return ExitCode.Fault;
        }
        catch (Exception exception)
        {
            host.Error.WriteLine($"thalweg: internal error in version {Version}. Please report it, with the model if you can.");
            host.Error.WriteLine(exception);
            return ExitCode.Fault;
        }
    }

    /// <summary>Parses without response files, so that a file's name may start with @.</summary>
    public static ParseResult Parse(Command command, IReadOnlyList<string> arguments) =>
        command.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });

    private static int Dispatch(string[] arguments, Host host)
    {
        var version = new Option<bool>("--version", "-v") { Description = "Show the version" };
        var root = new Command("thalweg", Description)
        {
            SolveCommand.Create(host),
            BoundCommand.Create(host),
            OpfCommand.Create(host),
            CheckCommand.Create(host),
            InspectCommand.Create(host),
            OptionsCommand.Create(host),
            new HelpOption(),
            version,
        };
        if (arguments is ["-v" or "--version"])
        {
            host.Out.WriteLine($"Thalweg {Version}");
            return ExitCode.Success;
        }

        ParseResult parsed = Parse(root, arguments is [] ? ["--help"] : arguments);
        if (parsed.Errors.Count > 0)
        {
            Command command = parsed.CommandResult.Command;
            ParseError error = parsed.Errors.FirstOrDefault(error => error.SymbolResult is ArgumentResult) ?? parsed.Errors[0];
            throw new InputException(command == root
                ? $"'{arguments[0]}' is not a command. Try 'thalweg solve FILE', or 'thalweg --help'."
                : $"{error.Message} See 'thalweg {command.Name} --help'.");
        }

        TextWriter output = arguments is [] ? host.Error : host.Out;
        int code = parsed.Invoke(new() { Output = output, Error = host.Error, EnableDefaultExceptionHandler = false });
        return arguments is [] ? ExitCode.BadInput : code;
    }
}
