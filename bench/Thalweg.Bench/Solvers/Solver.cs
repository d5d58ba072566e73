using System.CommandLine.Parsing;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Thalweg.Bench.Suites;

namespace Thalweg.Bench.Solvers;

/// <summary>A command template, run without a shell and timed from the start of its process to the end.</summary>
internal sealed record Solver(string Name, string[] Command)
{
    public const string OurName = "Thalweg";

    private const string OurArguments = "{file} --json --time-limit {time} --threads {threads} --gap {gap}";

    public static Solver Ours(string executable, string verb, string[] flags) =>
        new(OurName, [executable, verb, .. OurArguments.Split(' '), .. flags]);

    public static Solver Peer(string template, string? name)
    {
        string[] command = [.. CommandLineParser.SplitCommandLine(template)];
        return template.Contains("{file}", StringComparison.Ordinal)
            ? new(name ?? Path.GetFileNameWithoutExtension(command[0]), command)
            : throw new InvalidDataException("The peer's command must hold {file}.");
    }

    public async Task<Outcome> RunAsync(Instance instance, Limits limits)
    {
        // An AMPL solver writes its answer beside the model, so it gets a copy.
        DirectoryInfo? scratch = Command.Contains("-AMPL") ? Directory.CreateTempSubdirectory("thalweg-bench-") : null;
        try
        {
            string path = scratch is null ? instance.Path : Path.Combine(scratch.FullName, Path.GetFileName(instance.Path));
            if (scratch is not null)
            {
                File.Copy(instance.Path, path);
            }

            return await RunAsync(path, scratch is null ? null : Path.ChangeExtension(path, ".sol"), instance.Reference, limits);
        }
        finally
        {
            scratch?.Delete(recursive: true);
        }
    }

    private static string Fill(string word, string path, Limits limits) => word
        .Replace("{time}", limits.Seconds.ToString(CultureInfo.InvariantCulture), StringComparison.Ordinal)
        .Replace("{gap}", limits.Gap.ToString(CultureInfo.InvariantCulture), StringComparison.Ordinal)
        .Replace("{threads}", limits.Threads.ToString(CultureInfo.InvariantCulture), StringComparison.Ordinal)
        .Replace("{file}", path, StringComparison.Ordinal);

    private async Task<Outcome> RunAsync(string path, string? solutionPath, Reference reference, Limits limits)
    {
        var start = new ProcessStartInfo(Command[0], Command[1..].Select(word => Fill(word, path, limits)))
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds((1.5 * limits.Seconds) + 10));
        var clock = Stopwatch.StartNew();
        using Process process = Process.Start(start)!;
        process.StandardInput.Close();
        Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
        try
        {
            await process.WaitForExitAsync(patience.Token);
        }
        catch (OperationCanceledException)
        {
            process.Kill(entireProcessTree: true);
            return new(Verdict.Overrun, clock.Elapsed.TotalSeconds, "killed");
        }

        double seconds = Math.Round(clock.Elapsed.TotalSeconds, 4);
        string text = await output;

        // CSDP gives its status as its exit code.
        bool isCsdp = text.StartsWith("CSDP ", StringComparison.Ordinal) && text.Contains("Iter:", StringComparison.Ordinal);
        if (process.ExitCode != 0 && !isCsdp)
        {
            string message = (await error).Trim().ReplaceLineEndings(" ");
            return new(Verdict.Error, seconds, $"exit code {process.ExitCode}: {message[..Math.Min(message.Length, 300)]}");
        }

        try
        {
            Claim claim = text.StartsWith('{') ? Claim.FromJson(text)
                : isCsdp ? Claim.FromCsdpLog(text, limits.Gap)
                : File.Exists(solutionPath) && !text.Contains("SCIP Status") ? Claim.FromSol(solutionPath, path)
                : Claim.FromScipLog(text);
            return Outcome.Judge(claim, seconds, reference, limits);
        }
        catch (Exception exception) when (exception is FormatException or JsonException)
        {
            return new(Verdict.Error, seconds, exception.Message);
        }
    }
}
