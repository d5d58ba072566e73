namespace Thalweg.Bench.Suites;

/// <summary>
/// What is published of an instance: the best known objective (primal) and bound (dual), good to a relative tolerance. The sign
/// is -1 where the objective is maximised.
/// </summary>
internal sealed record Reference(string Status, int Sign, double? Primal, double? Dual, double Tolerance)
{
    private const double AbsoluteSlack = 1e-4;

    public static Reference Unknown { get; } = new("unknown", 1, null, null, 1e-4);

    /// <summary>How a claimed proof contradicts what is known, or null.</summary>
    public string? AgainstProof(string status, double? bound) => (status, bound, Primal) switch
    {
        ("infeasible" or "unbounded", _, _) =>
            Status == status || Status == Unknown.Status ? null : $"called {status}, is {Status}",
        (_, not null, _) when Status == "unbounded" => $"bound {bound} on an unbounded model",
        (_, { } proved, { } known) when Sign * (proved - known) > Slack(known) =>
            $"bound {proved} cuts off the known solution {known}",
        _ => null,
    };

    /// <summary>How a point's objective contradicts what is known, or null.</summary>
    public string? AgainstPoint(double? objective) => (objective, Dual) switch
    {
        (not null, _) when Status == "infeasible" => "a solution to an infeasible model",
        ({ } found, { } known) when Sign * (known - found) > Slack(known) => $"objective {found} beats the known bound {known}",
        _ => null,
    };

    private double Slack(double value) => Math.Max(AbsoluteSlack, Tolerance * Math.Abs(value));
}
