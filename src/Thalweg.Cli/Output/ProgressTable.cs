using Spectre.Console;

namespace Thalweg.Cli.Output;

/// <summary>
/// The progress of a solve, a row at a time. A row stays for a better point, and now and then without one. On a terminal a last
/// row is redrawn in place. The solver's threads only leave their reports here; the thread that waits for them draws.
/// </summary>
internal sealed class ProgressTable(TextWriter writer, bool isTerminal) : IProgress<SolveProgress>
{
    public static readonly TimeSpan RefreshInterval = TimeSpan.FromMilliseconds(100);

    private const string EraseLine = "\r\e[K";

    private readonly Lock _lock = new();
    private IAnsiConsole? _terminal;
    private SolveProgress? _latest;
    private string? _foundBy;
    private TimeSpan? _lastKept;
    private bool _hasHeader;

    public void Report(SolveProgress value)
    {
        lock (_lock)
        {
            _latest = value;
            _foundBy = value.FoundBy ?? _foundBy;
        }
    }

    /// <summary>The result may be ahead of the last report. Only the reports count the open nodes.</summary>
    public void Report(SolveResult result) => Report(new SolveProgress
    {
        Objective = result.Objective,
        Bound = result.Bound,
        Nodes = result.Nodes,
        OpenNodes = result.Status is SolveStatus.Optimal or SolveStatus.Infeasible ? 0 : _latest?.OpenNodes ?? 0,
    });

    public void Refresh(TimeSpan elapsed)
    {
        // The pauses grow with the time, so that a log of hours stays short.
        double sinceKept = (elapsed - (_lastKept ?? TimeSpan.Zero)).TotalSeconds;
        bool mayShowPoint = _lastKept is null || sinceKept >= Math.Max(isTerminal ? 0.25 : 1, elapsed.TotalSeconds / 100);
        bool isDue = sinceKept >= Math.Max(5, elapsed.TotalSeconds / 10);
        (SolveProgress? progress, string? foundBy) = Take(mayShowPoint);
        if (foundBy is not null || isDue)
        {
            Draw(Row(elapsed, progress, foundBy), keep: true);
            _lastKept = elapsed;
        }
        else if (isTerminal)
        {
            Draw(Row(elapsed, progress, null), keep: false);
        }
    }

    /// <summary>Ends the table with the last report. A solve too quick for any row gets no table.</summary>
    public void Finish(TimeSpan elapsed)
    {
        if (_hasHeader)
        {
            (SolveProgress? progress, string? foundBy) = Take(withFinder: true);
            Draw(Row(elapsed, progress, foundBy), keep: true);
        }

        if (_hasHeader || isTerminal)
        {
            writer.WriteLine();
        }
    }

    private static string Row(TimeSpan elapsed, SolveProgress? progress, string? foundBy) => Columns(
        $"{elapsed.TotalSeconds:F1}s",
        $"{progress?.Nodes ?? 0}",
        $"{progress?.OpenNodes ?? 0}",
        progress?.Objective is { } objective ? Display.Number(objective, digits: 8) : "-",
        progress is not null && double.IsFinite(progress.Bound) ? Display.Number(progress.Bound, digits: 8) : "-",
        progress is not null && double.IsFinite(progress.Gap) ? Display.Gap(progress.Gap) : "-",
        foundBy?[(foundBy.IndexOf('.', StringComparison.Ordinal) + 1)..]);

    private static string Columns(
        string time, string nodes, string open, string objective, string bound, string gap, string? foundBy) =>
        $"{time,7} {nodes,9} {open,8} {objective,14} {bound,14} {gap,8}  {foundBy}".TrimEnd();

    private (SolveProgress? Progress, string? FoundBy) Take(bool withFinder)
    {
        lock (_lock)
        {
            return (_latest, withFinder ? Interlocked.Exchange(ref _foundBy, null) : null);
        }
    }

    private void Draw(string row, bool keep)
    {
        if (!_hasHeader)
        {
            _hasHeader = true;
            Draw(Columns("time", "nodes", "open", "objective", "bound", "gap", "found by"), keep: true, Decoration.Bold);
        }

        Draw(row, keep, keep ? Decoration.None : Decoration.Dim);
    }

    private void Draw(string row, bool keep, Decoration decoration)
    {
        if (!isTerminal)
        {
            writer.WriteLine(row);
            return;
        }

        _terminal ??= AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(writer) });
        writer.Write(_terminal.Profile.Capabilities.Ansi ? EraseLine : "\r");

        // A row that wrapped could not be redrawn.
        _terminal.Write(new Text(row[..Math.Min(row.Length, _terminal.Profile.Width - 1)], new Style(decoration: decoration)));
        if (keep)
        {
            writer.WriteLine();
        }
    }
}
