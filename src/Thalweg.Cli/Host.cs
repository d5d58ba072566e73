using System.Diagnostics;
using Thalweg.Cli.Output;

namespace Thalweg.Cli;

/// <summary>All that a command knows of its process. Results go to the output, and everything else to the error writer.</summary>
internal sealed class Host(Stream output, TextWriter error)
{
    public Stream Output { get; } = output;

    /// <summary>The output as text. It is flushed when the command ends.</summary>
    public TextWriter Out { get; } = new StreamWriter(output, leaveOpen: true);

    public TextWriter Error { get; } = error;

    /// <summary>Runs from the start of the process.</summary>
    public Stopwatch Clock { get; init; } = Stopwatch.StartNew();

    /// <summary>Whether the error writer is a terminal, on which a line can be redrawn.</summary>
    public bool IsTerminal { get; init; }

    /// <summary>The value of the environment variable thalweg_options.</summary>
    public string AmplOptions { get; init; } = "";

    /// <summary>Cancelled by Ctrl-C or SIGTERM.</summary>
    public CancellationToken Interruption { get; init; }

    /// <summary>Prepares the process for a solve, once the names of all files have been resolved.</summary>
    public Action? BeforeSolve { get; init; }

    public void Warn(string message) => Error.WriteLine($"thalweg: warning: {Display.Printable(message)}");
}
