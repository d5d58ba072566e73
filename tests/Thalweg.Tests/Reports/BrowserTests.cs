using System.Text.Json;
using Thalweg.Energy;
using Thalweg.Reports;

namespace Thalweg.Tests.Reports;

public class BrowserTests
{
    [Fact]
    public void A_model_page_draws_its_figures_and_searches_and_sorts_all_its_values()
    {
        var model = new Model();
        Variable width = model.Integer(Samples.Markup, 0, 10), height = model.Continuous("=1+1", 0, 10);
        for (int k = 0; k < 2000; k++)
        {
            model.Continuous($"fixed[{k}]", -k, -k);
        }

        model.Add((3 * width) + (4 * height) <= 24, "<script>");
        model.Maximize(width * height);
        var history = new SolveHistory();
        SolveResult result = model.Solve(new() { Threads = 1, Progress = history });

        JsonElement seen = Browser.Evaluate(Samples.TextOf(HtmlReport.ForModel(Samples.Markup, model, result, history)), """
            const names = () => texts("#variables td:first-child");
            const seen = { title: texts("h1"), status: texts(".status"), first: names() };
            seen.rows = texts("#constraints td:first-child");
            seen.drawn = all("figure > svg").filter(svg => svg.getBBox().width > 100).map(svg => svg.ariaLabel);
            seen.bars = all(".bars i").filter(bar => bar.offsetWidth > 40).length;
            point(all(".chart > svg")[0], 530, 100);
            seen.tip = texts(".tip span");
            type("#variables input", "FIXED[1999");
            seen.found = texts("#variables td");
            type("#variables input", "");
            all("#variables th")[1].click();
            seen.least = names();
            all("#variables .pager button")[1].click();
            seen.next = names();
            dispatchEvent(new Event("beforeprint"));
            seen.printed = names();
            return seen;
            """);

        Assert.Equal([Samples.Markup], Texts(seen, "title"));
        Assert.Equal(["optimal"], Texts(seen, "status"));
        Assert.Equal([Samples.Markup, "=1+1", "fixed[0]"], Texts(seen, "first")[..3]);
        Assert.Equal(15, Texts(seen, "first").Length);
        Assert.Equal(["<script>"], Texts(seen, "rows"));
        Assert.Contains("The objective and the bound over time", Texts(seen, "drawn"));
        Assert.NotEqual(0, seen.GetProperty("bars").GetInt32());
        Assert.Contains("Bound", Texts(seen, "tip"));
        Assert.Equal(["fixed[1999]", "-1999", "-1999", "-1999", "continuous", "equal"], Texts(seen, "found"));
        Assert.Equal(["fixed[1999]", "fixed[1998]"], Texts(seen, "least")[..2]);
        Assert.Equal("fixed[1984]", Texts(seen, "next")[0]);
        Assert.Equal(200, Texts(seen, "printed").Length);
    }

    [Fact]
    public void A_network_page_draws_its_figures_and_finds_zooms_and_describes_buses()
    {
        JsonElement seen = Browser.Evaluate(Samples.PageOf(Samples.Triangle(), PowerFlowModel.Ac), """
            const svg = all(".diagram > svg")[0], { nodes, edges } = JSON.parse(texts(".diagram > script")[0]);
            const seen = { labels: texts(".labels text"), legends: texts(".diagram .legend b"), limits: texts("#limits td") };
            seen.drawn = all("figure > svg").filter(svg => svg.getBBox().width > 100).map(svg => svg.ariaLabel);
            point(svg, ...nodes[2]);
            seen.bus = texts(".tip *");
            point(svg, edges[1][2], edges[1][3]);
            seen.branch = texts(".tip *");
            type(".controls input", "=1+");
            seen.found = texts(".tip *");
            const width = svg.viewBox.baseVal.width;
            all(".controls button")[0].click();
            seen.zoom = width / svg.viewBox.baseVal.width;
            return seen;
            """);

        Assert.Equal(["<script>", "=1+1", Samples.Markup[..19] + "…", "40"], Texts(seen, "labels"));
        Assert.Equal(["Price, $/MWh", "Loading", "Symbols"], Texts(seen, "legends"));
        Assert.Equal(["rating", $"branch 2 ({Samples.Markup}), 10 to 30", "max 90 MVA"], Texts(seen, "limits")[..3]);
        Assert.Equal(
            ["The network", "The voltage of each bus within its limits", "The output of each generator within its capacity"],
            Texts(seen, "drawn")[..3]);
        Assert.Equal(["Bus 30", "Name", Samples.Markup], Texts(seen, "bus")[..3]);
        Assert.Equal(
            ["Branch 2", "Name", Samples.Markup, "From", "10", "To", "30", "Loading, %", "100.0"], Texts(seen, "branch")[..9]);
        Assert.Equal(["Bus 20", "Name", "=1+1", "Price, $/MWh", "30.00"], Texts(seen, "found")[..5]);
        Assert.Equal(1.6, seen.GetProperty("zoom").GetDouble(), 1e-3);
    }

    private static string[] Texts(JsonElement seen, string name) =>
        [.. seen.GetProperty(name).EnumerateArray().Select(text => text.GetString()!)];
}
