using System.Text.Json;
using Thalweg.Cli;
using Thalweg.Cli.Ampl;
using Thalweg.Cli.Output;

namespace Thalweg.Tests.Cli;

public class OutputTests
{
    [Fact]
    public void Json_numbers_read_back_exactly_and_infinite_ones_are_null()
    {
        var random = new Random(1);
        double[] values =
            [.. Enumerable.Range(0, 5000).Select(_ => Math.ScaleB(random.NextDouble() - 0.5, random.Next(-900, 900)))];
        using var stream = new MemoryStream();

        JsonAnswer.Write(stream, AnswerWith(values), TimeSpan.Zero);

        JsonElement json = JsonElement.Parse(stream.ToArray());
        Assert.Equal(values, json.GetProperty("values").EnumerateObject().Select(value => value.Value.GetDouble()));
        Assert.Equal(JsonValueKind.Null, json.GetProperty("bound").ValueKind);
        Assert.Equal(JsonValueKind.Null, json.GetProperty("gap").ValueKind);
        Assert.Equal("time_limit", json.GetProperty("status").GetString());
    }

    [Fact]
    public void Repeated_constraint_names_become_unique()
    {
        var model = new Model();
        Variable x = model.Continuous("x");
        Array.ForEach(["a", "a", "a#2", "b", "a"], name => model.Add(x <= 1, name));

        Assert.Equal(["a", "a#3", "a#2", "b", "a#4"], JsonAnswer.UniqueNames(model.Constraints));
    }

    [Fact]
    public void The_summary_of_a_large_model_lists_its_first_nonzero_values()
    {
        using var writer = new StringWriter();

        Summary.Write(writer, AnswerWith([.. Enumerable.Range(0, 60).Select(j => j % 2 * 0.5)]), TimeSpan.Zero);

        Assert.Matches(@"x\[1\] +0\.5\s+x\[3\] ", writer.ToString());
        Assert.Contains("and 10 more that are not zero", writer.ToString());
    }

    [Fact]
    public void A_log_gets_few_plain_rows_however_many_reports_come()
    {
        using var writer = new StringWriter { NewLine = "\n" };
        var table = new ProgressTable(writer, isTerminal: false);

        for (int tick = 1; tick <= 100; tick++)
        {
            table.Report(new SolveProgress { Objective = 1000 - tick, Bound = 5, Nodes = tick, FoundBy = "heuristics.rounding" });
            table.Refresh(tick * ProgressTable.RefreshInterval);
        }

        table.Finish(TimeSpan.FromSeconds(10));

        string[] rows = writer.ToString().TrimEnd().Split('\n');
        Assert.Equal(12, rows.Length);
        Assert.Matches(@"^ +10\.0s +100 +0 +900 +5 +99\.44% +rounding$", rows[^1]);
        Assert.DoesNotContain(string.Concat(rows), char.IsControl);
    }

    [Fact]
    public void A_terminal_redraws_its_last_row_in_place()
    {
        using var writer = new StringWriter { NewLine = "\n" };
        var table = new ProgressTable(writer, isTerminal: true);

        Array.ForEach([1, 2, 3], tick => table.Refresh(tick * ProgressTable.RefreshInterval));

        Assert.Equal(3, writer.ToString().Split('\n')[1].Count(character => character == '\r'));
    }

    [Fact]
    public void A_failed_write_leaves_the_old_file_and_no_other()
    {
        using var workspace = new Workspace();
        OutputFile file = OutputFile.Reserve(workspace.Write("old.json", "old"), workspace.PathOf("plan.mps"));

        Assert.Throws<InputException>(() => file.Write(stream =>
        {
            stream.Write("half"u8);
            throw new IOException("The disk is full.");
        }));

        Assert.Equal("old", workspace.Read("old.json"));
        Assert.Equal(["disc.nl", "old.json", "plan.mps"], workspace.Files);
    }

    [Theory]
    [InlineData(SolveStatus.Optimal, 0, 0)]
    [InlineData(SolveStatus.Unproven, 100, 500)]
    [InlineData(SolveStatus.Infeasible, 200, 200)]
    [InlineData(SolveStatus.Unbounded, 300, 300)]
    [InlineData(SolveStatus.Interrupted, 401, 471)]
    [InlineData(SolveStatus.TimeLimit, 402, 472)]
    [InlineData(SolveStatus.NodeLimit, 404, 474)]
    [InlineData(SolveStatus.MemoryLimit, 408, 478)]
    public void Ampl_codes_tell_whether_there_is_a_point(SolveStatus status, int withPoint, int without) =>
        Assert.Equal((withPoint, without), (AmplAnswer.CodeOf(status, true), AmplAnswer.CodeOf(status, false)));

    [Fact]
    public void The_ampl_message_has_the_words_that_JuMP_looks_for() =>
        Assert.Contains("time limit, feasible solution", AmplAnswer.MessageOf(AnswerWith([1])));

    [Theory]
    [InlineData("timelimit=5 mipgap 0.1", "--time-limit 5 --gap 0.1", 0)]
    [InlineData("time_limit = 5 TimeLimit=7", "--time-limit 7", 0)]
    [InlineData("algorithm=\"local\" start='a b.json'", "--algorithm local --start a b.json", 0)]
    [InlineData("verbose threads 2 quiet=0 wantsol=1", "--verbose --threads 2", 0)]
    [InlineData("presolve=0 highs off", "--set presolve=off --set highs=off", 0)]
    [InlineData("outlev 1 bare seed=3 tol=x outlev=2", "--seed 3", 3)]
    public void Ampl_options_become_flags_and_unknown_ones_warnings(string options, string flags, int warnings)
    {
        var warned = new List<string>();

        Assert.Equal(flags, string.Join(' ', AmplKeywords.ToFlags([options], warned.Add)));
        Assert.Equal(warnings, warned.Count);
    }

    private static Answer AnswerWith(double[] values)
    {
        var model = new Model();
        model.ContinuousArray("x", values.Length);
        var result =
            new SolveResult(model, values) { Status = SolveStatus.TimeLimit, Objective = 1, Bound = double.NegativeInfinity };
        return new(result.Status, new(model, "test", [], null), result);
    }
}
