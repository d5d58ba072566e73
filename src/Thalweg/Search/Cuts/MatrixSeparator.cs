using Thalweg.Numerics;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Cuts;

/// <summary>Cuts off the further negative eigenvalues of semidefinite matrices, whose estimators take only the least.</summary>
internal sealed class MatrixSeparator(Formulation formulation) : ISeparator
{
    private const int MostEigenvectors = 10;

    /// <summary>An eigenvalue is worth a cut if it is at least this share of the least.</summary>
    private const double LeastShare = 0.05;

    private readonly bool _hasMatrices = Array.Exists(formulation.Terms, term => term is EigenvalueTerm);
    private RowBuilder? _row;

    public string Name => "cuts.matrices";

    public bool IsLinearization => true;

    public bool IsDue(SearchState search, int round) => _hasMatrices && search.Point.ViolatedTerms.Count > 0;

    public int Separate(SearchState search)
    {
        _row ??= new(formulation.ColumnCount);
        int added = 0;
        foreach (TermViolation violation in search.Point.ViolatedTerms)
        {
            if (search.Formulation.Terms[violation.Term] is not EigenvalueTerm term
                || term.Decompose(search.Point.Values) is not { } pairs)
            {
                continue;
            }

            double threshold = Math.Min(LeastShare * pairs.Values[0], -Tolerances.Feasibility);
            for (int k = 1; k < Math.Min(pairs.Values.Length, MostEigenvectors) && pairs.Values[k] < threshold; k++)
            {
                _row.Clear();
                term.AddCut(pairs.Vectors.Column(k), formulation.Bounds, _row);
                search.AddWork(100 + (10 * term.Cone.Size));
                added += _row.TryFinish(formulation.Bounds) && search.Estimators.AddCut(_row, Name, isSeparating: true) ? 1 : 0;
            }
        }

        return added;
    }
}
