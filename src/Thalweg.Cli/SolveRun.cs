using Thalweg.Cli.Output;
using Thalweg.Formats;
using Thalweg.Modeling;
using Thalweg.Solving;
using Thalweg.Verification;

namespace Thalweg.Cli;

/// <summary>Reads a model and solves it within one time limit, showing the progress.</summary>
internal sealed class SolveRun(string path, SolveRequest request, Host host)
{
    /// <summary>The longest delay that a timer takes.</summary>
    private static readonly TimeSpan LongestTimer = TimeSpan.FromDays(49);

    /// <summary>The model, once it is read.</summary>
    public LoadedModel? Input { get; private set; }

    private TimeSpan? TimeLeft =>
        request.Options.TimeLimit - host.Clock.Elapsed is { } left ? new(Math.Max(left.Ticks, 0)) : null;

    public Answer Run()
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

        double[]? debugSolution;
        try
        {
            Input = Inputs.ReadModel(path, host, reading.Token);
            SetStart(Input.Model, reading.Token);
            debugSolution = request.DebugSolutionPath is { } known ? ReadFeasible(known, Input.Model, reading.Token) : null;
        }
        catch (OperationCanceledException) when (reading.IsCancellationRequested)
        {
            return new(host.Interruption.IsCancellationRequested ? SolveStatus.Interrupted : SolveStatus.TimeLimit, Input, null);
        }

        Introduce(Input.Model);
        host.BeforeSolve?.Invoke();
        SolveResult result = Solve(Input.Model, request.Options with { TimeLimit = TimeLeft, DebugSolution = debugSolution });
        if (request.IsVerbose)
        {
            Statistics.Write(host.Error, result);
        }

        return new(result.Status, Input, result);
    }

    private void SetStart(Model model, CancellationToken cancellation)
    {
        double[] values = request.StartPath is { } start ? Inputs.ReadValues(start, model, cancellation) : [];
        for (int j = 0; j < values.Length; j++)
        {
            if (double.IsFinite(values[j]))
            {
                model.Variables[j].Start = values[j];
            }
        }
    }

    private double[] ReadFeasible(string pointPath, Model model, CancellationToken cancellation)
    {
        double[] point = Inputs.ReadPoint(pointPath, model, host, cancellation);
        return new PointChecker(new ModelSnapshot(model)).Check(point, listLimit: 1).Violations is [var violation]
            ? throw new InputException($"{pointPath}: the debug solution is infeasible at '{violation.Name}'.")
            : point;
    }

    private void Introduce(Model model)
    {
        if (!request.IsQuiet)
        {
            int integers = model.Variables.Count(variable => variable.IsInteger);
            host.Error.WriteLine(
                $"{Display.Printable(Path.GetFileName(path))}: {Display.Count(model.Variables.Count, "variable")}" +
                $"{(integers > 0 ? $" ({integers:N0} integer)" : "")}, {Display.Count(model.Constraints.Count, "constraint")}");
        }

        if (request.IsVerbose)
        {
            host.Error.WriteLine(
                $"Thalweg {CommandLine.Version}, {Statistics.Platform}, {Display.Count(request.Options.Threads, "thread")}; " +
                $"read after {host.Clock.Elapsed.TotalSeconds:F3} s");
        }
    }

    private SolveResult Solve(Model model, SolveOptions options)
    {
        ProgressTable? table = request.IsQuiet ? null : new(host.Error, host.IsTerminal);
        try
        {
            Task<SolveResult> solve = Start(model, options with { Progress = ProgressPair.Of(table, options.Progress) });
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

    /// <summary>Only an argument refused before the solve starts is the user's mistake.</summary>
    private Task<SolveResult> Start(Model model, SolveOptions options)
    {
        try
        {
            if (request.Relaxation is { } relaxation)
            {
                var bounds = new RootBounds(model, options, host.Interruption);
                return Task.Run(() => bounds.Compute(relaxation));
            }

            return model.SolveAsync(options, host.Interruption);
        }
        catch (ArgumentException exception)
        {
            throw new InputException(
                exception.Message.Replace($" (Parameter '{exception.ParamName}')", "", StringComparison.Ordinal));
        }
    }
}
