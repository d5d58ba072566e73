using System.Globalization;
using Thalweg.Energy;
using Thalweg.Reports;
using Thalweg.Reports.Charts;
using Thalweg.Tests.Cli;

namespace Thalweg.Tests.Reports;

public class HtmlReportTests
{
    [Fact]
    public void A_page_refers_to_nothing_outside_itself_and_holds_no_name_as_markup()
    {
        string page = Samples.PageOf(Samples.Triangle(), PowerFlowModel.Dc);

        Assert.DoesNotContain("<img", page);
        Assert.DoesNotContain("<script>faults", page);
        Assert.Contains("&lt;script&gt;", page);
        Assert.DoesNotMatch(@"<[^<>]*\b(src|href)=""(?!data:)|url\(|@import", page);
    }

    [Fact]
    public void The_linear_model_shows_its_prices_and_no_voltages()
    {
        string page = Samples.PageOf(Samples.Triangle(), PowerFlowModel.Dc);

        // One more MW at bus 30 takes two more from the dear generator and one less from the cheap one.
        Assert.Matches(@"\[""30"",""[^""]*"",""50.00"",", page);
        Assert.DoesNotContain("Voltage", page);
        Assert.DoesNotContain("MVAr", page);
    }

    [Fact]
    public void A_network_without_a_dispatch_is_still_drawn()
    {
        string page = Samples.PageOf(Samples.Triangle(demand: 500), PowerFlowModel.Dc);

        Assert.Contains(">infeasible</span>", page);
        Assert.Contains("<b>Demand, MW</b>", page);
        Assert.Contains("<dt>Capacity</dt><dd class=\"value\">400.0 MW</dd>", page);
        Assert.DoesNotContain("<h2>Dispatch", page);
    }

    [Fact]
    public void A_page_is_the_same_in_any_locale()
    {
        PowerNetwork network = Samples.Triangle();
        var options = new PowerFlowOptions { Solver = new() { Algorithm = Algorithm.Local } };
        PowerFlowResult result = network.Solve(options);
        string PageIn(CultureInfo culture)
        {
            CultureInfo before = CultureInfo.CurrentCulture;
            CultureInfo.CurrentCulture = culture;
            try
            {
                return Samples.TextOf(HtmlReport.ForPowerFlow("grid", network, options, result));
            }
            finally
            {
                CultureInfo.CurrentCulture = before;
            }
        }

        var other = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        other.NumberFormat = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = ".", NegativeSign = "~" };

        Assert.Equal(PageIn(CultureInfo.InvariantCulture), PageIn(other));
    }

    [Fact]
    public void Saving_replaces_the_file_and_leaves_no_other()
    {
        using var workspace = new Workspace();
        Model model = ModelFile.Read(workspace.PathOf("plan.mps"));

        HtmlReport.ForModel("Plan", model, model.Solve()).Save(workspace.Write("page.html", "old"));

        Assert.Contains("<h1>Plan</h1>", workspace.Read("page.html"));
        Assert.Equal(["disc.nl", "page.html", "plan.mps"], workspace.Files);
    }

    [Fact]
    public void The_result_of_another_model_is_refused()
    {
        using var workspace = new Workspace();
        SolveResult result = ModelFile.Read(workspace.PathOf("plan.mps")).Solve();

        Assert.Throws<ArgumentException>(() => HtmlReport.ForModel("", ModelFile.Read(workspace.PathOf("disc.nl")), result));
    }

    [Fact]
    public void A_history_stays_small_and_keeps_both_its_ends()
    {
        var history = new SolveHistory();
        for (int k = 1; k <= 100_000; k++)
        {
            history.Report(new() { Elapsed = TimeSpan.FromSeconds(k), Objective = -k, Bound = -1e6 });
        }

        Assert.InRange(history.Reports.Length, 1000, SolveHistory.Capacity);
        Assert.Equal((-1, -100_000), (history.Reports[0].Objective, history.Reports[^1].Objective));

        // No stretch of the solve is left without a report.
        Assert.InRange(
            history.Reports.Zip(history.Reports.Skip(1), (a, b) => (b.Elapsed - a.Elapsed).TotalSeconds).Max(), 1, 1000);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(-400, -400)]
    [InlineData(0.94, 1.06)]
    [InlineData(1e6, 1e6 + 0.02)]
    [InlineData(-3e-12, 1e-15)]
    [InlineData(1e20, 1.0001e20)]
    [InlineData(-9e299, 9e299)]
    public void An_axis_covers_its_range_with_a_few_distinct_labels(double low, double high)
    {
        Axis axis = Axis.Around("", low, high);

        Assert.InRange(axis.Share(low), -1e-6, 1 + 1e-6);
        Assert.InRange(axis.Share(high), -1e-6, 1 + 1e-6);
        Assert.InRange(axis.Ticks.Length, 3, 9);
        Assert.Distinct(axis.Ticks.Select(tick => tick.Label));
    }

    [Fact]
    public void Outliers_do_not_stretch_the_colours_and_rounding_makes_no_classes()
    {
        var scale = new ColourScale([.. Enumerable.Range(20, 30).Select(price => (double)price), 800, 900, 9000]);

        Assert.Equal(("below 30", "70 or more"), (scale.Keys[0].Label, scale.Keys[^1].Label));
        Assert.Equal(("level0", "level6"), (scale.ColourOf(20), scale.ColourOf(9000)));
        Assert.Equal("all 30", Assert.Single(new ColourScale([30, 30.0000001]).Keys).Label);
    }
}
