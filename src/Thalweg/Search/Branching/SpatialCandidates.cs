using Thalweg.Numerics;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Branching;

/// <summary>
/// Charges the violation of each nonconvex term to its arguments, most to the one that has been narrowed least.
/// </summary>
internal sealed class SpatialCandidates(int columnCount)
{
    /// <summary>The violation charged for a term that is undefined, or that is missed by more.</summary>
    private const double LargestViolation = 1e12;

    private readonly double[] _violations = new double[columnCount];
    private readonly double?[] _preferred = new double?[columnCount];
    private readonly List<int> _columns = [];

    /// <summary>The share of its global range that a column still has; more than all of it while it is unbounded.</summary>
    public static double RelativeWidth(SearchState search, int column)
    {
        (Interval range, Interval whole) = (search.Domain[column], search.GlobalBounds[column]);
        return !Candidate.CanSplit(range) ? 0
            : !range.IsBounded ? 100
            : Math.Min(1, range.Width / Math.Min(whole.Width, 1e3 * Math.Max(1, range.Magnitude)));
    }

    public void Collect(SearchState search, List<Candidate> candidates)
    {
        foreach (TermViolation violation in search.Point.ViolatedTerms)
        {
            Term term = search.Formulation.Terms[violation.Term];
            if (!term.IsImplied && !term.IsConvex(violation.Side, search.Domain))
            {
                Charge(search, term, Math.Min(violation.Amount, LargestViolation));
            }
        }

        foreach (int column in _columns)
        {
            candidates.Add(Candidate.OfRange(search, column, _violations[column], _preferred[column]));
            (_violations[column], _preferred[column]) = (0, null);
        }

        _columns.Clear();
    }

    private void Charge(SearchState search, Term term, double violation)
    {
        double widest = 0;
        foreach (int column in term.Arguments)
        {
            widest = Math.Max(widest, RelativeWidth(search, column));
        }

        foreach (int column in term.Arguments)
        {
            double share = Math.Sqrt(RelativeWidth(search, column) / widest);
            if (share > 0.01)
            {
                if (_violations[column] == 0)
                {
                    _columns.Add(column);
                }

                _violations[column] += share * violation;
                _preferred[column] ??= term.SplitPoint(column, search.Domain);
            }
        }
    }
}
