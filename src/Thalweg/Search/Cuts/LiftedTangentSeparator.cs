using Thalweg.Expressions;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Cuts;

/// <summary>Adds the <see cref="LiftedTangent"/> of a product whose magnitude the point overstates.</summary>
internal sealed class LiftedTangentSeparator(Formulation formulation) : ISeparator
{
    /// <summary>A cut must miss the point by this share of the size of its parts.</summary>
    private const double LeastShare = 2e-3;

    private readonly RowBuilder _row = new(formulation.ColumnCount);

    public string Name => "cuts.lifted-tangents";

    public bool IsDue(SearchState search, int round) => !formulation.IsConvex && search.Point.ViolatedTerms.Count > 0;

    public int Separate(SearchState search)
    {
        int added = 0;
        double[] point = search.Point.Values;
        foreach ((int index, Side side, _) in search.Point.ViolatedTerms)
        {
            search.AddWork(20);
            if (formulation.Terms[index] is ProductTerm term && Math.Abs(term.Result.At(point)) > Math.Abs(term.Value(point))
                && LiftedTangent.RatioAt(term, search.Domain, point) is { } ratio)
            {
                _row.Clear();
                bool isViolated = LiftedTangent.TryBuild(term, ratio, search.Domain, _row)
                    && _row.ViolationAt(point) > 1e-6 + (LeastShare * Math.Abs(term.Right.At(point)));
                added += isViolated && search.Relaxation.Add(new(null, index, side, -ratio), Name) ? 1 : 0;
            }
        }

        return added;
    }
}
