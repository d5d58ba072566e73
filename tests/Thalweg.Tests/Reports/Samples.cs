using System.Text;
using Thalweg.Energy;
using Thalweg.Reports;

namespace Thalweg.Tests.Reports;

internal static class Samples
{
    public const string Markup = "</script><script>faults.push('ran')</script><!--\"'&<img src=x>";

    public static string TextOf(HtmlReport report)
    {
        using var stream = new MemoryStream();
        report.WriteTo(stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    /// <summary>
    /// A cheap generator at bus 10 cannot serve all of bus 30, since the direct branch is at its rating. Bus 40 is isolated.
    /// </summary>
    public static PowerNetwork Triangle(double demand = 150) => new(
        100,
        [
            new(10) { Type = BusType.Reference, Name = "<script>" },
            new(20) { Name = "=1+1" },
            new(30) { RealDemand = demand, Name = Markup },
            new(40) { Type = BusType.Isolated },
        ],
        [
            new(10) { MaxReal = 200, RealCost = CostCurve.Polynomial(0, 10), Name = Markup },
            new(20) { MaxReal = 200, RealCost = CostCurve.Polynomial(0, 30) },
        ],
        [
            new(10, 20) { Resistance = 0.01, Reactance = 0.1 },
            new(10, 30) { Resistance = 0.01, Reactance = 0.1, Rating = 90, Name = Markup },
            new(20, 30) { Resistance = 0.01, Reactance = 0.1, Rating = 200 },
            new(30, 40) { Reactance = 0.1 },
        ]);

    public static string PageOf(PowerNetwork network, PowerFlowModel model)
    {
        var history = new SolveHistory();
        var options = new PowerFlowOptions { Model = model, Solver = new() { Threads = 1, Progress = history } };
        return TextOf(HtmlReport.ForPowerFlow(Markup, network, options, network.Solve(options), history));
    }
}
