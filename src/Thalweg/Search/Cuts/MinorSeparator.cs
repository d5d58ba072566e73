using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Cuts;

/// <summary>Semidefinite cuts on each pair of columns whose product and squares have columns, unless both are binary.</summary>
internal sealed class MinorSeparator(Formulation formulation, ProductTable products) : SemidefiniteSeparator(products)
{
    private const int MostPairs = 5000;

    public override string Name => "cuts.minors";

    protected override int[][] Blocks { get; } = [.. products.Pairs
        .Where(pair => products.Has(pair.First, pair.First) && products.Has(pair.Second, pair.Second)
            && !(formulation.IsBinary(pair.First) && formulation.IsBinary(pair.Second)))
        .Take(MostPairs).Select(pair => (int[])[pair.First, pair.Second])];
}
