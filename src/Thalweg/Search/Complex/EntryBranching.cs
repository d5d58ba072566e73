using Thalweg.Numerics;

namespace Thalweg.Search.Complex;

/// <summary>
/// Splits a box on an integer, or on a magnitude, angle or ratio of the minors that are furthest from rank one.
/// </summary>
/// <remarks>
/// A column's merit is the sum over its minors of their violation, times the share of their worst-case eigenvalue that halving
/// the column removes (Chen 2015, chapter 2). Reliability branching then weighs the best few by what each has gained before for
/// its merit, and solves the parts of those that have no record yet.
/// </remarks>
internal sealed class EntryBranching(LiftedModel model, MethodLog log, Func<PolarBox, Relaxed> solve)
{
    /// <summary>The candidates that are weighed, and the records that each needs in both directions.</summary>
    private const int MostCandidates = 3, Reliable = 2;

    /// <summary>A range is split this far from its middle towards the relaxation's value.</summary>
    private const double TowardsValue = 0.5;

    /// <summary>A score is this share of the larger gain, and the rest of the smaller.</summary>
    private const double LargerShare = 0.15;

    /// <summary>Smaller violations, and ranges that are relatively narrower, are beyond the relaxation's accuracy.</summary>
    private const double LeastViolation = 1e-11, LeastWidth = 1e-6;

    /// <summary>For each column and direction, the sum of the gains for each unit of merit, and their number.</summary>
    private readonly (double Sum, int Count)[] _costs = new (double, int)[2 * model.ColumnCount];

    private (double Sum, int Count) _allCosts;

    public void CopyFrom(EntryBranching other)
    {
        other._costs.CopyTo(_costs, 0);
        _allCosts = other._allCosts;
    }

    /// <summary>Records the gain in the bound that a part's decision has brought.</summary>
    public void Learn(BoundChange decision, double signedMerit, double gain)
    {
        if (signedMerit != 0 && double.IsFinite(gain))
        {
            double cost = Math.Max(0, gain) / Math.Abs(signedMerit);
            ref (double Sum, int Count) record = ref _costs[(2 * decision.Column) + (signedMerit > 0 ? 1 : 0)];
            (record, _allCosts) = ((record.Sum + cost, record.Count + 1), (_allCosts.Sum + cost, _allCosts.Count + 1));
        }
    }

    /// <summary>
    /// Null if nothing is left to branch on. The warm start holds the relaxations of the parts that were solved.
    /// </summary>
    public Split? Choose(PolarBox box, double[] values, double[] violations, double bound, double cutoff)
    {
        (int Column, double Merit)[] candidates = Candidates(box, values, violations);
        Method method = log[ComplexSwitches.Reliability];
        (Split? best, double bestScore) = (null, double.NegativeInfinity);
        foreach ((int column, double merit) in candidates.Take(method.Enabled ? MostCandidates : 1))
        {
            var split = new Split(Parts(column, merit, box, values));
            (double down, double up) = (merit * CostOf(2 * column), merit * CostOf((2 * column) + 1));
            if (method.Enabled && candidates.Length > 1
                && Math.Min(_costs[2 * column].Count, _costs[(2 * column) + 1].Count) < Reliable)
            {
                using Method.Call call = method.Begin();
                split = Probe(split, box, bound, cutoff);
                (down, up) = (split.Branches.Min(part => part.Bound) - bound, split.Branches.Max(part => part.Bound) - bound);
            }

            double score =
                (LargerShare * Math.Min(cutoff - bound, Math.Max(down, up))) + ((1 - LargerShare) * Math.Min(down, up));
            (best, bestScore) = best is null || score > bestScore ? (split, score) : (best, bestScore);
            if (split.Branches.Count(part => part.Bound < cutoff) <= 1)
            {
                method.Successes++;
                return split;
            }
        }

        return best;
    }

    private double CostOf(int index) => _costs[index].Count > 0 ? _costs[index].Sum / _costs[index].Count
        : _allCosts.Count > 0 ? _allCosts.Sum / _allCosts.Count : 1;

