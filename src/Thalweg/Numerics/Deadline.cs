using System.Diagnostics;

namespace Thalweg.Numerics;

/// <summary>The wall-clock limit and cancellation of one solve. Long loops poll it; no other decision looks at a clock.</summary>
internal sealed class Deadline(TimeSpan? limit, CancellationToken cancellation)
{
    private readonly long _started = Stopwatch.GetTimestamp();

    public static Deadline None => new(null, CancellationToken.None);

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(_started);

    /// <summary>The seconds left, infinite without a limit.</summary>
    public double RemainingSeconds => limit is { } span ? Math.Max(0, (span - Elapsed).TotalSeconds) : double.PositiveInfinity;

    public CancellationToken Cancellation => cancellation;

    public bool Expired => cancellation.IsCancellationRequested || (limit is { } span && Elapsed >= span);
}
