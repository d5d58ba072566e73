using System.Diagnostics;

namespace Thalweg.Numerics;

/// <summary>Abandons the building of something that is of no use half built, since the deadline has passed.</summary>
internal sealed class DeadlineException : Exception;

/// <summary>The wall-clock limit and cancellation of one solve. Long loops poll it; no other decision looks at a clock.</summary>
internal sealed class Deadline(TimeSpan? limit, CancellationToken cancellation)
{
    private const int StepsPerPoll = 1 << 15;

    private readonly long _started = Stopwatch.GetTimestamp();

    public static Deadline None => new(null, CancellationToken.None);

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(_started);

    /// <summary>The seconds left, infinite without a limit.</summary>
    public double RemainingSeconds => limit is { } span ? Math.Max(0, (span - Elapsed).TotalSeconds) : double.PositiveInfinity;

    public CancellationToken Cancellation => cancellation;

    public bool Expired => cancellation.IsCancellationRequested || (limit is { } span && Elapsed >= span);

    /// <summary>
    /// For a loop of cheap steps, counted from 0. It looks at the clock so rarely that a short loop always ends.
    /// </summary>
    /// <exception cref="DeadlineException">The deadline has passed.</exception>
    public void Poll(int step)
    {
        if (step % StepsPerPoll == StepsPerPoll - 1 && Expired)
        {
            throw new DeadlineException();
        }
    }
}
