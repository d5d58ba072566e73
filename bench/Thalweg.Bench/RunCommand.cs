using System.CommandLine;
using System.Security.Cryptography;
using System.Text.RegularExpressions;
using Thalweg.Bench.Reports;
using Thalweg.Bench.Solvers;
using Thalweg.Bench.Suites;

namespace Thalweg.Bench;

/// <summary>Runs instances and saves each outcome as it comes, so that a run that was stopped goes on where it was.</summary>
internal static class RunCommand
{
    public static Command Create(string[] solverFlags, TextWriter report, TextWriter log)
    {
        var inputs =
            new Argument<string[]>("INPUT") { Description = "Suites (.csv) or model files", Arity = ArgumentArity.OneOrMore };
        Option<string> executable = Flag("--exe", "Our executable", "artifacts/cli/thalweg");
        Option<string> verb = Flag("--verb", "Our command, such as opf", "solve");
        Option<string> output = Flag("--out", "The results; the table and profile go beside them", "artifacts/bench/results.csv");
        var data = new Option<string>("--data") { Description = "The folder that a suite's paths start from [the suite's own]" };
        var peer = new Option<string>("--peer") { Description = "The peer's command, with {file}, {time}, {gap} and {threads}" };
        var peerName = new Option<string>("--peer-name") { Description = "The peer's name in reports [its executable's]" };
        Option<double> timeLimit = Flag("--time-limit", "Seconds for each instance", 10.0);
        Option<double> gap = Flag("--gap", "The relative gap", 1e-4);
        Option<int> threads = Flag("--threads", "Threads for each solve", 1);
        Option<int> jobs = Flag("--jobs", "Instances run at once", 1);
        Option<int> every = Flag("--every", "Run every Nth instance", 1);
        Option<string> only = Flag("--only", "A regular expression on the file name", "");
        var fresh = new Option<bool>("--fresh") { Description = "Discard the results already in the output" };
        var command = new Command("run", "Run instances; flags after -- go to our command")
        {
            inputs, executable, verb, output, data, peer, peerName, timeLimit, gap, threads, jobs, every, only, fresh,
        };
        command.SetAction(parsed =>
        {
            var limits = new Limits(parsed.GetValue(timeLimit), parsed.GetValue(gap), parsed.GetValue(threads));
            if (!(limits.Seconds > 0) || Math.Min(parsed.GetValue(jobs), parsed.GetValue(every)) < 1)
            {
                throw new InvalidDataException("--time-limit, --jobs and --every must be positive.");
            }

            Instance[] instances =
            [
                .. Suite.Read(parsed.GetRequiredValue(inputs), parsed.GetValue(data))
                    .Where(instance => Regex.IsMatch(instance.Name, parsed.GetRequiredValue(only)))
                    .Where((_, index) => index % parsed.GetValue(every) == 0),
            ];
            Solver ours = Solver.Ours(parsed.GetRequiredValue(executable), parsed.GetRequiredValue(verb), solverFlags);
            Solver? other = parsed.GetValue(peer) is { } template ? Solver.Peer(template, parsed.GetValue(peerName)) : null;
            string path = parsed.GetRequiredValue(output);
            return Run(instances, ours, other, limits, new(path, parsed.GetValue(fresh), parsed.GetValue(jobs), report, log));
        });
        return command;
    }

    private static int Run(Instance[] instances, Solver ours, Solver? peer, Limits limits, Session session)
    {
        if (instances.Length == 0 || instances.Any(instance => !File.Exists(instance.Path)))
        {
            string? missing = instances.FirstOrDefault(instance => !File.Exists(instance.Path))?.Path;
            throw new InvalidDataException(missing is null ? "No instance matches." : $"{missing}: no such file.");
        }

        string setup = Fingerprint(ours, peer, limits);
        List<Trial> trials = File.Exists(session.Path) && !session.IsFresh ? TrialFile.Read(session.Path, limits.Seconds) : [];
        if (trials.Any(trial => trial.Setup != setup))
        {
            throw new InvalidDataException(
                $"{session.Path} is from another build or other flags. Pass --fresh, or another --out.");
        }

        HashSet<string> done = [.. trials.Select(trial => trial.Name)];
        Parallel.ForEachAsync(
            instances.Where(instance => !done.Contains(instance.Name)),
            new ParallelOptions { MaxDegreeOfParallelism = session.Jobs },
            async (instance, _) => Save(new(
                instance.Name,
                limits.Seconds,
                await ours.RunAsync(instance, limits),
                peer?.Name ?? instance.RecordedPeer,
                peer is null ? Outcome.Recorded(instance.RecordedSeconds, limits.Seconds) : await peer.RunAsync(instance, limits),
                setup))).GetAwaiter().GetResult();

        HashSet<string> chosen = [.. instances.Select(instance => instance.Name)];
        return ReportCommand.Write([.. trials.Where(trial => chosen.Contains(trial.Name))], session.Path, session.Report);

        void Save(Trial trial)
        {
            lock (trials)
            {
                trials.Add(trial);
                TrialFile.Write(session.Path, trials);
                session.Log.WriteLine($"{trial.Name}: {trial.Ours}{(peer is null ? "" : $"; {peer.Name}: {trial.Peer}")}");
            }
        }
    }

    /// <summary>All that must be the same for results to be mixed: our executable's bytes, the commands and the limits.</summary>
    private static string Fingerprint(Solver ours, Solver? peer, Limits limits)
    {
        byte[] setup =
            System.Text.Encoding.UTF8.GetBytes(string.Join('\n', [.. ours.Command, .. peer?.Command ?? [], $"{limits}"]));
        byte[] program = File.Exists(ours.Command[0]) ? File.ReadAllBytes(ours.Command[0]) : [];
        return Convert.ToHexStringLower(SHA256.HashData([.. setup, .. program]))[..12];
    }

    private static Option<T> Flag<T>(string name, string description, T standard) =>
        new(name) { Description = description, DefaultValueFactory = _ => standard };

    private sealed record Session(string Path, bool IsFresh, int Jobs, TextWriter Report, TextWriter Log);
}
