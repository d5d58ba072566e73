using Thalweg.Numerics;

namespace Thalweg.Tests.Numerics;

public sealed class CliqueTreeTests
{
    [Fact]
    public void Cliques_cover_the_edges_and_meet_later_ones_only_in_their_parents()
    {
        for (int seed = 0; seed < 30; seed++)
        {
            var random = new Random(seed);
            (int, int)[] edges = [.. Enumerable.Range(0, 20 + (3 * seed)).Select(_ => (random.Next(40), random.Next(40)))];
            CliqueTree tree = CliqueTree.Of(40, edges, Deadline.None)!, merged = tree.Merge(Cost);

            AssertIsCliqueTree(tree, edges);
            AssertIsCliqueTree(merged, edges);
            Assert.True(merged.TotalCost(Cost) < tree.TotalCost(Cost));
        }

        static double Cost(int size, double withParent, double withChildren) =>
            Math.Pow(size, 3) + 50 + (withParent * withChildren);
    }

    [Fact]
    public void A_ring_becomes_triangles()
    {
        CliqueTree tree = CliqueTree.Of(9, Enumerable.Range(0, 9).Select(i => (i, (i + 1) % 9)), Deadline.None)!;

        Assert.Equal(Enumerable.Repeat(3, 7), tree.Cliques.Select(clique => clique.Length));
    }

    private static void AssertIsCliqueTree(CliqueTree tree, (int First, int Second)[] edges)
    {
        Assert.All(edges, edge =>
            Assert.Empty(new[] { edge.First, edge.Second }.Except(tree.Cliques[tree.OwnerOf(edge.First, edge.Second)])));
        foreach ((int k, int[] clique) in tree.Cliques.Index())
        {
            Assert.Equal(tree.Separators[k], clique.Intersect(tree.Cliques.Skip(k + 1).SelectMany(later => later)));
            Assert.Equal(
                tree.Separators[k], tree.Parents[k] == CliqueTree.None ? [] : clique.Intersect(tree.Cliques[tree.Parents[k]]));
            Assert.Single(tree.Cliques, other => !clique.Except(other).Any());
        }
    }
}
