using System.CommandLine;

namespace Thalweg.Bench.Reports;

internal static class ReportCommand
{
    public static Command Create()
    {
        var results = new Argument<string>("RESULTS") { Description = "The CSV file of a run" };
        var timeLimit = new Option<double>("--time-limit")
        {
            Description = "The run's limit, where the file does not state it",
            DefaultValueFactory = _ => 10,
        };
        var command = new Command("report", "Write the table and the profile again, beside the results") { results, timeLimit };
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(results);
            return Write(TrialFile.Read(path, parsed.GetValue(timeLimit)), path, Console.Out);
        });
        return command;
    }

    /// <summary>Returns the exit code: 1 if any run of ours was wrong, failed or overran.</summary>
    public static int Write(List<Trial> trials, string resultsPath, TextWriter output)
    {
        if (trials.Count == 0)
        {
            throw new InvalidDataException($"{resultsPath}: holds no results.");
        }

        var comparison = new Comparison(trials);
        string table = MarkdownTable.Of(comparison);
        File.WriteAllText(Path.ChangeExtension(resultsPath, ".md"), table);
        File.WriteAllText(Path.ChangeExtension(resultsPath, ".svg"), PerformanceProfile.Of(comparison));
        output.Write(table);
        return trials.Any(trial => trial.Ours.IsFault) ? 1 : 0;
    }
}
