namespace Thalweg.Search.Cuts.Discrete;

/// <summary>The variable bounds of the table of implications that the point violates (Savelsbergh 1994).</summary>
internal sealed class ImpliedBoundCuts : ICutFamily
{
    public const string Switch = "cuts.implied-bounds";

    private readonly RowSum _cut = new();

    public string Name => Switch;

    public void Separate(CutRound round)
    {
        for (int column = 0; column < round.ColumnCount && !round.IsSpent; column++)
        {
            Separate(round, column, round.Implications.UpperBounds(column), 1);
            Separate(round, column, round.Implications.LowerBounds(column), -1);
        }
    }

    /// <summary>Offers the most violated of the cuts sign x (column - bound) &lt;= 0.</summary>
    private void Separate(CutRound round, int column, ReadOnlySpan<VariableBound> bounds, double sign)
    {
        (VariableBound best, double most) = (VariableBound.Constant(0), CutRound.AtBound);
        foreach (VariableBound bound in bounds)
        {
            double violation = sign * (round.Value[column] - bound.At(round.Value));
            (best, most) = violation > most ? (bound, violation) : (best, most);
        }

        round.Search.AddWork(3 + (3 * bounds.Length));
        if (!best.IsConstant)
        {
            _cut.Clear(round.ColumnCount);
            _cut.Add(column, sign);
            _cut.Add(best.Column, -sign * best.Slope);
            _cut.AddToSide(sign * best.Intercept);
            round.Selection.Offer(_cut, Name);
        }
    }
}
