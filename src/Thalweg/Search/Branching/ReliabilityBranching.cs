using Thalweg.Engines.Simplex;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Branching;

/// <summary>
/// Branches on the column whose two parts are expected to raise the bound most: a fractional integer if there is one, else an
/// argument of a violated term. Pseudo-costs predict the rise, and where they rest on too few observations both parts are tried,
/// with propagation (Achterberg, Koch and Martin 2005; Belotti, Lee, Liberti, Margot and Wächter 2009).
/// </summary>
internal sealed class ReliabilityBranching(Formulation formulation) : IBranchingRule
{
    public const string TrialsName = "branching.strong";

    private const int ReliableCount = 3;

    /// <summary>
    /// A gain counts as at least this share of a typical one. For ranges it is larger, so that no violation is left for ever.
    /// </summary>
    private const double LeastGain = 1e-4, LeastSpatialGain = 0.03;

    /// <summary>Splitting a range often helps on one side only, so each side is credited with this share of both.</summary>
    private const double SpatialCredit = 0.05;

    /// <summary>Trials end after this many in a row that do not beat the best.</summary>
    private const int Lookahead = 6;

    private const int MostTrials = 60;

    private const int TrialIterations = 150;

    private const long TrialAllowance = 50_000_000;

    private readonly SpatialCandidates _spatial = new(formulation.ColumnCount);
    private readonly List<Candidate> _candidates = [];
    private readonly List<(double Score, int Index)> _ranking = [];

    public string Name => "branching.reliability";

    public Split? Choose(SearchState search)
    {
        _candidates.Clear();
        foreach (int column in search.Point.Fractional)
        {
            if (search.Domain.Lower[column] < search.Point.Values[column]
                && search.Point.Values[column] < search.Domain.Upper[column])
            {
                _candidates.Add(Candidate.OfFraction(column, search.Point.Values[column]));
            }
        }

        if (_candidates.Count == 0)
        {
            _spatial.Collect(search, _candidates);
        }

        if (_candidates.Count == 0)
        {
            return null;
        }

        _ranking.Clear();
        for (int index = 0; index < _candidates.Count; index++)
        {
            _ranking.Add((
                -Score(
                    search, _candidates[index],
                    Predict(search, _candidates[index], false),
                    Predict(search, _candidates[index], true)),
                index));
        }

        _ranking.Sort();
        search.AddWork(40L * _candidates.Count);
        return MayTry(search) ? ChooseByTrials(search) : ToSplit(search, _candidates[_ranking[0].Index], default, default);
    }

    private static double Predict(SearchState search, in Candidate candidate, bool isUp) =>
        search.Pseudocosts.Of(candidate.Column, isUp, candidate.IsSpatial) * Math.Abs(candidate.Distance(isUp));

    /// <summary>
    /// The geometric mean of the gains, each raised a little so that a zero on one side does not hide the other.
    /// </summary>
    private static double Score(SearchState search, in Candidate candidate, double down, double up)
    {
        double typical = search.Pseudocosts.Average(false, candidate.IsSpatial)
            + search.Pseudocosts.Average(true, candidate.IsSpatial);
        double distance = Math.Sqrt(candidate.DownDistance * candidate.UpDistance);
        double floor = Math.Max(typical, 1e-9) * distance * (candidate.IsSpatial ? LeastSpatialGain : LeastGain);
        floor += candidate.IsSpatial ? SpatialCredit * (down + up) : 0;
        return Math.Sqrt((down + floor) * (up + floor));
    }

    private static Split ToSplit(SearchState search, in Candidate candidate, Trial? down, Trial? up)
    {
        double value = search.Point.Values[candidate.Column];
        bool upFirst = candidate.IsSpatial ? value > candidate.Below : candidate.UpDistance < 0.7;
        return candidate.ToSplit(upFirst, down?.Bound ?? double.NegativeInfinity, up?.Bound ?? double.NegativeInfinity);
    }

