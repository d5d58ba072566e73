using System.CommandLine;
using Thalweg.Energy;
using Thalweg.Search.Complex;

namespace Thalweg.Bench.HardCases;

/// <summary>Solves each <see cref="HardCase"/> with all tightening, with the closed-form rules alone, and with none.</summary>
internal static class HardCasesCommand
{
    public static Command Create(TextWriter output)
    {
        var folder = new Argument<string>("FOLDER") { Description = "Where MATPOWER's case9.m, case14.m and case118.m are" };
        var limit =
            new Option<double>("--time-limit") { Description = "The seconds for each solve", DefaultValueFactory = _ => 30 };
        var only = new Option<string>("--only") { Description = "Run just this case" };
        only.AcceptOnlyFromAmong([.. HardCase.All.Select(item => item.Name)]);
        limit.Validators.Add(given =>
        {
            if (given.GetValueOrDefault<double>() is not (> 0 and < int.MaxValue))
            {
                given.AddError("--time-limit needs a positive number of seconds.");
            }
        });
        var command = new Command("hard-cases", "Solve the power flows with large duality gaps of Chen (2015)")
        {
            folder, limit, only,
        };
        command.SetAction(parsed => Run(
            parsed.GetRequiredValue(folder), HardCase.All.Where(item => item.Name == (parsed.GetValue(only) ?? item.Name)),
            TimeSpan.FromSeconds(parsed.GetValue(limit)), output));
        return command;
    }

    private static void Run(string folder, IEnumerable<HardCase> cases, TimeSpan limit, TextWriter output)
    {
        (HardCase Case, PowerNetwork Network)[] networks =
            [.. cases.Select(item => (item, item.From(MatpowerFile.Read(Path.Combine(folder, item.File)))))];

        // This compiles the solver, which would otherwise count against the first case.
        Solve(networks[0].Case, networks[0].Network, [], TimeSpan.FromSeconds(Math.Min(2, limit.TotalSeconds)));
        output.WriteLine(
            "| Case | Tightening | Cost | SDP gap (%) | Root gap (%) | Gap (%) | Nodes | Time (s) | Thesis root gap (%) "
            + "| Thesis time (s) |");
        output.WriteLine("|---|---|--:|--:|--:|--:|--:|--:|--:|--:|");
        foreach ((HardCase item, PowerNetwork network) in networks)
        {
            void Row(string tightening, HardCase.Reported? thesis, params string[] switchedOff)
            {
                PowerFlowResult result = Solve(item, network, switchedOff, limit);
                double sdpGap =
                    SolveResult.GapOf(result.Cost, Solve(item, network, switchedOff, limit, PowerFlowRelaxation.Sdp).Bound);
                double rootGap = SolveResult.GapOf(result.Cost, result.RootBound);
                string time = result.Status == SolveStatus.Optimal ? $"{result.Elapsed.TotalSeconds:F2}" : $"{result.Status}";
                output.WriteLine(
                    $"| {item.Name} | {tightening} | {result.Cost:F2} | {100 * sdpGap:F2} | {100 * rootGap:F2} | "
                    + $"{100 * result.Gap:F2} | {result.Nodes} | {time} | {thesis?.RootGap:F2} | {thesis?.Seconds} |");
            }

            Row("all", null);
            Row("closed-form", item.Tightened, ComplexSwitches.Optimization);
            Row("none", item.Plain, ComplexSwitches.Optimization, ComplexSwitches.Rows, ComplexSwitches.Cycles);
        }
    }

    private static PowerFlowResult Solve(
        HardCase item, PowerNetwork network, string[] switchedOff, TimeSpan limit, PowerFlowRelaxation? relaxation = null) =>
        network.Solve(new()
        {
            FlowLimit = item.FlowLimit,
            Relaxation = relaxation,
            Solver = new()
            {
                RelativeGap = HardCase.FinalGap,
                TimeLimit = limit,
                Threads = 1,
                Settings = switchedOff.ToDictionary(name => name, _ => "off"),
            },
        });
}
