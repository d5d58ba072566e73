using System.CommandLine;
using System.Diagnostics;
using Thalweg.Modeling;
using Thalweg.Solving;

namespace Thalweg.Bench.Scale;

/// <summary>
/// Measures building and reading large models. Each case has a process of its own, since peak memory never falls.
/// </summary>
internal static class ScaleCommand
{
    private const string Api = "API";

    public static Command Create()
    {
        var sizes = new Option<int[]>("--nonzeros")
        {
            Description = "The sizes to measure",
            AllowMultipleArgumentsPerToken = true,
            DefaultValueFactory = _ => [1_000_000, 10_000_000],
        };
        var single = new Option<string>("--case") { Hidden = true };
        var command = new Command("scale", "Time building and reading large models, with their peak memory") { sizes, single };
        command.SetAction(parsed => parsed.GetValue(single) is { } source
            ? Measure(source, parsed.GetRequiredValue(sizes)[0])
            : MeasureAll(parsed.GetRequiredValue(sizes)));
        return command;
    }

    private static int MeasureAll(int[] sizes)
    {
        Console.WriteLine("| Source | Nonzeros | Model (s) | CPU (s) | Peak (MB) | Translated (s) | CPU (s) | Peak (MB) |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|--:|");
        DirectoryInfo scratch = Directory.CreateTempSubdirectory("thalweg-scale-");
        try
        {
            int failures = 0;
            foreach (string source in new[] { Api, ".nl", ".mps", ".lp" })
            {
                failures += sizes.Count(size => RunCase(source, size, scratch.FullName) != 0);
            }

            return Math.Min(failures, 1);
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    private static int RunCase(string source, int nonzeros, string folder)
    {
        if (source != Api)
        {
            source = Path.Combine(folder, "banded" + source);
            new BandedModel(nonzeros).Write(source);
        }

        string program = typeof(ScaleCommand).Assembly.Location;
        using Process process = Process.Start("dotnet", [program, "scale", "--case", source, "--nonzeros", $"{nonzeros}"]);
        process.WaitForExit();
        return process.ExitCode;
    }

    private static int Measure(string source, int nonzeros)
    {
        var clock = Stopwatch.StartNew();
        Model model = source == Api ? new BandedModel(nonzeros).Build() : ModelFile.Read(source);
        string built = Cost();
        int found = new Translator(new ModelSnapshot(model)).Problem.Rows.Sum(row => row.Body.Count);
        Console.WriteLine($"| {(source == Api ? Api : Path.GetExtension(source))} | {found:N0} | {built} | {Cost()} |");
        return 0;

        string Cost()
        {
            using var process = Process.GetCurrentProcess();
            return $"{clock.Elapsed.TotalSeconds:F2} | {process.TotalProcessorTime.TotalSeconds:F2} | " +
                $"{process.PeakWorkingSet64 >> 20:N0}";
        }
    }
}
