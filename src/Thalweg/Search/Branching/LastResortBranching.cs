using Thalweg.Engines.Simplex;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Branching;

/// <summary>Splits a node whose trouble lies below the usual tolerances, or whose relaxation cannot be solved.</summary>
internal static class LastResortBranching
{
    /// <summary>Ranges that are down to this share of their global width are not split for errors that small.</summary>
    private const double LeastRelativeWidth = 1e-7;

    public static Split? Choose(SearchState search)
    {
        search.Log["branching.last-resort"].Calls++;
        RelaxedPoint point = search.Point;
        point.Examine(strictly: true);
        bool IsInside(int column) =>
            search.Domain.Lower[column] < point.Values[column] && point.Values[column] < search.Domain.Upper[column];
        double Fraction(int column) => Math.Abs(point.Values[column] - Math.Round(point.Values[column]));
        if (point.Fractional.Where(IsInside).OrderByDescending(Fraction).Take(1).ToArray() is [int fractional])
        {
            return Unweighted(Candidate.OfFraction(fractional, point.Values[fractional]));
        }

        if (OrderedSetBranching.ChooseAny(search) is { } split)
        {
            return split;
        }

        double Width(int column) => SpatialCandidates.RelativeWidth(search, column);
        IEnumerable<Term> terms = point.ViolatedTerms.OrderByDescending(violation => violation.Amount)
            .Select(violation => search.Formulation.Terms[violation.Term]).Where(term => !term.IsImplied);
        IEnumerable<int> columns = terms.Select(term => term.Arguments.MaxBy(Width))
            .Concat(search.Formulation.Integers.OrderByDescending(Width));
        if (search.Status != LpStatus.Optimal)
        {
            // The point says little, so narrow every nonlinear argument evenly.
            columns = search.Formulation.Terms.SelectMany(term => term.Arguments).Concat(search.Formulation.Integers)
                .OrderByDescending(Width);
        }

        return columns
            .Where(column => Width(column) > LeastRelativeWidth)
            .Select(column => Unweighted(Candidate.OfRange(search, column, 1)))
            .FirstOrDefault();
    }

    private static Split Unweighted(Candidate candidate) =>
        (candidate with { DownDistance = 0, UpDistance = 0 }).ToSplit(upFirst: false);
}
