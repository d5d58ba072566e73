using Thalweg.Expressions.Tapes;
using Thalweg.Numerics;

namespace Thalweg.Engines.Nonlinear;

/// <summary>Counts the iterations and work of one solve against its limits.</summary>
internal sealed class Effort(LocalOptions options, ProblemTape tape, long tapeWorkBefore, Deadline deadline)
{
    private long _work;

    public int Iterations { get; set; }

    /// <summary>The iteration at which the current attempt ends.</summary>
    public int IterationLimit { get; set; } = options.IterationLimit;

    public long Work => _work + tape.Work - tapeWorkBefore;

    /// <summary>Why the solve must stop now, if it must.</summary>
    public LocalStatus? Exhaustion => deadline.Expired ? LocalStatus.Interrupted
        : Iterations >= IterationLimit || Work >= options.WorkLimit ? LocalStatus.IterationLimit : null;

    public void Spend(long work) => _work += work;
}
