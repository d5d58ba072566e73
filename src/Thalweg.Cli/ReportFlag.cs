using System.CommandLine;
using Thalweg.Cli.Output;

namespace Thalweg.Cli;

/// <summary>The flag --report, shared by all the commands that have a result.</summary>
internal sealed class ReportFlag
{
    private readonly Option<string> _report = new("--report")
    {
        HelpName = "FILE.html",
        Description = "Also write the result as one HTML page",
    };

    public ReportFlag(Command command) => command.Add(_report);

    /// <summary>The file asked for, if any, once it is known to be writable and none of the command's other files.</summary>
    public OutputFile? Reserve(ParseResult parsed, string modelPath, params string?[] otherPaths)
    {
        if (parsed.GetValue(_report) is not { } path)
        {
            return null;
        }

        if (Path.GetExtension(path).ToLowerInvariant() is not (".html" or ".htm"))
        {
            throw new InputException($"--report needs a file whose name ends in .html, not '{path}'.");
        }

        OutputFile file = OutputFile.Reserve(path, modelPath);
        return otherPaths.Any(other => other is { Length: > 0 } && file.Is(other))
            ? throw new InputException($"{path}: is named twice. The report needs a file of its own.")
            : file;
    }
}
