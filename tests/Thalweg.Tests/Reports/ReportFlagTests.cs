using Thalweg.Tests.Cli;

namespace Thalweg.Tests.Reports;

public sealed class ReportFlagTests : IDisposable
{
    private const string Case = """
        function mpc = pair
        mpc.version = '2';
        mpc.baseMVA = 100;
        mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 50 10 0 0 1 1 0 230 1 1.1 0.9];
        mpc.gen = [1 0 0 99 -99 1 100 1 100 0];
        mpc.branch = [1 2 0.01 0.1 0 80 0 0 0 0 1 -30 30];
        mpc.gencost = [2 0 0 2 20 0];
        """;

    private readonly Workspace _workspace = new();

    public ReportFlagTests()
    {
        _workspace.Write("far.json", """{ "values": { "y": 3, "x": 5 } }""");
        _workspace.Write("pair.m", Case);
    }

    public static TheoryData<string> Commands =>
    [
        "solve ./plan.mps", "bound ./disc.nl --relaxation continuous", "check ./plan.mps ./far.json", "inspect ./plan.mps",
        "opf ./pair.m",
    ];

    public void Dispose() => _workspace.Dispose();

    [Theory]
    [InlineData("solve ./plan.mps", 0, "[\"hours\",\"4\",\"-\\u221E\",\"4\",\"2\",\"at upper\"]")]
    [InlineData("solve ./plan.mps --quiet", 0, "<h2>Bounds over time</h2>")]
    [InlineData("solve ./plan.mps --time-limit 0", 0, ">time limit</span>")]
    [InlineData("bound ./disc.nl --relaxation continuous", 0, "<dt>Relaxation</dt><dd class=\"value\">continuous</dd>")]
    [InlineData("check ./plan.mps ./far.json", 3, "[\"hours\",\"4\",\"is violated by 4\"]")]
    [InlineData("inspect ./plan.mps", 0, "<dt>variables</dt><dd>2 (2 continuous)</dd>")]
    [InlineData("opf ./pair.m --model dc", 0, "<dt>Cost</dt><dd class=\"value\">1,000.00 $/h</dd>")]
    [InlineData("opf ./pair.m --time-limit 0", 0, ">time limit</span>")]
    public void Each_command_writes_its_result_as_a_page(string command, int code, string expected)
    {
        CommandResult result = _workspace.Run($"{command} --report ./page.html");

        Assert.Equal(code, result.Code);
        Assert.NotEmpty(result.Output);
        Assert.Contains(expected, _workspace.Read("page.html"));
        Assert.Equal(["disc.nl", "far.json", "page.html", "pair.m", "plan.mps"], _workspace.Files);
    }

    [Fact]
    public void The_warnings_on_a_case_reach_its_page_without_its_path()
    {
        _workspace.Write("pair.m", Case.Replace("[1 3 ", "[1 2 "));

        _workspace.Run("opf ./pair.m --model dc --report ./page.html");

        Assert.Matches("<dt>line 4</dt><dd>[^<]*no reference bus", _workspace.Read("page.html"));
        Assert.DoesNotContain(_workspace.PathOf(""), _workspace.Read("page.html"));
    }

    [Theory]
    [InlineData("solve ./plan.mps")]
    [InlineData("opf ./pair.m")]
    public void An_interrupted_solve_writes_its_page(string command)
    {
        _workspace.Interruption = new(canceled: true);

        Assert.Equal(0, _workspace.Run($"{command} --report ./page.html").Code);
        Assert.Contains(">interrupted</span>", _workspace.Read("page.html"));
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void A_path_that_cannot_be_written_is_refused_before_any_work(string command)
    {
        CommandResult result = _workspace.Run($"{command} --report ./missing/page.html");

        Assert.Equal((2, ""), (result.Code, result.Output));
        Assert.Equal($"thalweg: {_workspace.PathOf("missing/page.html")}: its folder does not exist.\n", result.Error);
    }

    [Theory]
    [InlineData("solve ./plan.mps --report ./disc.nl", "ends in .html")]
    [InlineData("solve ./plan.mps --report ./page.html --output ./page.html", "is named twice")]
    public void A_report_replaces_no_other_file(string command, string expected)
    {
        CommandResult result = _workspace.Run(command);

        Assert.Equal(2, result.Code);
        Assert.Contains(expected, result.Error);
        Assert.Equal(Workspace.Nl, _workspace.Read("disc.nl"));
    }
}
