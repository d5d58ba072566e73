using System.Text.Json;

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

    [Fact]
    public void SolutionsListsTheBestPointsInOrder()
    {
        _workspace.Write("pick.lp", "Maximize\n obj: 5 a + 3 b + c\nSubject To\n two: a + b + c <= 2\nBinaries\n a b c\nEnd\n");
        JsonElement[] solutions =
            [.. _workspace.Run("solve ./pick.lp --json --solutions 3").Json.GetProperty("solutions").EnumerateArray()];
        Assert.Equal([8, 6, 5], solutions.Select(solution => solution.GetProperty("objective").GetDouble()));
        Assert.Equal(1, solutions[1].GetProperty("values").GetProperty("c").GetDouble());
        Assert.Contains("3: 8, 6, 5", _workspace.Run("solve ./pick.lp --solutions 3").Output, StringComparison.Ordinal);
        Assert.False(_workspace.Run("solve ./pick.lp --json").Json.TryGetProperty("solutions", out _));
        Assert.Equal(2, _workspace.Run("solve ./pick.lp --solutions 3 --algorithm oa").Code);
    }

    public void Dispose() => _workspace.Dispose();
}
