using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Engines.Highs;

/// <summary>
/// Solves LPs and MILPs with HiGHS, silently and on one core. Some of its phases heed neither a time limit nor an interrupt, so
/// it runs on a thread of its own. Shortly after the deadline that thread is abandoned, and it ends at its next poll.
/// </summary>
internal static class HighsSolver
{
    /// <summary>HiGHS drops matrix entries up to this magnitude.</summary>
    private const double DroppedEntry = 1e-9;

    /// <summary>HiGHS takes bounds and costs from this magnitude on as infinite.</summary>
    private const double Infinite = 1e20;

    private const int PollMilliseconds = 20;
    private const int GraceMilliseconds = 200;

    /// <summary>HiGHS recurses in its clique table and sub-MILPs, and expects the stack of a main thread.</summary>
    private const int StackBytes = 16 << 20;

    /// <summary>Whether the native library loads on this machine. Asking loads it.</summary>
    public static bool IsAvailable => HighsApi.IsLoaded;

    public static HighsResult Solve(Problem problem, HighsOptions options, Deadline deadline)
    {
        if (!problem.IsLinear || problem.Sets.Length > 0)
        {
            throw new ArgumentException("HiGHS takes linear problems without ordered sets.", nameof(problem));
        }

        HighsResult result = !IsAvailable || !IsRepresentable(problem) ? HighsResult.Empty(HighsStatus.Failed)
            : problem.VariableCount == 0 ? SolveConstant(problem, options)
            : deadline.Expired ? HighsResult.Empty(HighsStatus.Interrupted)
            : SolveInBackground(problem, options, deadline);

        // HiGHS may call a point beyond the cut-off optimal, although it never looked between the two.
        bool isCutOff = result.Status == HighsStatus.Optimal && result.Bound > options.Cutoff;
        return isCutOff || result.Status == HighsStatus.Infeasible
            ? HighsResult.Empty(HighsStatus.Infeasible) with { Bound = options.Cutoff, Nodes = result.Nodes }
            : result with { Bound = Math.Min(result.Bound, options.Cutoff) };
    }

    private static HighsResult SolveInBackground(Problem problem, HighsOptions options, Deadline deadline)
    {
        var monitor = new HighsMonitor(problem, options, deadline);
        var thread = new Thread(() => monitor.Record(Run), StackBytes) { IsBackground = true, Name = "HiGHS" };
        thread.Start();
        while (!thread.Join(PollMilliseconds))
        {
            if (deadline.Expired)
            {
                thread.Join(GraceMilliseconds);
                break;
            }
        }

        return monitor.Close();

        HighsResult Run()
        {
            using var run = new HighsRun(problem, options, deadline);
            return run.Solve(monitor);
        }
    }

    private static HighsResult SolveConstant(Problem problem, HighsOptions options)
    {
        double objective = problem.Objective.Constant;
        return problem.Rows.Any(row => Math.Max(row.Lower, -row.Upper) > options.FeasibilityTolerance)
            ? HighsResult.Empty(HighsStatus.Infeasible)
            : new(HighsStatus.Optimal, [], objective, objective, 0, new double[problem.Rows.Length]);
    }

    /// <summary>Whether HiGHS would solve this very problem. It refuses oversized matrix entries by itself.</summary>
    private static bool IsRepresentable(Problem problem)
    {
        static bool IsSide(double value) => Math.Abs(value) < Infinite || double.IsInfinity(value);
        static bool IsCost(double value) => Math.Abs(value) < Infinite;
        static bool IsEntry(double value) => Math.Abs(value) > DroppedEntry;

        return Array.TrueForAll(problem.Lower, IsSide) && Array.TrueForAll(problem.Upper, IsSide)
            && Array.TrueForAll(problem.Objective.Coefficients, IsCost) && IsCost(problem.Objective.Constant)
            && Array.TrueForAll(
                problem.Rows, row => IsSide(row.Lower) && IsSide(row.Upper) && Array.TrueForAll(row.Body.Coefficients, IsEntry));
    }
}
