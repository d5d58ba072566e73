using Thalweg.Engines.Simplex;
using Thalweg.Expressions;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Conflicts;

/// <summary>
/// Sums the rows of a relaxation that is infeasible or cut off, weighted by its duals, and the objective's cut-off with them
/// (Witzig, Berthold and Heinz 2017). Rows that hold only at the node are left out, so the sum holds throughout the tree.
/// </summary>
internal sealed class DualProof(SearchState search)
{
    /// <summary>A term is dropped if its coefficient is below this share of the largest.</summary>
    private const double Negligible = 1e-9;

    private readonly RowSum _sum = new();

    /// <summary>The sum, kept within a length where it can be; null if the node's bounds do not contradict it.</summary>
    public LinearRow? Build(int length)
    {
        Sum();
        double largest = 0;
        int count = 0;
        foreach (int column in _sum.Variables)
        {
            largest = Math.Max(largest, Math.Abs(_sum[column]));
            count += search.Formulation.IsIntegral[column] && !_sum.HasCancelled(column) ? 1 : 0;
        }

        // A column that the node has not narrowed plays no part in the proof. An integer one stays, to be narrowed by it.
        (Box global, Domain domain) = (search.GlobalBounds, search.Domain);
        double least = 0;
        foreach (int column in _sum.Variables)
        {
            bool isUnused =
                _sum[column] > 0 ? domain.Lower[column] <= global.Lower[column] : domain.Upper[column] >= global.Upper[column];
            if (Math.Abs(_sum[column]) <= Negligible * largest || global.IsFixed(column)
                || (isUnused && (count > length || !search.Formulation.IsIntegral[column])))
            {
                _sum.TryDrop(column, global.Lower[column], global.Upper[column]);
            }

            least += _sum[column] == 0 ? 0 : _sum[column] * (_sum[column] > 0 ? domain.Lower[column] : domain.Upper[column]);
        }

        search.AddWork(20L * _sum.Variables.Length);
        return least > _sum.Side && double.IsNormal(largest) ? _sum.ToRow(Math.ScaleB(1, -Math.ILogB(largest)), _sum.Side) : null;
    }

    private void Sum()
    {
        _sum.Clear(search.Formulation.ColumnCount);
        if (search.Status == LpStatus.Cutoff)
        {
            LinearForm objective = search.Formulation.Objective;
            _sum.Add(objective.Nodes, objective.Coefficients, 1);
            _sum.AddToSide(search.Incumbent.Cutoff);
            _sum.AddToSide(-objective.Constant);
        }

        ReadOnlySpan<double> duals = search.Relaxation.Lp.RowDuals;
        for (int index = 0; index < duals.Length; index++)
        {
            if (duals[index] != 0 && search.Relaxation.RowAt(index) is { IsLocal: false } row
                && (duals[index] > 0 ? row.Lower : row.Upper) is var side && double.IsFinite(side))
            {
                _sum.Add(row.Columns, row.Values, -duals[index]);
                _sum.AddToSide(-duals[index] * side);
                search.AddWork(15 + (3 * row.Columns.Length));
            }
        }
    }
}
