using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Conflicts;

/// <summary>
/// Keeps the proof by which a node's relaxation failed, and a no-good from that or from the failure of propagation.
/// </summary>
internal sealed class ConflictLearner : ILearner
{
    public const string ProofsName = "conflicts.proofs";

    public const string NoGoodsName = "conflicts.no-goods";

    private const int LongestNoGood = 40;

    private const int LongestProof = 300;

    private DualProof? _proof;
    private ConflictAnalysis? _analysis;

    public string Name => "conflicts.analysis";

    public void Learn(SearchState search, bool byRelaxation)
    {
        if (!search.CanAfford(this, 0.1, 1_000_000))
        {
            return;
        }

        object? failure = byRelaxation ? Prove(search) : search.Propagation.Failure;
        int length = Math.Min(LongestNoGood, 10 + (search.Formulation.Integers.Length / 10));
        if (failure is not null && search.Log[NoGoodsName].Enabled
            && (_analysis ??= new(search)).Explain(failure, length) is { } noGood)
        {
            search.Debug?.CheckPrune(NoGoodsName, Region(search, noGood));
            search.Propagation.NoGoods.Add(noGood);
            search.Log[NoGoodsName].Successes++;
        }
    }

    private static Box Region(SearchState search, NoGood noGood)
    {
        Box region = search.GlobalBounds.Copy();
        foreach ((int column, bool isLower, double bound) in noGood.Literals)
        {
            (isLower ? region.Lower : region.Upper)[column] = bound;
        }

        return region;
    }

    private LinearRow? Prove(SearchState search)
    {
        int length = Math.Min(LongestProof, 50 + (search.Formulation.ColumnCount / 5));
        LinearRow? proof = (_proof ??= new(search)).Build(length);
        if (proof is not null && proof.Columns.Length <= length && search.Log[ProofsName].Enabled)
        {
            search.Debug?.CheckRow(ProofsName, null, proof.Columns, proof.Values, proof.Lower, proof.Upper);
            search.Propagation.Proofs.Add(proof);
            search.Log[ProofsName].Successes++;
        }

        return proof;
    }
}
