using System.Xml.Linq;
using Thalweg.Bench.Reports;
using Thalweg.Bench.Scale;
using Thalweg.Bench.Solvers;
using Thalweg.Modeling;
using Thalweg.Tests.Cli;
using Thalweg.Verification;

namespace Thalweg.Tests.Bench;

public sealed class BenchTests : IDisposable
{
    private static readonly Limits Limits = new(10, 1e-4, 1);

    private readonly Workspace _workspace = new();

    [Theory]
    [InlineData("""{"status": "optimal", "objective": 5, "bound": 5, "max_violation": 0}""", 1, "solved")]
    [InlineData("""{"status": "optimal", "objective": 5, "bound": 5, "max_violation": 0}""", 12, "overrun")]
    [InlineData("""{"status": "optimal", "objective": 4, "bound": 4, "max_violation": 0}""", 1, "wrong")]
    [InlineData("""{"status": "optimal", "objective": 5, "bound": 6, "max_violation": 0}""", 1, "wrong")]
    [InlineData("""{"status": "optimal", "objective": 6, "bound": 6}""", 1, "wrong")]
    [InlineData("""{"status": "infeasible"}""", 1, "wrong")]
    [InlineData("""{"status": "time_limit", "objective": null, "bound": 7}""", 10, "no point")]
    [InlineData("""{"status": "unproven", "objective": 3, "max_violation": 0, "kkt_error": 1e-7}""", 1, "converged")]
    [InlineData("""{"status": "unproven", "objective": 3, "max_violation": 0, "kkt_error": 1e-5}""", 1, "feasible")]
    [InlineData("""{"status": "unproven", "objective": null, "kkt_error": 1e-7}""", 1, "no point")]
    public void A_claim_is_judged_against_a_known_maximum_of_five(string json, double seconds, string verdict)
    {
        Outcome outcome = Outcome.Judge(Claim.FromJson(json), seconds, new("optimal", -1, 5, 5, 1e-4), Limits);

        Assert.Equal(verdict, Outcome.NameOf(outcome.Verdict));
    }

    [Fact]
    public void A_log_of_SCIP_gives_its_status_and_finite_bounds()
    {
        const string Log = """
            SCIP Status        : solving was interrupted [gap limit reached]
            Solving Time (sec) : 0.05
            Solving Nodes      : 17 (total of 20 nodes in 2 runs)
            Primal Bound       : +2.92500000000000e+00 (3 solutions)
            Dual Bound         : -1.00000000000000e+20
            """;

        Assert.Equal(new("optimal", 2.925, null, 17), Claim.FromScipLog(Log));
        Assert.Throws<FormatException>(() => Claim.FromScipLog("file not found"));
    }

    [Theory]
    [InlineData("Success: SDP solved", "1e-9", "optimal")]
    [InlineData("Partial Success: SDP solved with reduced accuracy", "-5e-5", "optimal")]
    [InlineData("Failure: return code is 7", "-5e-3", "Failure: return code is 7")]
    [InlineData("Success: SDP is dual infeasible", "1", "infeasible")]
    [InlineData("Success: SDP is primal infeasible", "1", "unbounded")]
    public void The_log_of_csdp_gives_the_status_of_its_dual(string ending, string gap, string status)
    {
        string log = $"{ending}\nPrimal objective value: 1.5e+01 \nDual objective value: 1.6e+01 \n"
            + $"Relative primal infeasibility: 1e-09 \nRelative dual infeasibility: 7e-10 \nReal Relative Gap: {gap} \n";

        Assert.Equal(status == "optimal" ? new(status, 16, 15) : new(status), Claim.FromCsdpLog(log, 1e-4));
    }

    [Fact]
    public void A_sol_file_gives_its_status_and_the_objective_at_its_point()
    {
        string solution = _workspace.Write("disc.sol", "done\n\nOptions\n3\n1\n1\n0\n1\n0\n2\n2\n3\n1\nobjno 0 0\n");

        Assert.Equal(new("optimal", 10), Claim.FromSol(solution, _workspace.PathOf("disc.nl")));
    }

