using Thalweg.Engines.Simplex;
using Thalweg.Search;
using Thalweg.Search.Cuts;
using Thalweg.Search.Relaxations;
using Thalweg.Structure;

namespace Thalweg.Solving.Algorithms;

/// <summary>
/// Generalised Benders decomposition (Geoffrion 1972). A subproblem gives the master only the sum of its tangents, weighted by
/// their multipliers or, where it is infeasible, by a Farkas ray. The linear rows are not dualised but stay in the master, which
/// makes that cut at least as strong as the classical one (Quesada and Grossmann 1992), and each independent block of the
/// subproblem gets a cut of its own.
/// </summary>
internal sealed class BendersDecomposition(SearchState search) : Decomposition(search, new EstimatorSeparator())
{
    private readonly RowBuilder _builder = new(search.Formulation.ColumnCount);

    protected override void Refine(double[] point)
    {
        Search.ContinuousSolver.FixAndSolve(point, Subproblem.Name);
        Subproblem.Settle(point, AddCuts);
    }

    private void AddCuts()
    {
        SimplexSolver lp = Search.Relaxation.Lp;
        int[] binding = [.. Enumerable.Range(0, lp.RowCount).Where(index => lp.RowDuals[index] != 0)];
        var blocks = new DisjointSets(lp.ColumnCount + lp.RowCount);
        foreach (int index in binding)
        {
            foreach (int column in Search.Relaxation.RowAt(index).Columns)
            {
                blocks.Join(lp.ColumnCount + index, Search.Domain.IsFixed(column) ? lp.ColumnCount + index : column);
            }
        }

        IEnumerable<int> tangents = binding.Where(index => index >= Search.Formulation.Rows.Length && lp.RowDuals[index] > 0);
        foreach (IGrouping<int, int> block in tangents.GroupBy(index => blocks.Find(lp.ColumnCount + index)))
        {
            if (!TryAddSum([.. block]))
            {
                // The weights are too far apart for one row.
                foreach (int index in block)
                {
                    TryAddSum([index]);
                }
            }
        }
    }

    private bool TryAddSum(int[] tangents)
    {
        SimplexSolver lp = Search.Relaxation.Lp;
        double largest = tangents.Max(index => lp.RowDuals[index]);
        _builder.Clear();
        foreach (int index in tangents)
        {
            RowView row = Search.Relaxation.RowAt(index);
            double weight = row.IsLocal ? 0 : lp.RowDuals[index] / largest;
            _builder.AddConstant(-weight * row.Lower);
            for (int k = 0; k < row.Columns.Length; k++)
            {
                _builder.Add(row.Columns[k], weight * row.Values[k]);
            }
        }

        if (!_builder.TryFinish(Search.Formulation.Bounds))
        {
            return false;
        }

        Master.Add(_builder.Columns, _builder.Values, _builder.Lower);
        return true;
    }
}
