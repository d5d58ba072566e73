namespace Thalweg.Tests.Cli;

public sealed class AlgorithmFlagTests : IDisposable
{
    private readonly Workspace _workspace = new();

    [Theory]
    [InlineData("nlp-bb")]
    [InlineData("oa")]
    [InlineData("lp-nlp")]
    [InlineData("ecp")]
    [InlineData("benders")]
    [InlineData("sc-minlp")]
    public void EachAlgorithmGoesByItsName(string name)
    {
        CommandResult result = _workspace.Run($"solve ./disc.nl --json --algorithm {name} --assume-convex");
        Assert.Equal("optimal", result.Json.GetProperty("status").GetString());
        Assert.Equal(2, result.Json.GetProperty("objective").GetDouble(), 1e-3);
    }

    [Theory]
    [InlineData("continuous")]
    [InlineData("mccormick")]
    [InlineData("rlt")]
    [InlineData("perspective")]
    public void BoundGivesTheValueOfARelaxation(string name)
    {
        CommandResult result = _workspace.Run($"bound ./disc.nl --relaxation {name} --json --time-limit 60");
        Assert.Equal(name, result.Json.GetProperty("relaxation").GetString());
        Assert.Equal(2, result.Json.GetProperty("bound").GetDouble(), 1e-5);
    }

    [Theory]
    [InlineData("bound ./disc.nl", "--relaxation")]
    [InlineData("bound ./disc.nl --relaxation lagrange", "mccormick")]
    [InlineData("bound ./disc.nl --relaxation rlt --output ./disc.sol", ".json")]
    public void BoundRefusesBadUsage(string commandLine, string hint)
    {
        CommandResult result = _workspace.Run(commandLine);
        Assert.Equal(2, result.Code);
        Assert.Contains(hint, result.Error, StringComparison.Ordinal);
    }

    public void Dispose() => _workspace.Dispose();
}