    [Fact]
    public void Recorded_times_give_the_ratio_and_profile_over_what_either_solves()
    {
        string results = _workspace.Write("run.csv", """
            name,verdict,seconds,objective,bound,nodes,scip_seconds,detail
            a.nl,solved,1,,,,3,
            b.nl,wrong,7,,,,1,"bound 2, cuts off"
            c.nl,no point,7,,,,,time_limit
            d.nl,solved,3,,,,9,
            """);

        var comparison = new Comparison(TrialFile.Read(results, timeLimit: 7));

        // The shifted times are 2, 8, 4 and 4, 2, 8.
        Assert.Equal(1, comparison.TimeRatio!.Value, 1e-12);
        Assert.Equal([1, 1], PerformanceProfile.Steps(comparison.Sides[0], comparison));
        Assert.Equal([1, 3], PerformanceProfile.Steps(comparison.Sides[1], comparison));
        Assert.Contains("| SCIP (recorded) | 2 | 2 | 0 |", MarkdownTable.Of(comparison));
        Assert.Contains("| b.nl | Thalweg | wrong", MarkdownTable.Of(comparison));
        Assert.Contains("SCIP (recorded)", XDocument.Parse(PerformanceProfile.Of(comparison)).Root!.Value);
    }

    [Fact]
    public void Results_survive_a_round_trip_and_names_stay_text()
    {
        var outcome = new Outcome(Verdict.Feasible, 0.25, "said \"no\", twice", new("feasible", -1.5, -2, 3));
        var trial = new Trial("=1+1.nl", 10, outcome, "peer", outcome with { Seconds = 4 }, "abc");

        TrialFile.Write(_workspace.PathOf("run.csv"), [trial]);

        Assert.Equal([trial], TrialFile.Read(_workspace.PathOf("run.csv"), timeLimit: 1));
        Assert.Contains("\n'=1+1.nl,", _workspace.Read("run.csv"));
    }

    [Fact]
    public void A_run_resumes_and_refuses_results_of_other_flags()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The stand-in solver is a shell script.");
        string solver = _workspace.Write("solver", "#!/bin/sh\necho \"$2\" >> \"$0.log\"\necho '{\"status\": \"infeasible\"}'\n");
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(solver, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        }

        string suite = _workspace.Write("suite.csv", "file,status\nplan.mps,infeasible\ndisc.nl,optimal\n");
        int Run(params string[] flags) => Thalweg.Bench.RunCommand.Create([], TextWriter.Null, TextWriter.Null)
            .Parse([suite, "--exe", solver, "--out", _workspace.PathOf("run.csv"), .. flags])
            .Invoke(new() { EnableDefaultExceptionHandler = false });

        Assert.Equal((0, 1), (Run("--only", "plan"), Run()));
        Assert.Equal(["plan.mps", "disc.nl"], File.ReadLines(solver + ".log").Select(Path.GetFileName));
        Assert.Throws<InvalidDataException>(() => Run("--time-limit", "5"));
    }

    [Theory]
    [InlineData("banded.nl")]
    [InlineData("banded.mps")]
    [InlineData("banded.lp")]
    public void The_scale_model_is_the_same_built_or_read(string name)
    {
        var banded = new BandedModel(5000);
        banded.Write(_workspace.PathOf(name));
        double[] point = [.. Enumerable.Range(0, 500).Select(j => j % 7 / 200.0)];
        IEnumerable<double> Violations(Model model) =>
            new PointChecker(new ModelSnapshot(model)).Check(point).Violations
                .Select(violation => Math.Round(violation.Amount, 9));

        Assert.NotEmpty(Violations(banded.Build()));
        Assert.Equal(Violations(banded.Build()), Violations(ModelFile.Read(_workspace.PathOf(name))));
    }

    public void Dispose() => _workspace.Dispose();
}
