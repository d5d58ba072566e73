using Thalweg.Bench.Suites;

namespace Thalweg.Bench.Solvers;

internal enum Verdict
{
    /// <summary>Optimality, infeasibility or unboundedness was proved in time.</summary>
    Solved,

    /// <summary>A local method ended in time at a checked point that meets the first-order conditions.</summary>
    Converged,
    Feasible,
    NoPoint,
    Wrong,
    Error,
    Overrun,
}

internal sealed record Limits(double Seconds, double Gap, int Threads);

/// <summary>The verdict on one solver's run of one instance, with the wall time of its process.</summary>
internal sealed record Outcome(Verdict Verdict, double Seconds, string Detail = "", Claim? Claim = null)
{
    private const double ConvergedError = 1e-6;
    private const double CheckedViolation = 1e-6;
    private const double AbsoluteGap = 1e-6;
    private const double GapMargin = 1.01;
    private const string CheckedSurprise = "checked, but ";

    public bool IsSuccess => Verdict is Verdict.Solved or Verdict.Converged;

    public bool IsFault => Verdict is Verdict.Wrong or Verdict.Error or Verdict.Overrun;

    public bool IsFlagged => IsFault || Detail.StartsWith(CheckedSurprise, StringComparison.Ordinal);

    public static string NameOf(Verdict verdict) =>
        verdict == Verdict.NoPoint ? "no point" : verdict.ToString().ToLowerInvariant();

    public static Outcome Recorded(double? seconds, double limit) =>
        seconds < limit ? new(Verdict.Solved, seconds.Value) : new(Verdict.NoPoint, limit);

    public static Outcome Judge(Claim claim, double seconds, Reference reference, Limits limits)
    {
        bool isChecked = claim is { Objective: not null, Violation: <= CheckedViolation };
        string? surprise = claim.Status == "unbounded" ? null : reference.AgainstPoint(claim.Objective);

        // Within the tolerances a checked point can beat a published bound. That is flagged, but is no fault.
        string? fault =
            reference.AgainstProof(claim.Status, claim.Bound) ?? OpenGap(claim, limits) ?? (isChecked ? null : surprise);
        if (fault is not null)
        {
            return new(Verdict.Wrong, seconds, fault, claim);
        }

        Verdict verdict = seconds > (1.02 * limits.Seconds) + 1 ? Verdict.Overrun
            : claim.Status is "optimal" or "infeasible" or "unbounded" ? Verdict.Solved
            : isChecked && claim.KktError <= ConvergedError ? Verdict.Converged
            : claim.Objective is null ? Verdict.NoPoint
            : Verdict.Feasible;
        string ending = verdict is Verdict.Solved or Verdict.Converged ? "" : claim.Status;
        return new(verdict, seconds, surprise is null ? ending : CheckedSurprise + surprise, claim);
    }

    /// <summary>The time that counts: the limit, unless the run succeeded before it.</summary>
    public double Charged(double limit) => IsSuccess ? Math.Min(Seconds, limit) : limit;

    public override string ToString() => $"{NameOf(Verdict)}, {Seconds:F3} s{(Detail.Length > 0 ? $" ({Detail})" : "")}";

    /// <summary>Holds a solver that reports in our format to our meaning of optimal. Peers define their gaps otherwise.</summary>
    private static string? OpenGap(Claim claim, Limits limits) =>
        claim is { Status: "optimal", Violation: not null, Objective: { } objective }
            && Math.Abs(objective - (claim.Bound ?? double.PositiveInfinity))
                > GapMargin * Math.Max(AbsoluteGap, limits.Gap * Math.Abs(objective))
            ? $"called optimal with objective {objective} and bound {claim.Bound}"
            : null;
}
