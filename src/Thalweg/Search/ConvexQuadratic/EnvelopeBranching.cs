using Thalweg.Numerics;

namespace Thalweg.Search.ConvexQuadratic;

/// <summary>
/// Reliability branching (Achterberg, Koch and Martin 2005) on the unknowns whose envelope is not exact at the solver's point.
/// The distance of a part is the weight that the envelope gives to the other part.
/// </summary>
internal sealed class EnvelopeBranching(EnvelopeSolver solver, double leastGain)
{
    /// <summary>After so many gains an unknown's parts are no longer tried. A node tries at most so many unknowns.</summary>
    private const int Reliable = 4, MostTrials = 8;

    private readonly int[] _candidates = new int[solver.Terms.Length];
    private readonly double[] _keys = new double[solver.Terms.Length], _point = new double[solver.Terms.Length];
    private readonly double[] _slopes = new double[solver.Terms.Length], _multipliers = new double[solver.Multipliers.Length];

    /// <summary>For each unknown and side, and last for all unknowns: the sum of the gains a unit, and their count.</summary>
    private readonly (double Sum, int Count)[] _gains = new (double, int)[2 * (solver.Terms.Length + 1)];

    public void CopyTo(EnvelopeBranching other) => _gains.CopyTo(other._gains, 0);

    public void Learn(int j, int side, double distance, double gain)
    {
        if (distance > 0 && double.IsFinite(gain))
        {
            foreach (int place in (ReadOnlySpan<int>)[(2 * j) + side, _gains.Length - 2 + side])
            {
                _gains[place] = (_gains[place].Sum + (Math.Max(0, gain) / distance), _gains[place].Count + 1);
            }
        }
    }

    /// <summary>The candidate that leans most to its upper part; -1 if there is none.</summary>
    public int MostLeaning() => Rank(byShare: true) > 0 ? _candidates[0] : -1;

    /// <summary>The unknown to branch on, or -1, and bounds on its parts. The solver is left as it was.</summary>
    public (int Unknown, double Down, double Up) Choose(double bound, double cutoff, Deadline deadline)
    {
        (int Unknown, double Down, double Up) best = (-1, bound, bound);
        (int count, double bestScore) = (Rank(byShare: false), -1);
        foreach (int j in _candidates.AsSpan(0, Math.Min(count, MostTrials)))
        {
            (double down, double up, double score) = (bound, bound, Score(j));
            if (count > 1 && double.IsFinite(bound) && Math.Min(_gains[2 * j].Count, _gains[(2 * j) + 1].Count) < Reliable)
            {
                (down, up) = (Try(j, 0, bound, cutoff, deadline), Try(j, 1, bound, cutoff, deadline));
                if (Math.Max(down, up) >= cutoff)
                {
                    return (j, down, up);
                }

                score = Math.Max(down - bound, leastGain) * Math.Max(up - bound, leastGain);
            }

            if (score > bestScore)
            {
                (best, bestScore) = ((j, down, up), score);
            }
        }

        return best;
    }

    private int Rank(bool byShare)
    {
        int count = 0;
        for (int j = 0; j < _keys.Length; j++)
        {
            ref SeparableTerm term = ref solver.Terms[j];
            double x = solver.Point[j], share = term.IsOpen ? term.ShareAt(x) : 0;
            double fraction = term.Kind == UnknownKind.Integer ? Math.Abs(x - Math.Round(x)) : 0;
            if (fraction > Tolerances.Integrality || share is > Tolerances.Integrality and < 1 - Tolerances.Integrality)
            {
                (_keys[count], _candidates[count++]) = (-(byShare ? share : Score(j)), j);
            }
        }

        _keys.AsSpan(0, count).Sort(_candidates.AsSpan(0, count));
        return count;
    }

    private double Score(int j)
    {
        double share = solver.Terms[j].ShareAt(solver.Point[j]);
        return Math.Max(share * ExpectedGain(j, 0), leastGain) * Math.Max((1 - share) * ExpectedGain(j, 1), leastGain);
    }

    private double ExpectedGain(int j, int side)
    {
        (double sum, int count) = _gains[_gains[(2 * j) + side].Count > 0 ? (2 * j) + side : _gains.Length - 2 + side];
        return count == 0 ? 1e6 * leastGain : sum / count;
    }

    private double Try(int j, int side, double bound, double cutoff, Deadline deadline)
    {
        SeparableTerm term = solver.Terms[j];
        (double share, (double below, double above)) = (term.ShareAt(solver.Point[j]), term.SplitAt(solver.Point[j]));
        solver.Point.CopyTo(_point, 0);
        solver.Slopes.CopyTo(_slopes, 0);
        solver.Multipliers.CopyTo(_multipliers, 0);
        solver.Terms[j] = side == 0 ? term with { Upper = below } : term with { Lower = above };
        double result = solver.Solve(cutoff, deadline);
        solver.Terms[j] = term;
        _point.CopyTo(solver.Point, 0);
        _slopes.CopyTo(solver.Slopes, 0);
        _multipliers.CopyTo(solver.Multipliers, 0);
        Learn(j, side, side == 0 ? share : 1 - share, Math.Min(result, cutoff) - bound);
        return result;
    }
}
