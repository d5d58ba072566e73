using Thalweg.Reports.Graphs;

namespace Thalweg.Tests.Reports;

public class GraphLayoutTests
{
    [Fact]
    public void A_grid_unfolds_and_always_in_the_same_way()
    {
        const int Side = 16;
        (int, int)[] edges =
        [
            .. Enumerable.Range(0, Side * Side).Where(node => node % Side > 0).Select(node => (node - 1, node)),
            .. Enumerable.Range(Side, Side * (Side - 1)).Select(node => (node - Side, node)),
        ];

        Place[] places = GraphLayout.Of(new(Side * Side, edges));

        // Without a fold, every cell turns the same way.
        IEnumerable<int> turns =
            from node in Enumerable.Range(Side, Side * (Side - 1))
            where node % Side > 0
            let left = places[node - 1] - places[node]
            let up = places[node - Side] - places[node]
            select Math.Sign((left.X * up.Y) - (left.Y * up.X));
        Assert.Single(turns.Distinct());
        Assert.Equal(places, GraphLayout.Of(new(Side * Side, edges)));
    }

    [Fact]
    public void The_leaves_of_a_hub_and_separate_parts_keep_apart()
    {
        // A star, a triangle with a loop and a doubled edge, a chain, a pair, and three nodes alone.
        (int, int)[] edges =
        [
            .. Enumerable.Range(1, 149).Select(leaf => (0, leaf)),
            (150, 151), (151, 152), (152, 150), (150, 150), (151, 150), (153, 154), (154, 155), (156, 157),
        ];

        Place[] places = GraphLayout.Of(new(161, edges));

        double closest = places.SelectMany((place, k) => places.Take(k).Select(other => (place - other).Length)).Min();
        Assert.InRange(closest, 0.75 * GraphLayout.Clearance, 1.1);
    }
}
