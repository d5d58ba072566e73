using System.Globalization;
using System.Text.Json;
using Thalweg.Solving;

namespace Thalweg.Tests.Cli;

public sealed class SolveCommandTests : IDisposable
{
    private readonly Workspace _workspace = new();

    [Fact]
    public void Json_holds_the_contract_s_fields_and_the_values_in_the_file_s_order()
    {
        CommandResult result = _workspace.Run("solve ./plan.mps --json --quiet");

        JsonElement json = result.Json;
        Assert.Equal((0, ""), (result.Code, result.Error));
        Assert.Equal(
            "format_version status sense objective bound gap root_bound nodes seconds max_violation values duals",
            string.Join(' ', json.EnumerateObject().Select(field => field.Name)));
        Assert.Equal(("optimal", "max"), (json.GetProperty("status").GetString(), json.GetProperty("sense").GetString()));
        Assert.Equal(11, json.GetProperty("objective").GetDouble(), 1e-6);
        Assert.Equal(["y", "x"], json.GetProperty("values").EnumerateObject().Select(value => value.Name));
        Assert.Equal(2, json.GetProperty("duals").GetProperty("hours").GetDouble(), 1e-5);
    }

    [Theory]
    [InlineData("answer.json")]
    [InlineData("answer.sol")]
    public void A_written_result_can_be_checked_and_started_from(string name)
    {
        CommandResult solved = _workspace.Run($"solve ./disc.nl --output ./{name}");
        CommandResult check = _workspace.Run($"check ./disc.nl ./{name}");
        CommandResult again = _workspace.Run($"solve ./disc.nl --start ./{name} --debug-solution ./{name} --verbose");

        Assert.Matches("^status +optimal\n", solved.Output);
        Assert.Equal((0, ""), (check.Code, check.Error));
        Assert.Matches("^status +optimal\n", again.Output);
        Assert.Matches("SIMD(.|\n)*method +calls", again.Error);
    }

    [Fact]
    public void The_start_decides_which_optimum_a_local_solve_finds()
    {
        _workspace.Write("hill.lp", "Maximize\n [ 2 x ^ 2 ] / 2\nSubject To\nBounds\n -1 <= x <= 2\nEnd\n");
        _workspace.Write("left.json", """{"values": {"x": -0.9}}""");
        _workspace.Write("right.json", """{"values": {"x": 1.5}}""");

        JsonElement left = _workspace.Run("solve ./hill.lp --algorithm local --start ./left.json --json").Json;
        JsonElement right = _workspace.Run("solve ./hill.lp --algorithm local --start ./right.json --json").Json;

        Assert.Equal(1, left.GetProperty("objective").GetDouble(), 1e-5);
        Assert.Equal(4, right.GetProperty("objective").GetDouble(), 1e-5);
        Assert.InRange(left.GetProperty("kkt_error").GetDouble(), 0, 1e-6);
    }

    [Fact]
    public void Every_listed_method_can_be_switched_off_and_no_other()
    {
        string listed = _workspace.Run("options").Output;
        CommandResult off =
            _workspace.Run("solve ./plan.mps " + string.Join(' ', Settings.All.Select(method => $"--set {method.Name}=off")));
        CommandResult unknown = _workspace.Run("solve ./plan.mps --quiet --set magic=off");

        Assert.All(Settings.All, method => Assert.Contains(method.Name, listed));
        Assert.Equal((0, 2), (off.Code, unknown.Code));
        Assert.Contains("magic", unknown.Error);
    }

    [Theory]
    [InlineData("./a.pyomo.nl")]
    [InlineData("./a.pyomo")]
    public void An_ampl_call_answers_beside_the_model(string stub)
    {
        _workspace.Write("a.pyomo.nl", Workspace.Nl);
        _workspace.AmplOptions = "timelimit=0 mystery=1";

        CommandResult result = _workspace.Run($"{stub} -AMPL timelimit=60 mipgap=1e-7");

        string[] lines = _workspace.Read("a.pyomo.sol").TrimEnd().Split('\n');
        Assert.Equal(0, result.Code);
        Assert.Contains("'mystery'", result.Error);
        Assert.Contains("optimal solution", lines[0]);
        Assert.Equal(["", "Options", "3", "1", "1", "0", "1", "1", "2", "2"], lines[1..11]);
        Assert.Equal([2, 1, 1], lines[11..14].Select(line => Math.Round(double.Parse(line, CultureInfo.InvariantCulture), 2)));
        Assert.Equal(["objno 0 0"], lines[14..]);
    }

    [Fact]
    public void An_unsupported_construct_is_bad_input_but_to_ampl_a_status()
    {
        _workspace.Write(
            "branch.nl", Workspace.Nl.Replace("o5\nv0\nn2\n", "o35\no22\nv0\nn0\nv1\nv0\n", StringComparison.Ordinal));

        CommandResult solve = _workspace.Run("solve ./branch.nl --quiet"), ampl = _workspace.Run("./branch -AMPL");

        Assert.Equal((2, 0), (solve.Code, ampl.Code));
        Assert.Contains("branch.nl", solve.Error);
        Assert.EndsWith("objno 0 500\n", _workspace.Read("branch.sol"));
    }

    public void Dispose() => _workspace.Dispose();
}
