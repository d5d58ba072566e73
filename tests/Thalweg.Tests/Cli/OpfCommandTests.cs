using System.Text.Json;

namespace Thalweg.Tests.Cli;

public sealed class OpfCommandTests : IDisposable
{
    private static readonly string Valley = File.ReadAllText(Path.Combine(SampleData.RepositoryRoot, "examples", "valley.m"));

    private readonly Workspace _workspace = new();

    public OpfCommandTests() => _workspace.Write("valley.m", Valley);

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public void The_summary_gives_the_cost_the_gap_the_losses_and_the_binding_limits()
    {
        CommandResult result = _workspace.Run("opf ./valley.m --threads 1");

        Assert.Equal(0, result.Code);
        Assert.Contains("6 buses, 3 generators, 7 branches", result.Error, StringComparison.Ordinal);
        Assert.Matches(@"^status +optimal\ncost +[\d.]+ \$/h\nbound .*\ngap .*\ngeneration .*\nlosses +[\d.]+ MW", result.Output);
        Assert.Matches(@"rating +branch 4, 2 to 4 +max 70 MVA +[\d.]+ \$/h per MVA", result.Output);
    }

    [Fact]
    public void The_JSON_is_that_of_any_solve_with_the_tables_added()
    {
        JsonElement json = _workspace.Run("opf ./valley.m --json --threads 1").Json;
        double Total(string table, string column) =>
            json.GetProperty(table).EnumerateArray().Sum(row => row.GetProperty(column).GetDouble());

        Assert.Equal(("optimal", "min"), (json.GetProperty("status").GetString(), json.GetProperty("sense").GetString()));
        Assert.Equal(json.GetProperty("objective").GetDouble(), Total("generators", "cost"), 1e-6);
        Assert.Equal(
            json.GetProperty("real_losses").GetDouble(), Total("generators", "real") - Total("buses", "real_demand"), 1e-3);
        Assert.Equal(
            json.GetProperty("values").GetProperty("vm[4]").GetDouble(),
                json.GetProperty("buses")[3].GetProperty("voltage").GetDouble());
    }

    [Theory]
    [InlineData("soc")]
    [InlineData("qc")]
    [InlineData("soc-cuts")]
    [InlineData("sdp")]
    public void A_relaxation_bounds_the_local_optimum_without_a_search(string name)
    {
        JsonElement json = _workspace.Run($"opf ./valley.m --json --relaxation {name}").Json;
        double cost = json.GetProperty("objective").GetDouble();

        Assert.Equal((name, 0), (json.GetProperty("relaxation").GetString(), json.GetProperty("nodes").GetInt32()));
        Assert.InRange(json.GetProperty("bound").GetDouble(), 0.5 * cost, cost);
        Assert.Equal(2, _workspace.Run($"opf ./valley.m --model dc --relaxation {name}").Code);
    }

    [Fact]
    public void Names_stay_text_in_the_tables()
    {
        _workspace.Write("named.m", Valley.Replace("'Dam'", "'=1+1'", StringComparison.Ordinal)
            .Replace("'Mill'", "'<script>, \"x\"'", StringComparison.Ordinal));

        _workspace.Run("opf ./named.m --algorithm local --csv ./tables");

        string[] lines = _workspace.Read("tables/buses.csv").Split('\n');
        Assert.StartsWith("bus,name,in_service,voltage,", lines[0], StringComparison.Ordinal);
        Assert.StartsWith("1,'=1+1,true,", lines[1], StringComparison.Ordinal);
        Assert.StartsWith("3,\"<script>, \"\"x\"\"\",true,", lines[3], StringComparison.Ordinal);
        Assert.StartsWith("dc_line,from,to,", _workspace.Read("tables/dc_lines.csv"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("solved.m")]
    [InlineData("solved.json")]
    public void A_written_result_is_a_feasible_start(string name)
    {
        JsonElement first = _workspace.Run($"opf ./valley.m --algorithm local --json --output ./{name}").Json;

        CommandResult second = _workspace.Run($"opf ./valley.m --json --threads 1 --start ./{name} --debug-solution ./{name}");

        Assert.Equal(first.GetProperty("objective").GetDouble(), second.Json.GetProperty("objective").GetDouble(), 1e-2);
    }

    [Fact]
    public void An_infeasible_case_is_an_answer_and_writes_no_solved_case()
    {
        _workspace.Write("short.m", Valley.Replace("120   40", "420   40", StringComparison.Ordinal));

        CommandResult result = _workspace.Run("opf ./short.m --json --threads 1 --output ./solved.m");

        Assert.Equal((0, "infeasible"), (result.Code, result.Json.GetProperty("status").GetString()));
        Assert.Contains("solved.m: not written", result.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("solved.m", _workspace.Files);
    }

    [Fact]
    public void Solve_sends_a_case_on_to_opf() =>
        Assert.Contains("'thalweg opf'", _workspace.Run("solve ./valley.m").Error, StringComparison.Ordinal);

    [Fact]
    public void A_run_without_time_still_answers()
    {
        CommandResult result = _workspace.Run("opf ./valley.m --json --time-limit 0");

        Assert.Equal((0, "time_limit"), (result.Code, result.Json.GetProperty("status").GetString()));
        Assert.Equal(0, result.Json.GetProperty("buses").GetArrayLength());
    }

    [Theory]
    [InlineData("--model acdc", "--model is one of ac, dc")]
    [InlineData("--flow-limit S", "--flow-limit is one of apparent, real, current")]
    [InlineData("--algorithm oa", "automatic, spatial or local")]
    [InlineData("--solutions 3", "one solution")]
    [InlineData("--set cutz=off", "no setting 'cutz'")]
    [InlineData("--output ./valley.m", "would overwrite")]
    [InlineData("--output ./out.csv", "ends in .m or .json")]
    [InlineData("--csv ./valley.m", "cannot be made a folder")]
    public void Bad_flags_are_refused(string flags, string message)
    {
        CommandResult result = _workspace.Run($"opf ./valley.m {flags}");

        Assert.Equal(2, result.Code);
        Assert.Contains(message, result.Error, StringComparison.Ordinal);
    }
}
