using Thalweg.Bench.Solvers;

namespace Thalweg.Bench.Reports;

/// <summary>One solver's outcomes, in the order of the trials.</summary>
internal sealed record Side(string Name, Outcome[] Outcomes);

/// <summary>
/// The statistics of a run. A mean is geometric and shifted by 1 s, with an unsolved instance counted at the limit.
/// </summary>
internal sealed class Comparison
{
    private const double ShiftSeconds = 1;

    public Comparison(IEnumerable<Trial> trials)
    {
        Trial[] all = [.. trials.OrderBy(trial => trial.Name, StringComparer.Ordinal)];
        Names = [.. all.Select(trial => trial.Name)];
        TimeLimit = all[0].TimeLimit;
        var ours = new Side(Solver.OurName, [.. all.Select(trial => trial.Ours)]);
        Sides = all[0].PeerName is { } peer && all.All(trial => trial.PeerName == peer)
            ? [ours, new(peer, [.. all.Select(trial => trial.Peer)])]
            : [ours];
        SolvedByAny = [.. Enumerable.Range(0, all.Length).Where(index => Sides.Any(side => side.Outcomes[index].IsSuccess))];
    }

    public string[] Names { get; }

    public double TimeLimit { get; }

    /// <summary>Ours, and then the peer's if there is one.</summary>
    public Side[] Sides { get; }

    public int[] SolvedByAny { get; }

    /// <summary>Our mean over the peer's, on the instances that at least one of the two solves.</summary>
    public double? TimeRatio => Sides is [var ours, var peer] && SolvedByAny.Length > 0
        ? Mean(SolvedByAny.Select(index => ours.Outcomes[index])) / Mean(SolvedByAny.Select(index => peer.Outcomes[index]))
        : null;

    public double Mean(IEnumerable<Outcome> outcomes) =>
        Math.Exp(outcomes.Average(outcome => Math.Log(outcome.Charged(TimeLimit) + ShiftSeconds))) - ShiftSeconds;
}