    private Split Probe(Split split, PolarBox box, double bound, double cutoff)
    {
        Dictionary<BoundChange, Relaxed> solved = [];
        Branch Solve(Branch part)
        {
            BoundChange decision = part.Decisions[0];
            var child = new PolarBox(model, box);
            child.Set(decision.Column, new(decision.Lower, decision.Upper));
            Relaxed relaxed = solved[decision] = solve(child);
            Learn(decision, part.Distance, Math.Min(relaxed.Bound, cutoff) - bound);
            return new(part.Decisions, Math.Max(bound, relaxed.Bound));
        }

        return new([.. split.Branches.Select(Solve).OrderBy(part => part.Bound)]) { WarmStart = solved };
    }

    private (int Column, double Merit)[] Candidates(PolarBox box, double[] values, double[] violations)
    {
        double Fraction(int j) => Math.Abs(values[j] - Math.Round(values[j]));
        (int Column, double Merit)[] integers = [.. Enumerable.Range(0, model.Problem.VariableCount)
            .Where(j => model.IsInteger(j) && !box.IsFixed(j) && Fraction(j) > Tolerances.Integrality)
            .Select(j => (j, Fraction(j)))];
        if (integers.Length > 0)
        {
            return [.. integers.OrderByDescending(candidate => candidate.Merit)];
        }

        double[] merits = new double[model.ColumnCount];
        foreach ((int k, Minor minor) in model.Minors.Index().Where(pair => violations[pair.Index] > LeastViolation))
        {
            double weight = minor.Weight * violations[k], worst = Violations.Worst(minor, box);
            double Share(int column, int entry = -1) => 1 - (Violations.Worst(minor, box, column, entry) / worst);
            foreach (int i in (ReadOnlySpan<int>)[minor.First, minor.Second])
            {
                Entry entry = model.Entries[i];
                if (entry is { IsReal: true, IsAnchored: true })
                {
                    int partner = model.Entries[minor.Other(i)].Real;
                    double own = box[entry.Real].Width, other = minor.IsReal && partner >= 0 ? box[partner].Width : own;
                    merits[entry.Real] += !minor.IsReal ? weight * Share(-1, i) : own > 0 ? weight * own / (own + other) : 0;
                }
                else if (!minor.IsReal && i != model.Unit)
                {
                    merits[entry.Square] += weight * Share(-1, i);
                }
            }

            merits[minor.Angle] += minor.IsReal ? 0 : weight * Share(minor.Angle);
            merits[minor.Ratio] += minor.IsReal || minor.Second == model.Unit ? 0 : weight * Share(minor.Ratio);
        }

        static bool IsWide(Interval range) =>
            !range.IsBounded || range.Width > LeastWidth * Math.Max(LeastWidth, range.Magnitude);
        return [.. merits.Index().Where(pair => pair.Item > 0 && IsWide(box[pair.Index])).OrderByDescending(pair => pair.Item)];
    }

    /// <summary>A full turn is split in three, since the hull needs less than half a turn.</summary>
    private Branch[] Parts(int column, double merit, PolarBox box, double[] values)
    {
        Branch Part(double lower, double upper, int sign) => new([new(column, lower, upper)], Distance: sign * merit);
        (double lower, double upper) = box[column];
        double value = values[column], middle = Arcs.Middle(box[column]);
        if (model.IsInteger(column))
        {
            middle = Math.Clamp(Math.Floor(value), lower, upper - 1);
            return [Part(lower, middle, -1), Part(middle + 1, upper, 1)];
        }

        if (Array.FindIndex(model.Minors, minor => minor.Angle == column) is >= 0 and int k)
        {
            value = RankOneRecovery.AngleOf(model.Minors[k], values, box);
            if (Arcs.IsFull(box[column]))
            {
                Interval Third(int turn) => Arcs.Around(value + (turn * Math.Tau / 3), Math.Tau / 6);
                return [.. ((int[])[0, -1, 1]).Select(turn => Part(Third(turn).Lower, Third(turn).Upper, turn == 0 ? -1 : 1))];
            }
        }
        else if (Array.FindIndex(model.Minors, minor => minor.Ratio == column) is >= 0 and int r)
        {
            value = Math.Sqrt(
                values[model.Entries[model.Minors[r].First].Square] / values[model.Entries[model.Minors[r].Second].Square]);
        }

        middle += double.IsFinite(value) ? TowardsValue * (box[column].Clamp(value) - middle) : 0;
        return [Part(lower, middle, -1), Part(middle, upper, 1)];
    }
}
