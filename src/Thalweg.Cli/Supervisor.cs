using Thalweg.Cli.Output;

namespace Thalweg.Cli;

/// <summary>Keeps the reading and the solve of one command within one time limit, and shows the progress.</summary>
internal sealed class Supervisor(string path, SolveRequest request, Host host)
{
    /// <summary>The longest delay that a timer takes.</summary>
    private static readonly TimeSpan LongestTimer = TimeSpan.FromDays(49);

    /// <summary>The status of a run that was stopped before its solve.</summary>
    public SolveStatus StopStatus => host.Interruption.IsCancellationRequested ? SolveStatus.Interrupted : SolveStatus.TimeLimit;

    private TimeSpan? TimeLeft =>
        request.Options.TimeLimit - host.Clock.Elapsed is { } left ? new(Math.Max(left.Ticks, 0)) : null;

    /// <summary>False if the time limit or the user stopped the reading.</summary>
    public bool TryRead(Action<CancellationToken> read)
    {
        using var reading = CancellationTokenSource.CreateLinkedTokenSource(host.Interruption);
        if (TimeLeft == TimeSpan.Zero)
        {
            reading.Cancel();
        }
        else if (TimeLeft is { } left && left < LongestTimer)
        {
            reading.CancelAfter(left);
        }

        try
        {
            read(reading.Token);
            return true;
        }
        catch (OperationCanceledException) when (reading.IsCancellationRequested)
        {
            return false;
        }
    }

    /// <param name="size">What the input holds, in a few words.</param>
    /// <param name="start">Starts the solve on another thread, with the options that it is given.</param>
    public SolveResult Solve(string size, Func<SolveOptions, Task<SolveResult>> start)
    {
        Introduce(size);
        host.BeforeSolve?.Invoke();
        SolveResult result = Watch(start);
        if (request.IsVerbose)
        {
            Statistics.Write(host.Error, result);
        }

        return result;
    }

    /// <summary>Only an argument refused before the solve starts is the user's mistake.</summary>
    private static Task<SolveResult> Start(Func<SolveOptions, Task<SolveResult>> start, SolveOptions options)
    {
        try
        {
            return start(options);
        }
        catch (ArgumentException exception)
        {
            throw new InputException(
                exception.Message.Replace($" (Parameter '{exception.ParamName}')", "", StringComparison.Ordinal));
        }
    }

    private void Introduce(string size)
    {
        if (!request.IsQuiet)
        {
            host.Error.WriteLine($"{Display.Printable(Path.GetFileName(path))}: {size}");
        }

        if (request.IsVerbose)
        {
            host.Error.WriteLine(
                $"Thalweg {CommandLine.Version}, {Statistics.Platform}, {Display.Count(request.Options.Threads, "thread")}; " +
                $"read after {host.Clock.Elapsed.TotalSeconds:F3} s");
        }
    }

    private SolveResult Watch(Func<SolveOptions, Task<SolveResult>> start)
    {
        ProgressTable? table = request.IsQuiet ? null : new(host.Error, host.IsTerminal);
        try
        {
            IProgress<SolveProgress>? progress = ProgressPair.Of(table, request.Options.Progress);
            Task<SolveResult> solve = Start(start, request.Options with { TimeLimit = TimeLeft, Progress = progress });
            while (table is not null && Task.WaitAny([solve], ProgressTable.RefreshInterval) < 0)
            {
                table.Refresh(host.Clock.Elapsed);
            }

            SolveResult result = solve.GetAwaiter().GetResult();
            table?.Report(result);
            return result;
        }
        catch (NotSupportedException exception)
        {
            throw new InputException($"{path}: {exception.Message}");
        }
        finally
        {
            table?.Finish(host.Clock.Elapsed);
        }
    }
}
