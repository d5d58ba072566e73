namespace Thalweg.Reports;

/// <summary>
/// Records one solve for the charts of a report: pass it as <see cref="SolveOptions.Progress"/>. It keeps a few thousand
/// reports at most, however long the solve.
/// </summary>
public sealed class SolveHistory : IProgress<SolveProgress>
{
    internal const int Capacity = 4096;

    /// <summary>A report without a better point is kept if it comes this share of the elapsed time after the last.</summary>
    private const double Spacing = 0.002;

    private readonly Lock _lock = new();
    private List<SolveProgress> _reports = [];

    internal SolveProgress[] Reports
    {
        get
        {
            lock (_lock)
            {
                return [.. _reports];
            }
        }
    }

    /// <summary>Records the state of the solve. Any thread may call this.</summary>
    public void Report(SolveProgress value)
    {
        ArgumentNullException.ThrowIfNull(value);
        lock (_lock)
        {
            if (_reports is [.., var last] && last.Objective == value.Objective
                && value.Elapsed - last.Elapsed < Spacing * value.Elapsed)
            {
                return;
            }

            // An earlier point and bound stay valid, so a chart that misses a report is late and never wrong.
            // When the list is full, the first of each slot of time stays.
            if (_reports.Count == Capacity)
            {
                TimeSpan slot = (value.Elapsed / (Capacity / 2)) + TimeSpan.FromTicks(1);
                _reports = [.. _reports.DistinctBy(report => report.Elapsed.Ticks / slot.Ticks).Take(Capacity - 1)];
            }

            _reports.Add(value);
        }
    }
}