    private bool MayTry(SearchState search)
    {
        if (search.Status != LpStatus.Optimal || _candidates.Count == 1 || search.Pass > 20 || !search.Log[TrialsName].Enabled
            || search.Log[TrialsName].Work > TrialAllowance + (search.Work / 3))
        {
            return false;
        }

        for (int k = 0; k < Math.Min(_ranking.Count, Lookahead + 1); k++)
        {
            if (search.Pseudocosts.Reliability(_candidates[_ranking[k].Index].Column) < ReliableCount)
            {
                return search.Relaxation.IsSolved || search.Relaxation.Solve(double.PositiveInfinity) == LpStatus.Optimal;
            }
        }

        return false;
    }

    private Split? ChooseByTrials(SearchState search)
    {
        using var call = new MeteredCall(search, TrialsName);
        search.Relaxation.Lp.SaveState();
        (double Score, Candidate Candidate, Trial? Down, Trial? Up) best = (-1, default, null, null);
        long workLimit = search.Work + (TrialAllowance * 4) + (search.Work / 2);
        for (int k = 0, failures = 0; k < Math.Min(_ranking.Count, MostTrials) && failures < Lookahead; k++)
        {
            Candidate candidate = _candidates[_ranking[k].Index];
            (double score, Trial? down, Trial? up) = (-_ranking[k].Score, null, null);
            if (search.Pseudocosts.Reliability(candidate.Column) < ReliableCount
                && search.Work < workLimit && !search.Deadline.Expired)
            {
                (down, up) = (Try(search, candidate, isUp: false), Try(search, candidate, isUp: true));
                bool isDownOut = down.Value.Bound >= search.Incumbent.Cutoff, isUpOut = up.Value.Bound >= search.Incumbent.Cutoff;
                if (isDownOut || isUpOut)
                {
                    call.Method.Successes++;
                    return isDownOut && isUpOut ? new() : Narrow(search, candidate, isUp: isDownOut);
                }

                search.Node.Bound = Math.Max(search.Node.Bound, Math.Min(down.Value.Bound, up.Value.Bound));
                score = Score(search, candidate, down.Value.Gain, up.Value.Gain);
            }

            (best, failures) = score > best.Score ? ((score, candidate, down, up), 0) : (best, failures + 1);
        }

        return ToSplit(search, best.Candidate, best.Down, best.Up);
    }

    private static Split? Narrow(SearchState search, in Candidate candidate, bool isUp) =>
        search.Domain.Decide(candidate.Decision(isUp)) ? null : new();

    private static Trial Try(SearchState search, in Candidate candidate, bool isUp)
    {
        (Domain domain, Relaxation relaxation) = (search.Domain, search.Relaxation);
        double parent = relaxation.Objective, cutoff = search.Incumbent.Cutoff;
        int mark = domain.Mark;
        var trial = new Trial(double.PositiveInfinity, cutoff - parent);
        if (domain.Decide(candidate.Decision(isUp)) && search.Propagation.Propagate())
        {
            LpStatus status = relaxation.Solve(cutoff, TrialIterations);
            domain.Reasoner = TrialsName;
            if (status is LpStatus.Infeasible or LpStatus.Cutoff)
            {
                domain.Refute();
            }
            else
            {
                double bound = status is LpStatus.Failed or LpStatus.Unbounded ? double.NegativeInfinity : relaxation.SafeBound;
                search.Debug?.CheckObjectiveBound(TrialsName, domain, bound);
                trial = new(bound, Math.Max(0, (status == LpStatus.Optimal ? relaxation.Objective : bound) - parent));
            }
        }

        domain.Undo(mark);
        relaxation.Restore();
        search.Pseudocosts.Learn(candidate.Column, isUp, candidate.Distance(isUp), trial.Gain);
        return trial;
    }

    /// <summary>A valid bound on one part, and the rise of its relaxation's objective.</summary>
    private readonly record struct Trial(double Bound, double Gain);
}
