using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Cuts;

/// <summary>
/// Semidefinite cuts on greedy cliques of the graph of products. Cliques of binaries are left to the sparser odd-cycle cuts.
/// </summary>
internal sealed class EigenvectorSeparator(Formulation formulation, ProductTable products) : SemidefiniteSeparator(products)
{
    /// <summary>A cut has about half the square of this many entries.</summary>
    private const int LargestClique = 20;

    private const int MostCliques = 200;

    public override string Name => "cuts.eigenvector";

    protected override int[][] Blocks { get; } = FindCliques(formulation, products);

    protected override int MostCuts => 20;

    private static int[][] FindCliques(Formulation formulation, ProductTable products)
    {
        List<int[]> cliques = [];
        HashSet<int> covered = [];
        foreach (int seed in products.Factors.Where(c => products.Has(c, c) && !formulation.IsBinary(c))
            .TakeWhile(_ => cliques.Count < MostCliques))
        {
            List<int> clique = [seed];
            foreach (int column in covered.Contains(seed) ? [] : products.PartnersOf(seed).OrderBy(covered.Contains).ToArray())
            {
                if (clique.Count < LargestClique && products.Has(column, column)
                    && clique.TrueForAll(member => products.Has(member, column)))
                {
                    clique.Add(column);
                }
            }

            if (clique.Count > 2)
            {
                cliques.Add([.. clique]);
                covered.UnionWith(clique);
            }
        }

        return [.. cliques];
    }
}
