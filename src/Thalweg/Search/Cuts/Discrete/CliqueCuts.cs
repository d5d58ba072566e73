namespace Thalweg.Search.Cuts.Discrete;

/// <summary>
/// Of literals that conflict in pairs, at most one holds (Padberg 1973). A clique is grown greedily from each fractional literal,
/// by value; those of value 0 join only once it is violated.
/// </summary>
internal sealed class CliqueCuts : ICutFamily
{
    public const string Switch = "cuts.clique";

    private const double LeastViolation = 0.01;

    private readonly List<(double Key, int Literal)> _neighbours = [];
    private readonly List<int> _clique = [];
    private readonly HashSet<int> _covered = [];
    private readonly RowSum _cut = new();

    public string Name => Switch;

    public void Separate(CutRound round)
    {
        _covered.Clear();
        foreach (int column in round.Search.Point.Fractional)
        {
            for (int literal = 2 * column; literal <= (2 * column) + 1 && !round.IsSpent; literal++)
            {
                if (!round.Implications.ConflictsOf(literal).IsEmpty && !_covered.Contains(literal)
                    && Grow(round, literal) > 1 + LeastViolation)
                {
                    Offer(round);
                }
            }
        }
    }

    private static double ValueOf(CutRound round, int literal) =>
        (literal & 1) == 1 ? round.Value[literal >> 1] : 1 - round.Value[literal >> 1];

    /// <summary>Returns the value of the clique.</summary>
    private double Grow(CutRound round, int seed)
    {
        _neighbours.Clear();
        foreach (int literal in round.Implications.ConflictsOf(seed))
        {
            _neighbours.Add((-ValueOf(round, literal), literal));
        }

        _neighbours.Sort();
        _clique.Clear();
        _clique.Add(seed);
        double total = ValueOf(round, seed);
        long work = 20 + (30L * _neighbours.Count);
        foreach ((double key, int literal) in _neighbours)
        {
            if ((-key <= CutRound.AtBound && total <= 1 + LeastViolation) || _clique.Count >= round.Selection.LongestCut)
            {
                break;
            }

            int member = 1;
            for (; member < _clique.Count && round.Implications.AreInConflict(_clique[member], literal); member++)
            {
                work += 15;
            }

            if (member == _clique.Count)
            {
                _clique.Add(literal);
                total -= key;
            }
        }

        round.Search.AddWork(work);
        return total;
    }

    private void Offer(CutRound round)
    {
        _cut.Clear(round.ColumnCount);
        _cut.AddToSide(1);
        foreach (int literal in _clique)
        {
            _covered.Add(literal);
            _cut.Add(literal >> 1, (literal & 1) == 1 ? 1 : -1);
            _cut.AddToSide((literal & 1) == 1 ? 0 : -1);
        }

        round.Selection.Offer(_cut, Name);
    }
}
