namespace Thalweg.Tests.Cli;

public sealed class UsageTests : IDisposable
{
    private readonly Workspace _workspace = new();

    [Fact]
    public void The_version_is_a_dotted_number()
    {
        CommandResult result = _workspace.Run("-v");

        Assert.Equal(0, result.Code);
        Assert.Matches(@"^Thalweg \d+\.\d+\.\d+\n$", result.Output);
    }

    [Fact]
    public void Help_succeeds_only_when_asked_for()
    {
        CommandResult asked = _workspace.Run("--help"), bare = _workspace.Run("");

        Assert.Equal((0, 2), (asked.Code, bare.Code));
        Assert.Contains("solve <FILE>", asked.Output);
        Assert.Equal(asked.Output, bare.Error);
    }

    [Theory]
    [InlineData("slove ./plan.mps", "'slove' is not a command")]
    [InlineData("solve", "thalweg solve --help")]
    [InlineData("solve ./plan.mps --fast", "--fast")]
    [InlineData("solve --fast ./plan.mps", "--fast")]
    [InlineData("solve ./plan.mps --time-limit", "--time-limit")]
    [InlineData("solve ./plan.mps --time-limit -1", "--time-limit needs a number")]
    [InlineData("solve ./plan.mps --gap NaN", "--gap needs a number")]
    [InlineData("solve ./plan.mps --gap 0,5", "--gap needs a number")]
    [InlineData("solve ./plan.mps --threads 0", "--threads needs a whole number")]
    [InlineData("solve ./plan.mps --node-limit 1.5", "--node-limit needs a whole number")]
    [InlineData("solve ./plan.mps --algorithm magic", "spatial")]
    [InlineData("solve ./plan.mps --set presolve", "KEY=VALUE")]
    [InlineData("solve ./absent.nl", "absent.nl")]
    [InlineData("solve ./empty.nl", "empty.nl")]
    [InlineData("solve ./cut.nl", "cut.nl")]
    [InlineData("inspect ./cut.nl", "cut.nl")]
    [InlineData("solve ./plan.mps --start ./absent.json", "absent.json")]
    [InlineData("solve ./plan.mps --debug-solution ./far.json", "infeasible at 'hours'")]
    [InlineData("check ./plan.mps ./empty.nl", "empty.nl")]
    [InlineData("solve ./plan.mps --output ./plan.mps", "is the model")]
    [InlineData("solve ./plan.mps --output ./plan.sol", ".nl model only")]
    [InlineData("solve ./plan.mps --output ./absent/plan.json", "folder does not exist")]
    [InlineData("solve ./plan.mps --output ./", "is a folder")]
    [InlineData("./absent -AMPL", "absent.nl")]
    [InlineData("./disc -AMPL threads=many", "not 'many'")]
    [InlineData("-AMPL", "model is missing")]
    public void Bad_usage_or_input_gets_code_2_one_line_and_no_file(string commandLine, string expected)
    {
        _workspace.Write("empty.nl", "");
        _workspace.Write("far.json", """{"values": {"y": 3, "x": 3}}""");
        _workspace.Write("cut.nl", Workspace.Nl[..90]);

        CommandResult result = _workspace.Run(commandLine);

        Assert.Equal((2, ""), (result.Code, result.Output));
        Assert.Contains(expected, Assert.Single(result.Error.TrimEnd().Split('\n')));
        Assert.Equal(["cut.nl", "disc.nl", "empty.nl", "far.json", "plan.mps"], _workspace.Files);
        Assert.Equal(Workspace.Lp, _workspace.Read("plan.mps"));
    }

    [Fact]
    public void The_model_is_not_overwritten_through_a_link()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Making links needs a privilege on Windows.");
        File.CreateSymbolicLink(_workspace.PathOf("link.mps"), "plan.mps");
        Directory.CreateSymbolicLink(_workspace.PathOf("here"), ".");

        Assert.Contains("is the model", _workspace.Run("solve ./link.mps --output ./plan.mps").Error);
        Assert.Contains("is the model", _workspace.Run("solve ./plan.mps --output ./here/link.mps").Error);
    }

    [Theory]
    [InlineData("""{"y": 3, "x": 1}""", 0, "objective      11")]
    [InlineData("""{"y": 3}""", 0, "objective      9")]
    [InlineData("""{"y": 3, "x": 1.5}""", 3, "hours  is violated by 0.5")]
    [InlineData("""{"y": 4, "x": 0}""", 3, "y  is outside its bounds by 1")]
    public void Check_judges_a_point_and_names_what_it_breaks(string values, int code, string line)
    {
        _workspace.Write("point.json", $$"""{"values": {{values}} }""");

        CommandResult text = _workspace.Run("check ./plan.mps ./point.json");
        CommandResult json = _workspace.Run("check ./plan.mps ./point.json --json");

        Assert.Equal((code, code), (text.Code, json.Code));
        Assert.Contains(line, text.Output.Split('\n'));
        Assert.Equal(code == 0, json.Json.GetProperty("feasible").GetBoolean());
        Assert.Equal(!values.Contains('x'), text.Error.Contains("count as 0"));
    }

    [Fact]
    public void Inspect_counts_variables_and_constraints_by_kind()
    {
        string output = _workspace.Run("inspect ./plan.mps").Output;

        Assert.Matches(@"sense +maximise\nvariables +2 \(2 continuous\)\nconstraints +1 \(1 inequality\)", output);
    }

    [Fact]
    public void Stopping_before_the_model_is_read_still_gives_a_result()
    {
        CommandResult late = _workspace.Run("solve ./plan.mps --json --time-limit 9 --time-limit 0");
        _workspace.Interruption = new(canceled: true);
        CommandResult interrupted = _workspace.Run("solve ./plan.mps --json --output ./answer.json");

        Assert.Equal((0, "time_limit"), (late.Code, late.Json.GetProperty("status").GetString()));
        Assert.Equal((0, "interrupted"), (interrupted.Code, interrupted.Json.GetProperty("status").GetString()));
        Assert.Equal(interrupted.Output, _workspace.Read("answer.json"));
    }

    [Fact]
    public void An_ampl_call_that_stops_before_the_model_is_read_still_echoes_its_header()
    {
        Assert.Equal(0, _workspace.Run("./disc -AMPL timelimit=0").Code);
        Assert.EndsWith("\n\nOptions\n3\n1\n1\n0\n1\n0\n2\n0\nobjno 0 472\n", _workspace.Read("disc.sol"));
    }

    public void Dispose() => _workspace.Dispose();
}
