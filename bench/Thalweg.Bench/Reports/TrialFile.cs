using Thalweg.Bench.Solvers;
using Thalweg.Bench.Suites;

namespace Thalweg.Bench.Reports;

/// <summary>
/// One instance's outcomes. The peer's means nothing without a peer's name. Trials of one setup are comparable.
/// </summary>
internal sealed record Trial(string Name, double TimeLimit, Outcome Ours, string? PeerName, Outcome Peer, string Setup);

/// <summary>
/// The results as CSV, a row an instance. It also reads results that give a peer only as a column scip_seconds.
/// </summary>
internal static class TrialFile
{
    private const string Peer = "peer_";

    public static void Write(string path, IEnumerable<Trial> trials) =>
        Csv.Write(path, trials.OrderBy(trial => trial.Name, StringComparer.Ordinal).Select(Cells));

    /// <summary>The time limit is for rows that do not state theirs.</summary>
    public static List<Trial> Read(string path, double timeLimit)
    {
        List<CsvRow> rows = Csv.Read(path, requiredColumn: "verdict");
        string? recorded = rows.Any(row => row.Number("scip_seconds") is not null) ? Suite.RecordedScip : null;
        return rows.ConvertAll(row =>
        {
            double limit = row.Number("time_limit") ?? timeLimit;
            (string? peerName, Outcome peer) = row.Text("peer") is { Length: > 0 } name
                ? (name, OutcomeOf(row, Peer))
                : (recorded, Outcome.Recorded(row.Number("scip_seconds"), limit));
            return new Trial(row.Text("name"), limit, OutcomeOf(row, ""), peerName, peer, row.Text("setup"));
        });
    }

    private static (string, object?)[] Cells(Trial trial) =>
    [
        ("name", trial.Name),
        .. Cells("", trial.Ours),
        ("peer", trial.PeerName),
        .. Cells(Peer, trial.PeerName is null ? null : trial.Peer),
        ("time_limit", trial.TimeLimit),
        ("setup", trial.Setup),
    ];

    private static (string, object?)[] Cells(string prefix, Outcome? outcome) =>
    [
        (prefix + "verdict", outcome is null ? null : Outcome.NameOf(outcome.Verdict)),
        (prefix + "seconds", outcome?.Seconds),
        (prefix + "objective", outcome?.Claim?.Objective),
        (prefix + "bound", outcome?.Claim?.Bound),
        (prefix + "nodes", outcome?.Claim?.Nodes),
        (prefix + "kkt_error", outcome?.Claim?.KktError),
        (prefix + "detail", outcome?.Detail),
    ];

    private static Outcome OutcomeOf(CsvRow row, string prefix)
    {
        string verdict = row.Text(prefix + "verdict");
        return new(
            Array.FindAll(Enum.GetValues<Verdict>(), known => Outcome.NameOf(known) == verdict) is [var found]
                ? found
                : throw new InvalidDataException($"'{verdict}' is not a verdict."),
            Number("seconds") ?? throw new InvalidDataException($"{row.Text("name")} has no time."),
            row.Text(prefix + "detail"),
            new(verdict, Number("objective"), Number("bound"), Number("nodes"), Number("kkt_error")));

        double? Number(string column) => row.Number(prefix + column);
    }
}
