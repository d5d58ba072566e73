using Thalweg.Numerics;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Cuts.Discrete;

/// <summary>
/// Tidies the cuts of a round, and adds the best: by efficacy, the distance by which a cut misses the point, with a preference
/// for sparse cuts and against any that is nearly parallel to a better one (Wesselmann and Suhl 2012).
/// </summary>
internal sealed class CutSelection(CutRound round)
{
    public const double LeastEfficacy = 2e-5;

    /// <summary>The widest ratio of a cut's coefficients.</summary>
    private const double WidestRange = 1e6;

    /// <summary>A term that can vary by no more than this share of the largest coefficient is dropped.</summary>
    private const double Negligible = 1e-6;

    /// <summary>An integer column's coefficient this close to a whole number becomes that number.</summary>
    private const double NearlyWhole = 1e-9;

    private const double LargestCoefficient = 1e3;

    /// <summary>Cuts come in units of an integer's step. Scaling up a far smaller one would magnify its errors.</summary>
    private const double SmallestScale = 1e-4;

    private const double LargestSide = 1e8;

    /// <summary>Columns at their bounds seldom move to meet a cut, so they count only this much in its score's norm.</summary>
    private const double WeightAtBound = 0.1;

    /// <summary>A cut's score falls with this power of its length.</summary>
    private const double DensityPenalty = 0.3;

    private readonly List<(double Score, int Order, LinearRow Cut, string Family)> _candidates = [];
    private readonly DiverseCuts _chosen = new();

    /// <summary>The most columns that a cut may have.</summary>
    public int LongestCut => Math.Min(500, 20 + (round.ColumnCount / 25)) / (round.Search.IsRoot ? 1 : 2);

    /// <summary>
    /// Takes a cut over the columns as a candidate if it is fit for the LP and cuts off the point, and says so.
    /// </summary>
    public bool Offer(RowSum cut, string family)
    {
        round.Search.AddWork(50 + (15 * cut.Variables.Length));
        if (!TryTidy(cut))
        {
            return false;
        }

        TightenCoefficients(cut);
        double activity = 0, squares = 0, largest = 0, interiorSquares = 0;
        int count = 0;
        bool isIntegral = true;
        foreach (int column in cut.Variables)
        {
            if (cut[column] is not 0 and var value)
            {
                count++;
                activity += value * round.Value[column];
                squares += value * value;
                interiorSquares += round.SimpleDistance(column) > CutRound.AtBound ? value * value : 0;
                largest = Math.Max(largest, Math.Abs(value));
                isIntegral = isIntegral && round.IsIntegral[column] && double.IsInteger(value);
            }
        }

        double side = isIntegral ? Math.Floor(cut.Side + (100 * Tolerances.Integrality)) : cut.Side;
        double efficacy = (activity - side) / Math.Sqrt(squares);
        if (largest < SmallestScale || count > LongestCut || !(efficacy > LeastEfficacy)
            || Math.Abs(side) > LargestSide * largest)
        {
            return false;
        }

        double norm = Math.Sqrt(interiorSquares + (WeightAtBound * (squares - interiorSquares)));
        double score = (activity - side) / norm / Math.Pow(count + 5, DensityPenalty);
        double factor = largest is >= 1 and <= LargestCoefficient ? 1 : Math.ScaleB(1, -Math.ILogB(largest));
        _candidates.Add((score, _candidates.Count, cut.ToRow(factor, side), family));
        return true;
    }

    /// <summary>
    /// Puts the best candidates into the relaxation and the pool, forgets the rest, and returns how many it added.
    /// </summary>
    public int AddBest(int mostCuts, long mostNonzeros)
    {
        SearchState search = round.Search;
        _candidates.Sort(static (a, b) => a.Score != b.Score ? b.Score.CompareTo(a.Score) : a.Order.CompareTo(b.Order));
        _chosen.Clear();
        foreach ((_, _, LinearRow cut, string family) in _candidates)
        {
            if (_chosen.Count >= mostCuts || mostNonzeros <= 0)
            {
                break;
            }

            if (_chosen.TryAdd(search, cut, family))
            {
                search.CutPool.Add(cut);
                search.Log[family].Successes++;
                mostNonzeros -= cut.Columns.Length;
            }
        }

        _candidates.Clear();
        return _chosen.Count;
    }

    /// <summary>
    /// Drops fixed columns and small coefficients, and rounds nearly whole ones; false if one that must go cannot.
    /// </summary>
    private bool TryTidy(RowSum cut)
    {
        double largest = 0;
        foreach (int column in cut.Variables)
        {
            largest = Math.Max(largest, round.Lower[column] < round.Upper[column] ? Math.Abs(cut[column]) : 0);
        }

        foreach (int column in cut.Variables)
        {
            double value = cut[column], size = Math.Abs(value), lower = round.Lower[column], upper = round.Upper[column];
            if (size * WidestRange < largest || size * (upper - lower) <= Negligible * largest || cut.HasCancelled(column))
            {
                if (!cut.TryDrop(column, lower, upper))
                {
                    return false;
                }
            }
            else if (round.IsIntegral[column] && Math.Round(value) is var whole && Math.Abs(whole - value) <= NearlyWhole * size
                && (whole > value ? upper : lower) is var bound && double.IsFinite(bound))
            {
                cut.Replace(column, whole, bound);
            }
        }

        return double.IsFinite(largest);
    }

    /// <summary>No integer column needs a coefficient beyond the most by which the cut can be violated.</summary>
    private void TightenCoefficients(RowSum cut)
    {
        double excess = -cut.Side, size = Math.Abs(excess);
        foreach (int column in cut.Variables)
        {
            double most = cut[column] == 0 ? 0 : cut[column] * (cut[column] > 0 ? round.Upper[column] : round.Lower[column]);
            (excess, size) = (excess + most, size + Math.Abs(most));
        }

        if (!(excess > size / WidestRange))
        {
            return;
        }

        foreach (int column in cut.Variables)
        {
            if (round.IsIntegral[column] && Math.Abs(cut[column]) > excess * (1 + Negligible))
            {
                cut.Replace(column, Math.CopySign(excess, cut[column]),
                    cut[column] > 0 ? round.Upper[column] : round.Lower[column]);
            }
        }
    }
}
