using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Thalweg.Cli;

/// <summary>Connects the command line to the process: its streams, environment and signals.</summary>
internal static class Program
{
    /// <summary>
    /// A wrapper may pass on a signal that also reached us directly. Only one this much later is a second request.
    /// </summary>
    private static readonly TimeSpan RepeatedSignalDelay = TimeSpan.FromSeconds(1);

    private static int Main(string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        var interruption = new CancellationTokenSource();
        TimeSpan? firstSignal = null;
        using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
        using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
        using Stream output = Console.OpenStandardOutput();
        using var error = new StreamWriter(Console.OpenStandardError()) { AutoFlush = true };
        return CommandLine.Run(arguments, new Host(output, error)
        {
            Clock = clock,
            IsTerminal = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb",
            AmplOptions = Environment.GetEnvironmentVariable("thalweg_options") ?? "",
            Interruption = interruption.Token,
            BeforeSolve = NativeOutput.Divert,
        });

        void OnSignal(PosixSignalContext signal)
        {
            firstSignal ??= clock.Elapsed;
            signal.Cancel = clock.Elapsed - firstSignal < RepeatedSignalDelay;
            interruption.Cancel();
        }
    }
}
