namespace Thalweg.Search.Cuts.Discrete;

/// <summary>Turns a sum of the round's equations into cuts, by rounding and by covers.</summary>
internal sealed class KnapsackCuts
{
    public const string CoverName = "cuts.cover";

    public const string FlowCoverName = "cuts.flow-cover";

    private readonly CutRound _round;
    private readonly Knapsack _knapsack;
    private readonly MixedIntegerRounding _rounding;
    private readonly LiftedCover _cover;
    private readonly RowSum _cut = new();
    private readonly bool _useCovers;
    private readonly bool _useFlowCovers;

    public KnapsackCuts(CutRound round)
    {
        _round = round;
        _knapsack = new(round);
        _rounding = new(round.Search, _knapsack);
        _cover = new(round.Search, _knapsack);
        (_useCovers, _useFlowCovers) = (round.Search.Log[CoverName].Enabled, round.Search.Log[FlowCoverName].Enabled);
    }

    /// <summary>Offers the cuts of sign x terms &lt;= 0, and says whether any was good enough.</summary>
    /// <param name="equation">A sum of equations.</param>
    /// <param name="sign">1 or -1.</param>
    /// <param name="roundingName">The family to which a rounding cut counts; null for no rounding.</param>
    /// <param name="withCovers">Whether to try a cover too.</param>
    public bool Offer(RowSum equation, double sign, string? roundingName, bool withCovers)
    {
        if (!_knapsack.TryRelax(equation, sign))
        {
            return false;
        }

        CutSelection selection = _round.Selection;
        bool isFound = roundingName is not null && _rounding.TryCut(CutSelection.LeastEfficacy, _cut)
            && selection.Offer(_cut, roundingName);
        if (roundingName is not null && _knapsack.ComplementNegatives())
        {
            // Flows that all vanish with their binaries leave a capacity of 0, which no divisor can round.
            isFound |= _rounding.TryCut(CutSelection.LeastEfficacy, _cut) && selection.Offer(_cut, roundingName);
        }

        (bool isOn, string name) = _knapsack.HasContinuousPart ? (_useFlowCovers, FlowCoverName) : (_useCovers, CoverName);
        return (withCovers && isOn && _cover.TryCut(CutSelection.LeastEfficacy, _cut) && selection.Offer(_cut, name)) || isFound;
    }
}
