namespace Thalweg.Cli.Output;

/// <summary>Passes progress on to two listeners.</summary>
internal sealed class ProgressPair(IProgress<SolveProgress> first, IProgress<SolveProgress> second) : IProgress<SolveProgress>
{
    public static IProgress<SolveProgress>? Of(IProgress<SolveProgress>? first, IProgress<SolveProgress>? second) =>
        first is null || second is null ? first ?? second : new ProgressPair(first, second);

    public void Report(SolveProgress value)
    {
        first.Report(value);
        second.Report(value);
    }
}
